/**
 * The interpreter's inner loop: the usual case of each simple instruction. Leaving out all the rest keeps it
 * quick for V8 to optimise again, which it does whenever a case first runs. Each case reads its own operands, or V8
 * would move the type tests that cases share to before the switch.
 */

import { Op } from "../../bytecode/opcodes.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import type { Environment } from "../../heap/environment.ts";
import { loadElement, storeElement } from "../../objects/js/model/elements.ts";
import { INLINE_SLOTS, type JsObject } from "../../objects/js/model/object.ts";
import { type Cache, Found } from "../caches/cache.ts";
import type { FunctionFeedback } from "../feedback.ts";
import type { IntrinsicCall } from "../semantics/globals.ts";
import { Path, takePath } from "./apfl-paths.ts";
import type { Instruction } from "./decode.ts";

/** Runs until an instruction needs more, and gives that one. */
export function runFastPaths(first: Instruction, r: Slot[], feedback: FunctionFeedback): Instruction {
  const { caches, machine } = feedback;
  const { meter } = machine;
  // Only compiled code gains from arrays of numbers that stay unboxed.
  const isAlone = machine.compiler === undefined;
  let i = first;
  for (;;) {
    switch (i.op) {
      case Op.Enter:
        if (meter.fuel < i.x) return i;
        meter.fuel -= i.x;
        feedback.warmUp -= i.x;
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
      case Op.JumpIfTrue: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        i = a ? i.jump : i.next;
        continue;
      }
      case Op.JumpIfNullish: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        i = a === undefined || a === null ? i.jump : i.next;
        continue;
      }
      case Op.JumpIfUndefined: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        i = a === undefined ? i.jump : i.next;
        continue;
      }
      case Op.JumpIfUnset: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        i = typeof a === "symbol" ? i.jump : i.next;
        continue;
      }
      case Op.JumpIfNilOrFalse: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        i = a === null || a === false ? i.jump : i.next;
        continue;
      }
      case Op.Move: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        r[i.result] = a;
        break;
      }
      case Op.GetSlot: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        let environment = a as Environment;
        for (let hops = i.x; hops > 0; hops--) environment = environment.parent as Environment;
        r[i.result] = environment.slots[i.y];
        break;
      }
      case Op.SetSlot: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        let environment = a as Environment;
        for (let hops = i.x; hops > 0; hops--) environment = environment.parent as Environment;
        environment.slots[i.y] = i.b < 0 ? i.constantB : r[i.b];
        break;
      }
      case Op.CheckSet: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        if (typeof a === "symbol") return i;
        break;
      }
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
        const a = i.a < 0 ? i.constantA : r[i.a];
        const { property } = caches[i.x];
        if (typeof property.value === "symbol") return i;
        property.value = a;
        break;
      }
      case Op.CoerceThis: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        if (typeof a !== "object" || (a as JsObject | null)?.shape === undefined) return i;
        r[i.result] = a;
        break;
      }
      case Op.GetNamed: {
        const a = i.a < 0 ? i.constantA : r[i.a];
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
        } else if (found === Found.Length) value = object.elements.length;
        else return i;
        r[i.result] = value;
        break;
      }
      case Op.SetNamed:
      case Op.DefineNamed: {
        const a = i.a < 0 ? i.constantA : r[i.a];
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
        const a = i.a < 0 ? i.constantA : r[i.a];
        const key = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "object" || a === null || typeof key !== "number") return i;
        const { shape, elements } = a as JsObject;
        const cache = caches[i.x];
        if (shape !== cache.shape || cache.found !== Found.Element) return i;
        const element =
          isAlone && key >>> 0 === key && key < elements.length ? elements[key >>> 0] : loadElement(elements, key);
        if (element === undefined) return i;
        if (i.op === Op.GetKeyed) r[i.result] = element;
        else if (isAlone) elements[key >>> 0] = (i.c < 0 ? i.constantC : r[i.c]) as Value;
        else storeElement(elements, key, (i.c < 0 ? i.constantC : r[i.c]) as Value);
        break;
      }
      case Op.Add: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a + b;
        break;
      }
      case Op.Subtract: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a - b;
        break;
      }
      case Op.Multiply: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a * b;
        break;
      }
      case Op.Divide: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a / b;
        break;
      }
      case Op.Remainder: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a % b;
        break;
      }
      case Op.BitAnd: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a & b;
        break;
      }
      case Op.BitOr: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a | b;
        break;
      }
      case Op.BitXor: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a ^ b;
        break;
      }
      case Op.ShiftLeft: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a << b;
        break;
      }
      case Op.ShiftRight: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a >> b;
        break;
      }
      case Op.ShiftRightUnsigned: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a >>> b;
        break;
      }
      case Op.Less: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a < b;
        i = a < b ? i.jump : i.next;
        continue;
      }
      case Op.LessOrEqual: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a <= b;
        i = a <= b ? i.jump : i.next;
        continue;
      }
      case Op.Greater: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a > b;
        i = a > b ? i.jump : i.next;
        continue;
      }
      case Op.GreaterOrEqual: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        const b = i.b < 0 ? i.constantB : r[i.b];
        if (typeof a !== "number" || typeof b !== "number") return i;
        r[i.result] = a >= b;
        i = a >= b ? i.jump : i.next;
        continue;
      }
      case Op.Negate: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        if (typeof a !== "number") return i;
        r[i.result] = -a;
        break;
      }
      case Op.Increment: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        if (typeof a !== "number") return i;
        r[i.result] = a + 1;
        break;
      }
      case Op.Decrement: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        if (typeof a !== "number") return i;
        r[i.result] = a - 1;
        break;
      }
      case Op.BitNot: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        if (typeof a !== "number") return i;
        r[i.result] = ~a;
        break;
      }
      case Op.ToNumber:
      case Op.ToNumeric:
      case Op.ToKey: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        if (typeof a !== "number") return i;
        r[i.result] = a;
        break;
      }
      case Op.LooseEqual:
      case Op.StrictEqual: {
        const a = i.a < 0 ? i.constantA : r[i.a];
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
      case Op.Not: {
        const a = i.a < 0 ? i.constantA : r[i.a];
        r[i.result] = !a;
        break;
      }
      case Op.CallIntrinsic: {
        const call = caches[i.x].target as IntrinsicCall | undefined;
        const result =
          call === undefined || call.path === Path.None ? undefined : takePath(call.path, i, r, call.scratch);
        if (result === undefined) return i;
        r[i.result] = result;
        break;
      }
      default:
        return i;
    }
    i = i.next;
  }
}
