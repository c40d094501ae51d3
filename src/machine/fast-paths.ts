/**
 * The interpreter's inner loop: the usual case of each simple instruction. It makes no call at all. That lets V8 check
 * the array of registers once instead of for each operand, and keeps the function quick to optimise again.
 */

import { Op } from "../bytecode/opcodes.ts";
import type { Slot, Value } from "../heap/cell.ts";
import type { Environment } from "../heap/environment.ts";
import { Indexing } from "../objects/js/behaviour.ts";
import { INLINE_SLOTS, type JsObject } from "../objects/js/object.ts";
import { type Cache, Found } from "./cache.ts";
import type { Instruction } from "./decode.ts";
import type { Tuning } from "./tuning.ts";

/** Runs until an instruction needs more, and gives that one. */
export function runFastPaths(first: Instruction, r: Slot[], tuning: Tuning): Instruction {
  const { caches, machine } = tuning;
  const { meter } = machine;
  // With a jit, the slow paths keep arrays of numbers unboxed and note what they see.
  const isAlone = machine.compiler === undefined;
  let i = first;
  // V8 learns the kind of the array here, before the loop.
  if (r.length === 0) return i;
  for (;;) {
    const a = i.a < 0 ? i.constantA : r[i.a];
    switch (i.op) {
      case Op.Enter:
        if (meter.fuel < i.x) return i;
        meter.fuel -= i.x;
        tuning.warmUp -= i.x;
        break;
      case Op.Loop: {
        // The cache counts down the steps until the jit wants the loop.
        const cache = caches[i.y];
        if (meter.fuel < i.x || cache.slot < i.x) return i;
        meter.fuel -= i.x;
        cache.slot -= i.x;
        break;
      }
      case Op.Jump:
        break;
      case Op.JumpIfTrue:
        i = a ? i.jump : i.next;
        continue;
      case Op.JumpIfNullish:
        i = a === undefined || a === null ? i.jump : i.next;
        continue;
      case Op.JumpIfUndefined:
        i = a === undefined ? i.jump : i.next;
        continue;
      case Op.JumpIfUnset:
        i = typeof a === "symbol" ? i.jump : i.next;
        continue;
      case Op.JumpIfNilOrFalse:
        i = a === null || a === false ? i.jump : i.next;
        continue;
      case Op.Move:
        r[i.result] = a;
        break;
      case Op.GetSlot: {
        let environment = a as Environment;
        for (let hops = i.x; hops > 0; hops--) environment = environment.parent as Environment;
        r[i.result] = environment.slots[i.y];
        break;
      }
      case Op.SetSlot: {
        let environment = a as Environment;
        for (let hops = i.x; hops > 0; hops--) environment = environment.parent as Environment;
        environment.slots[i.y] = i.b < 0 ? i.constantB : r[i.b];
        break;
      }
      case Op.CheckSet:
        if (typeof a === "symbol") return i;
        break;
      case Op.GetGlobal:
      case Op.FindGlobal:
      case Op.GetTop: {
        const { value } = caches[i.x].property;
        if (typeof value === "symbol") return i;
        r[i.result] = value;
        break;
      }
      case Op.SetGlobal:
      case Op.SetTop: {
        const { property } = caches[i.x];
        if (typeof property.value === "symbol") return i;
        property.value = a;
        break;
      }
      case Op.CoerceThis:
        if (typeof a !== "object" || (a as JsObject | null)?.shape === undefined) return i;
        r[i.result] = a;
        break;
      case Op.GetNamed: {
        if (typeof a !== "object" || a === null) return i;
        const object = a as JsObject;
        let cache: Cache | undefined = caches[i.x];
        while (cache.shape !== object.shape) {
          cache = cache.other;
          if (cache === undefined) return i;
        }
        const { found, slot } = cache;
        let value: Slot;
        if (found === Found.Slot) {
          if (slot >= INLINE_SLOTS) value = object.rest[slot - INLINE_SLOTS];
          else value = slot < 2 ? (slot === 0 ? object.s0 : object.s1) : slot === 2 ? object.s2 : object.s3;
        } else if (found === Found.Property) {
          value = cache.property.value;
          if (typeof value === "symbol") return i;
        } else if (found === Found.Length && isAlone) value = object.elements.length;
        else return i;
        r[i.result] = value;
        break;
      }
      case Op.SetNamed:
      case Op.DefineNamed: {
        if (typeof a !== "object" || a === null) return i;
        const object = a as JsObject;
        let cache: Cache | undefined = caches[i.x];
        while (cache.shape !== object.shape) {
          cache = cache.other;
          if (cache === undefined) return i;
        }
        const { found, slot } = cache;
        if (found === Found.Addition && slot < INLINE_SLOTS && typeof cache.property.value !== "symbol") {
          object.shape = cache.after;
        } else if (found !== Found.Slot) return i;
        const value = (i.b < 0 ? i.constantB : r[i.b]) as Value;
        if (slot >= INLINE_SLOTS) object.rest[slot - INLINE_SLOTS] = value;
        else if (slot === 0) object.s0 = value;
        else if (slot === 1) object.s1 = value;
        else if (slot === 2) object.s2 = value;
        else object.s3 = value;
        break;
      }
      case Op.GetKeyed:
      case Op.SetKeyed: {
        const key = i.b < 0 ? i.constantB : r[i.b];
        if (!isAlone || typeof a !== "object" || typeof key !== "number") return i;
        if ((a as JsObject | null)?.shape?.indexing !== Indexing.Array) return i;
        const { elements } = a as JsObject;
        const element = key >>> 0 === key && key < elements.length ? elements[key >>> 0] : undefined;
        if (element === undefined) return i;
        if (i.op === Op.GetKeyed) r[i.result] = element;
        else elements[key >>> 0] = (i.c < 0 ? i.constantC : r[i.c]) as Value;
        break;
      }
      case Op.Add: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a + b;
        break;
      }
      case Op.Subtract: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a - b;
        break;
      }
      case Op.Multiply: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a * b;
        break;
      }
      case Op.Divide: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a / b;
        break;
      }
      case Op.Remainder: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a % b;
        break;
      }
      case Op.BitAnd: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a & b;
        break;
      }
      case Op.BitOr: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a | b;
        break;
      }
      case Op.BitXor: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a ^ b;
        break;
      }
      case Op.ShiftLeft: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a << b;
        break;
      }
      case Op.ShiftRight: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a >> b;
        break;
      }
      case Op.ShiftRightUnsigned: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a >>> b;
        break;
      }
      case Op.Less: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a < b;
        i = a < b ? i.jump : i.next;
        continue;
      }
      case Op.LessOrEqual: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a <= b;
        i = a <= b ? i.jump : i.next;
        continue;
      }
      case Op.Greater: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a > b;
        i = a > b ? i.jump : i.next;
        continue;
      }
      case Op.GreaterOrEqual: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a >= b;
        i = a >= b ? i.jump : i.next;
        continue;
      }
      case Op.Negate:
        if (typeof a !== "number") return i;
        r[i.result] = -a;
        break;
      case Op.Increment:
        if (typeof a !== "number") return i;
        r[i.result] = a + 1;
        break;
      case Op.Decrement:
        if (typeof a !== "number") return i;
        r[i.result] = a - 1;
        break;
      case Op.BitNot:
        if (typeof a !== "number") return i;
        r[i.result] = ~a;
        break;
      case Op.ToNumber:
      case Op.ToNumeric:
      case Op.ToKey:
        if (typeof a !== "number") return i;
        r[i.result] = a;
        break;
      case Op.LooseEqual:
      case Op.StrictEqual: {
        const b = i.b < 0 ? i.constantB : r[i.b];
        let holds: boolean;
        if (typeof a === "number" && typeof b === "number") holds = a === b;
        else if (i.op === Op.LooseEqual) return i;
        else if (a === b) holds = true;
        else if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) holds = false;
        else return i;
        r[i.result] = holds;
        i = holds ? i.jump : i.next;
        continue;
      }
      case Op.Not:
        r[i.result] = !a;
        break;
      default:
        return i;
    }
    i = i.next;
  }
}
