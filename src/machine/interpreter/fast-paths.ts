/**
 * The interpreter's loop: the usual case of each frequent instruction, calls and returns included. All else goes through
 * the table of slow paths, which V8 cannot inline, so what those meet never discards this function's optimised code.
 *
 * V8 takes longer to optimise the loop than most scripts run, and starts again whenever it meets an operation or a type
 * for the first time. So exercise.ts takes it through every branch beforehand, and a change here needs its counterpart
 * there. For the same reason it calls only small functions directly. Each case reads its own operands, or V8 would move
 * the type tests that cases share to before the switch. A case that has a loop or a call goes on by itself, or V8 would
 * repeat in all cases the checks that those make necessary.
 */

import { Register, UNSET } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import type { Environment } from "../../heap/environment.ts";
import { characterOf, lengthOf } from "../../heap/host-strings.ts";
import { LongString } from "../../heap/strings.ts";
import { Executable } from "../../objects/js/kinds/executable.ts";
import { Indexing } from "../../objects/js/model/behaviour.ts";
import { loadElement } from "../../objects/js/model/elements.ts";
import { INLINE_SLOTS, JsObject, needsLongerRest, readSlot, writeSlot } from "../../objects/js/model/object.ts";
import { type Cache, Found, MAX_COUNTED_CALLS, STRINGS } from "../caches/cache.ts";
import type { TypedStore } from "../caches/typed-stores.ts";
import { type FunctionFeedback, TypeFeedback } from "../feedback.ts";
import { blankRegisters, Frame, FrameState } from "../frame.ts";
import type { Machine } from "../machine.ts";
import type { IntrinsicCall } from "../semantics/globals.ts";
import { INTERPRET } from "../signals.ts";
import { MIN_FRAME } from "../stack-budget.ts";
import { Path, takePath } from "./apfl-paths.ts";
import { Fast, type Instruction, type Operand } from "./decode.ts";
import { slowPaths } from "./slow-paths.ts";

/** Optimised code that reads a typed array itself is discarded when the process first detaches a buffer. */
function hasNote({ notes }: FunctionFeedback, { offset }: Instruction, note: TypeFeedback): boolean {
  const noted = loadElement(notes as never, offset);
  return typeof noted === "number" && (noted & note) !== 0;
}

const probedPrototype: { key?: true } = {};
/** To V8 it is a hash table, so optimised code assumes nothing about its prototype. */
const probe: { readonly absent?: never } = Object.setPrototypeOf(Object.create(null), probedPrototype);

/** Makes V8 relearn a look-up at the next call of the loop. training.ts says why. */
export function unsettle(): void {
  if (probedPrototype.key) delete probedPrototype.key;
  else probedPrototype.key = true;
}

/**
 * Runs until a frame ends or suspends that has no instruction to return to, and gives its result. `machine.stopped` is
 * then its caller. After UNWIND or REENTER it is the frame that was running. A safepoint that would leave less fuel than
 * `fuelKept` takes its slow path.
 */
export function runFrames(
  machine: Machine,
  first: Frame,
  start: Instruction,
  hostStackBudget: number,
  fuelKept: number,
): Slot {
  if (fuelKept > 0) void probe.absent;
  const { meter } = machine;
  let frame = first;
  let i = start;
  frames: for (;;) {
    const { feedback, registers: r } = frame;
    const { caches } = feedback;
    fast: for (;;) {
      let a: Slot;
      let b: Slot;
      let value: Slot;
      let holds: boolean;
      // biome-ignore lint/suspicious/noConfusingLabels: a test leaves this block, with whether it `holds`
      test: {
        switch (i.fast) {
          case Fast.Enter:
            if (meter.fuel - i.x < fuelKept) break fast;
            meter.fuel -= i.x;
            feedback.warmUp -= i.x;
            i = i.next;
            continue;
          case Fast.Loop: {
            // The cache counts down the steps until the jit wants the loop.
            const cache = caches[i.y];
            const charge = i.x;
            if (meter.fuel - charge < fuelKept || cache.slot < charge) break fast;
            meter.fuel -= charge;
            cache.slot -= charge;
            i = i.next;
            continue;
          }
          case Fast.Jump:
            i = i.next;
            continue;
          case Fast.JumpIfTrue:
            a = i.a < 0 ? i.constantA : r[i.a];
            i = a ? i.jump : i.next;
            continue;
          case Fast.JumpIfNullish:
            a = i.a < 0 ? i.constantA : r[i.a];
            i = a === undefined || a === null ? i.jump : i.next;
            continue;
          case Fast.JumpIfUndefined:
            a = i.a < 0 ? i.constantA : r[i.a];
            i = a === undefined ? i.jump : i.next;
            continue;
          case Fast.JumpIfUnset:
            a = i.a < 0 ? i.constantA : r[i.a];
            i = typeof a === "symbol" ? i.jump : i.next;
            continue;
          case Fast.JumpIfNilOrFalse:
            a = i.a < 0 ? i.constantA : r[i.a];
            i = a === null || (typeof a === "boolean" && !a) ? i.jump : i.next;
            continue;
          case Fast.Switch:
            a = i.a < 0 ? i.constantA : r[i.a];
            if (typeof a !== "number" || (a | 0) !== a || a < i.x || a - i.x >= i.y) i = i.next;
            else i = (i.more as Instruction[])[(a - i.x) | 0];
            continue;
          case Fast.Call: {
            const callee = r[i.a];
            if (!(callee instanceof JsObject)) break fast;
            const cache = caches[i.x];
            const executable = callee.payload as Executable;
            if (cache.callee !== callee) {
              // The slow path tells the jit of a callee that is new to the site.
              if (cache.callee !== undefined || !(executable instanceof Executable)) break fast;
              if (executable !== cache.target && !cache.isCrowded) break fast;
            }
            const target = executable.feedback as FunctionFeedback | undefined;
            if (target === undefined) {
              const { shortcut } = cache;
              if (shortcut === undefined) break fast;
              const second = i.more as Operand | undefined;
              a = i.c < 0 ? i.constantC : r[i.c];
              b = second === undefined ? undefined : second.register < 0 ? second.constant : r[second.register];
              value = shortcut(machine, i.b < 0 ? i.constantB : r[i.b], a, b);
              if (value === undefined) break fast;
              r[i.result] = value;
              i = i.next;
              continue;
            }
            const { entry, registerCount, plainCount } = target.decoded;
            if (plainCount < 0 || target.warmUp <= 0 || frame.depthLeft <= 0) break fast;
            cache.slot = (cache.slot + 1) & MAX_COUNTED_CALLS;
            const receiver = i.b < 0 ? i.constantB : r[i.b];
            const argument = plainCount === 0 ? undefined : i.c < 0 ? i.constantC : r[i.c];
            const registers = blankRegisters(registerCount, callee, receiver, undefined, callee.s0, argument);
            let operand = i.more as Operand | undefined;
            for (let k = 1; operand !== undefined && k < plainCount; k++, operand = operand.next) {
              registers[Register.FirstParameter + k] = operand.register < 0 ? operand.constant : r[operand.register];
            }
            const isTail = i.op === Op.TailCall;
            meter.credit -= isTail ? target.frameBytes - feedback.frameBytes : target.frameBytes;
            frame.offset = i.offset;
            frame = new Frame(
              target,
              registers,
              isTail ? frame.caller : frame,
              isTail ? frame.depthLeft : frame.depthLeft - 1,
              false,
              isTail ? frame.returnTo : i,
            );
            const charge = entry.x;
            if (meter.fuel - charge < fuelKept) i = entry;
            else {
              meter.fuel -= charge;
              target.warmUp -= charge;
              i = entry.next;
            }
            continue frames;
          }
          case Fast.CallIntrinsic: {
            const call = caches[i.x].target as IntrinsicCall | undefined;
            if (call === undefined) break fast;
            value = call.path === Path.None ? undefined : takePath(call, i, r);
            if (value === undefined) {
              const { leaf } = call;
              if (leaf === undefined) break fast;
              a = i.a < 0 ? i.constantA : r[i.a];
              b = i.b < 0 ? i.constantB : r[i.b];
              const { realm } = feedback;
              if (i.y === 1) value = leaf(realm, a) as Slot;
              else value = (i.y === 2 ? leaf(realm, a, b) : leaf(realm, a, b, i.c < 0 ? i.constantC : r[i.c])) as Slot;
            }
            r[i.result] = value;
            i = i.next;
            continue;
          }
          case Fast.Return: {
            let result = i.a < 0 ? i.constantA : r[i.a];
            const { caller, returnTo } = frame;
            if (i.op === Op.Suspend) {
              frame.offset = i.offset;
              frame.state = FrameState.Suspended;
              frame.returnTo = undefined;
            } else {
              if (frame.isConstruct && !(result instanceof JsObject)) result = r[Register.Receiver];
              frame.state = FrameState.Done;
              meter.credit += feedback.frameBytes;
            }
            frame.caller = undefined;
            if (returnTo === undefined) {
              machine.stopped = caller;
              return result;
            }
            frame = caller as Frame;
            frame.registers[returnTo.result] = result;
            i = returnTo.next;
            continue frames;
          }
          case Fast.Move:
            r[i.result] = i.a < 0 ? i.constantA : r[i.a];
            break;
          case Fast.GetOwnSlot:
            r[i.result] = (r[i.a] as Environment).slots[i.y];
            break;
          case Fast.GetSlot: {
            let environment = r[i.a] as Environment;
            for (let hops = i.x; hops > 0; hops--) environment = environment.parent as Environment;
            r[i.result] = environment.slots[i.y];
            i = i.next;
            continue;
          }
          case Fast.SetSlot: {
            let environment = r[i.a] as Environment;
            for (let hops = i.x; hops > 0; hops--) environment = environment.parent as Environment;
            environment.slots[i.y] = i.b < 0 ? i.constantB : r[i.b];
            i = i.next;
            continue;
          }
          case Fast.CheckSet:
            if (typeof (i.a < 0 ? i.constantA : r[i.a]) === "symbol") break fast;
            i = i.next;
            continue;
          case Fast.GetGlobal:
            value = caches[i.x].property.value;
            if (typeof value === "symbol") break fast;
            r[i.result] = value;
            break;
          case Fast.SetGlobal: {
            const { property } = caches[i.x];
            if (typeof property.value === "symbol") break fast;
            property.value = i.a < 0 ? i.constantA : r[i.a];
            i = i.next;
            continue;
          }
          case Fast.CoerceThis:
            value = i.a < 0 ? i.constantA : r[i.a];
            if (!(value instanceof JsObject)) break fast;
            r[i.result] = value;
            i = i.next;
            continue;

          case Fast.GetNamed: {
            const base = r[i.a];
            let shape = STRINGS;
            if (base instanceof JsObject) shape = base.shape;
            else if (typeof base !== "string" && !(base instanceof LongString)) break fast;
            const first = caches[i.x];
            let cache: Cache | undefined = first;
            while (cache !== undefined && cache.shape !== shape) cache = cache.other;
            if (cache === undefined) {
              // The slow path leaves the hash at a site that uses the shared table.
              if (typeof first.target !== "number") break fast;
              cache = machine.sharedReads.find(shape, first.key, first.target);
              if (cache === undefined) break fast;
            }
            const { found, slot } = cache;
            if (found === Found.Slot) {
              const object = base as JsObject;
              if (slot >= INLINE_SLOTS) value = object.rest[slot - INLINE_SLOTS];
              else value = slot < 2 ? (slot === 0 ? object.s0 : object.s1) : slot === 2 ? object.s2 : object.s3;
            } else if (found === Found.Property) {
              value = cache.property.value;
              if (typeof value === "symbol") break fast;
            } else if (found !== Found.Length) break fast;
            else if (shape !== STRINGS) value = (base as JsObject).elements.length;
            else value = typeof base === "string" ? lengthOf(base) : (base as LongString).length;
            r[i.result] = value;
            i = i.next;
            continue;
          }
          case Fast.SetNamed: {
            const object = r[i.a];
            if (!(object instanceof JsObject)) break fast;
            const { shape } = object;
            const first = caches[i.x];
            let cache: Cache | undefined = first;
            while (cache !== undefined && cache.shape !== shape) cache = cache.other;
            if (cache === undefined) {
              // The slow path leaves the hash at a site that uses the shared table.
              if (typeof first.target !== "number") break fast;
              cache = machine.sharedStores.find(shape, first.key, first.target);
              if (cache === undefined) break fast;
            }
            const { found, slot } = cache;
            if (found !== Found.Slot) {
              if (found !== Found.Addition || typeof cache.property.value === "symbol" || needsLongerRest(slot))
                break fast;
              object.shape = cache.after;
            }
            const content = (i.b < 0 ? i.constantB : r[i.b]) as Value;
            if (slot >= INLINE_SLOTS) object.rest[slot - INLINE_SLOTS] = content;
            else if (slot === 0) object.s0 = content;
            else if (slot === 1) object.s1 = content;
            else if (slot === 2) object.s2 = content;
            else object.s3 = content;
            i = i.next;
            continue;
          }
          case Fast.GetKeyed:
          case Fast.SetKeyed: {
            const object = r[i.a];
            const key = i.b < 0 ? i.constantB : r[i.b];
            if (typeof key !== "number") break fast;
            if (!(object instanceof JsObject)) {
              // The slow path tells the jit of the first string.
              if (i.fast !== Fast.GetKeyed || !hasNote(feedback, i, TypeFeedback.Text)) break fast;
              const text = typeof object === "string" ? object : object instanceof LongString ? object.flat : "";
              if (key >>> 0 !== key || key >= lengthOf(text)) break fast;
              r[i.result] = characterOf(text, key >>> 0);
              i = i.next;
              continue;
            }
            const { shape } = object;
            let cache: Cache | undefined = caches[i.x];
            while (cache.shape !== shape || cache.key !== undefined) {
              cache = cache.other;
              if (cache === undefined) break fast;
            }
            const { elements } = object;
            if (i.fast === Fast.GetKeyed) {
              value = elements[key];
              if (value === undefined) break fast;
              r[i.result] = value;
              i = i.next;
              continue;
            }
            const content = (i.c < 0 ? i.constantC : r[i.c]) as Value;
            if (cache.found === Found.Element) {
              if (elements[key] === undefined) break fast;
              elements[key] = content;
            } else if (typeof content === "number") (cache.target as TypedStore)(elements, key, content);
            else break fast;
            i = i.next;
            continue;
          }
          case Fast.GetPrivate:
          case Fast.SetPrivate: {
            const object = r[i.a];
            const cache = caches[i.x];
            if (!(object instanceof JsObject) || cache.shape !== object.shape || cache.found !== Found.Slot) break fast;
            if (cache.key !== (i.b < 0 ? i.constantB : r[i.b])) break fast;
            if (i.fast === Fast.GetPrivate) r[i.result] = readSlot(object, cache.slot);
            else writeSlot(object, cache.slot, (i.c < 0 ? i.constantC : r[i.c]) as Value);
            i = i.next;
            continue;
          }
          case Fast.In:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || !(b instanceof JsObject) || b.shape.indexing !== Indexing.Array) break fast;
            if (b.elements[a] === undefined) break fast;
            holds = true;
            break test;
          case Fast.Add:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            r[i.result] = a + b;
            break;
          case Fast.Subtract:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            r[i.result] = a - b;
            break;
          case Fast.Multiply:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            r[i.result] = a * b;
            break;
          case Fast.Divide:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            r[i.result] = a / b;
            break;
          case Fast.Remainder:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            // On doubles it is a call of the C library.
            r[i.result] = (a | 0) === a && (b | 0) === b && a > 0 && b > 0 ? ((a | 0) % (b | 0)) | 0 : a % b;
            break;
          case Fast.BitAnd:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            r[i.result] = a & b;
            break;
          case Fast.BitOr:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            r[i.result] = a | b;
            break;
          case Fast.BitXor:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            r[i.result] = a ^ b;
            break;
          case Fast.ShiftLeft:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            r[i.result] = a << b;
            break;
          case Fast.ShiftRight:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            r[i.result] = a >> b;
            break;
          case Fast.ShiftRightUnsigned:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            r[i.result] = a >>> b;
            break;
          case Fast.Negate:
            a = i.a < 0 ? i.constantA : r[i.a];
            if (typeof a !== "number") break fast;
            r[i.result] = -a;
            break;
          case Fast.Increment:
            a = i.a < 0 ? i.constantA : r[i.a];
            if (typeof a !== "number") break fast;
            r[i.result] = a + 1;
            break;
          case Fast.Decrement:
            a = i.a < 0 ? i.constantA : r[i.a];
            if (typeof a !== "number") break fast;
            r[i.result] = a - 1;
            break;
          case Fast.BitNot:
            a = i.a < 0 ? i.constantA : r[i.a];
            if (typeof a !== "number") break fast;
            r[i.result] = ~a;
            break;
          case Fast.ToNumber:
            a = i.a < 0 ? i.constantA : r[i.a];
            if (typeof a !== "number") break fast;
            r[i.result] = a;
            break;
          case Fast.Less:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            holds = a < b;
            break test;
          case Fast.LessOrEqual:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            holds = a <= b;
            break test;
          case Fast.Greater:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            holds = a > b;
            break test;
          case Fast.GreaterOrEqual:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a !== "number" || typeof b !== "number") break fast;
            holds = a >= b;
            break test;
          case Fast.LooseEqual:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a === "number" && typeof b === "number") holds = a === b;
            else if (typeof a === "string" && typeof b === "string" && hasNote(feedback, i, TypeFeedback.Text))
              holds = a === b;
            else break fast;
            break test;
          case Fast.StrictEqual:
            a = i.a < 0 ? i.constantA : r[i.a];
            b = i.b < 0 ? i.constantB : r[i.b];
            if (typeof a === "number") holds = typeof b === "number" && a === b;
            else if (typeof a !== "object" || a === null) holds = a === b;
            else if (a instanceof JsObject) holds = typeof b === "object" && a === b;
            else break fast;
            break test;
          case Fast.EqualsNumber:
            a = r[i.a];
            holds = typeof a === "number" && a === i.constantB;
            break test;
          case Fast.EqualsText:
            a = r[i.a];
            holds = typeof a === "string" && a === i.constantB;
            break test;
          case Fast.Not:
            holds = !(i.a < 0 ? i.constantA : r[i.a]);
            break test;
          case Fast.IsUndefined:
            holds = r[i.a] === undefined;
            break test;
          case Fast.IsNull:
            holds = r[i.a] === null;
            break test;
          case Fast.IsNullish:
            a = r[i.a];
            holds = a === undefined || a === null;
            break test;
          case Fast.IsNumber:
            holds = typeof r[i.a] === "number";
            break test;
          case Fast.IsString:
            a = r[i.a];
            holds = typeof a === "string" || a instanceof LongString;
            break test;
          case Fast.IsFunction:
            a = r[i.a];
            holds = a instanceof JsObject && a.shape.behaviour.callable;
            break test;
          case Fast.IsObject:
            a = r[i.a];
            holds = a === null || (a instanceof JsObject && !a.shape.behaviour.callable);
            break test;
          case Fast.IsAnyObject:
            holds = r[i.a] instanceof JsObject;
            break test;
          default:
            break fast;
        }
        i = i.next;
        continue;
      }
      r[i.result] = holds;
      i = holds ? i.jump : i.next;
    }

    const { offset } = i;
    const depthBudget = frame.depthLeft * MIN_FRAME;
    frame.offset = offset;
    const result = slowPaths[i.op](
      feedback,
      offset,
      // biome-ignore lint/complexity/useMathMinMax: V8 would compare them as doubles
      depthBudget < hostStackBudget ? depthBudget : hostStackBudget,
      (i.a < 0 ? i.constantA : r[i.a]) as Value,
      (i.b < 0 ? i.constantB : r[i.b]) as Value,
      (i.c < 0 ? i.constantC : r[i.c]) as Value,
      frame,
      i,
    );
    if (typeof result === "symbol") {
      if (result === (INTERPRET as unknown)) {
        frame = machine.stopped as Frame;
        i = frame.feedback.decoded.byOffset[frame.offset] as Instruction;
        continue;
      }
      if (result !== UNSET) {
        machine.stopped = frame;
        return result;
      }
    }
    if (i.result >= 0) r[i.result] = result;
    i = typeof result === "boolean" && result ? i.jump : i.next;
  }
}
