/**
 * One loop over explicit frames. A case handles what is usual for its instruction and continues; for anything else it
 * puts the outcome of a slow path in `result` and breaks, to share the code that delivers a result or unwinds.
 *
 * The host does not optimise a function that is much larger than this one, so rare instructions belong in helpers.
 */

import { Register, UNSET } from "../bytecode/code.ts";
import { Op } from "../bytecode/opcodes.ts";
import type { Slot, Value } from "../heap/cell.ts";
import { type Environment, makeEnvironment } from "../heap/environment.ts";
import { Indexing } from "../objects/js/behaviour.ts";
import { typeOf } from "../objects/js/conversions.ts";
import { makeClosure } from "../objects/js/function.ts";
import { JsObject, readSlot, writeSlot } from "../objects/js/object.ts";
import { Routine } from "../objects/js/routine.ts";
import { getKeyed, getNamed, setKeyed, setNamed } from "./access.ts";
import { Found } from "./cache.ts";
import { receiverFor } from "./calls.ts";
import { Frame, FrameState } from "./frame.ts";
import { perform, performOperator } from "./general.ts";
import { type IntrinsicCall, topVariable } from "./globals.ts";
import {
  callIntrinsic,
  callOut,
  fillRegisters,
  newArray,
  newObject,
  noteCallee,
  performRare,
  pushableFor,
  read,
} from "./instructions.ts";
import type { Machine } from "./machine.ts";
import { passesTypeTest } from "./operators.ts";
import { LEAST_FRAME } from "./room.ts";
import { INTERPRET, UNWIND } from "./signals.ts";

/** Takes a jump on the outcome of the test at `pc` at once, if that is what follows. */
function afterTest(words: Int32Array, pc: number, holds: boolean): number {
  const next = words[pc + 4];
  if ((next !== Op.JumpIfFalse && next !== Op.JumpIfTrue) || words[pc + 5] !== words[pc + 1]) return pc + 4;
  return holds === (next === Op.JumpIfTrue) ? words[pc + 6] : pc + 7;
}

/**
 * Runs a frame from its offset, and then its callers, and gives the last result. After UNWIND, `machine.stopped` is the
 * innermost of its frames, if any is left.
 */
export function interpret(machine: Machine, first: Frame, hostRoom: number): Slot {
  const { meter, compiler } = machine;
  let frame = first;
  let result: Slot;

  frames: for (;;) {
    const { tuning, registers: r } = frame;
    const { words, constants: k, caches } = tuning;
    const room = Math.min(hostRoom, frame.depthLeft * LEAST_FRAME);
    let pc = frame.offset;

    instructions: for (;;) {
      switch (words[pc]) {
        case Op.Enter:
          tuning.warmUp -= words[pc + 1];
          meter.fuel -= words[pc + 1];
          if (meter.fuel < 0 && machine.poll()) result = UNWIND;
          else {
            pc += 2;
            continue;
          }
          break;
        case Op.Loop: {
          const entry = compiler?.enterLoop(tuning, pc);
          if (entry !== undefined) {
            frame.offset = pc;
            result = entry(room, frame);
            if (result === UNWIND) {
              machine.stopped = frame;
              return result;
            }
            if (result !== INTERPRET) break instructions;
            const hasMoved = frame.offset !== pc;
            pc = frame.offset;
            if (hasMoved) continue;
          }
          meter.fuel -= words[pc + 1];
          if (meter.fuel < 0 && machine.poll()) result = UNWIND;
          else {
            pc += 3;
            continue;
          }
          break;
        }
        case Op.Jump:
          pc = words[pc + 1];
          continue;
        case Op.JumpIfTrue: {
          const value = read(r, k, words[pc + 1]);
          pc = value === true || (value !== false && value) ? words[pc + 2] : pc + 3;
          continue;
        }
        case Op.JumpIfFalse: {
          const value = read(r, k, words[pc + 1]);
          pc = value === true || (value !== false && value) ? pc + 3 : words[pc + 2];
          continue;
        }
        case Op.JumpIfNullish: {
          const value = read(r, k, words[pc + 1]);
          pc = value === undefined || value === null ? words[pc + 2] : pc + 3;
          continue;
        }
        case Op.JumpIfNotNullish: {
          const value = read(r, k, words[pc + 1]);
          pc = value === undefined || value === null ? pc + 3 : words[pc + 2];
          continue;
        }
        case Op.JumpIfUndefined: {
          const value = read(r, k, words[pc + 1]);
          pc = value === undefined ? words[pc + 2] : pc + 3;
          continue;
        }
        case Op.JumpIfNotUndefined: {
          const value = read(r, k, words[pc + 1]);
          pc = value === undefined ? pc + 3 : words[pc + 2];
          continue;
        }
        case Op.JumpIfUnset: {
          const value = read(r, k, words[pc + 1]);
          pc = value === UNSET ? words[pc + 2] : pc + 3;
          continue;
        }
        case Op.JumpIfSet: {
          const value = read(r, k, words[pc + 1]);
          pc = value === UNSET ? pc + 3 : words[pc + 2];
          continue;
        }
        case Op.JumpIfNilOrFalse: {
          const value = read(r, k, words[pc + 1]);
          pc = value === null || value === false ? words[pc + 2] : pc + 3;
          continue;
        }
        case Op.JumpUnlessNilOrFalse: {
          const value = read(r, k, words[pc + 1]);
          pc = value === null || value === false ? pc + 3 : words[pc + 2];
          continue;
        }
        case Op.Switch: {
          const value = read(r, k, words[pc + 1]);
          const index = typeof value === "number" ? value - words[pc + 2] : -1;
          const count = words[pc + 3];
          const isListed = index >>> 0 === index && index < count && (value as number) % 1 === 0;
          pc = isListed ? words[pc + 4 + (index | 0)] : pc + 4 + count;
          continue;
        }
        case Op.Return:
          result = read(r, k, words[pc + 1]);
          if (frame.isConstruct && !(result instanceof JsObject)) result = r[Register.Receiver];
          frame.state = FrameState.Done;
          meter.credit += tuning.frameBytes;
          break instructions;
        case Op.Suspend:
          result = read(r, k, words[pc + 3]);
          frame.state = FrameState.Suspended;
          frame.offset = pc;
          break instructions;
        case Op.Move:
          r[words[pc + 1]] = read(r, k, words[pc + 2]);
          pc += 3;
          continue;
        case Op.NewEnvironment:
          r[words[pc + 1]] = makeEnvironment(
            meter,
            read(r, k, words[pc + 2]) as Environment,
            words[pc + 3],
            words[pc + 4],
          );
          pc += 5;
          continue;
        case Op.GetSlot: {
          let environment = read(r, k, words[pc + 2]) as Environment;
          for (let hops = words[pc + 3]; hops > 0; hops--) environment = environment.parent as Environment;
          r[words[pc + 1]] = environment.slots[words[pc + 4]];
          pc += 5;
          continue;
        }
        case Op.SetSlot: {
          let environment = read(r, k, words[pc + 1]) as Environment;
          for (let hops = words[pc + 2]; hops > 0; hops--) environment = environment.parent as Environment;
          environment.slots[words[pc + 3]] = read(r, k, words[pc + 4]);
          pc += 5;
          continue;
        }
        case Op.CheckSet:
          if (typeof read(r, k, words[pc + 1]) === "symbol") result = perform(tuning, pc, room);
          else {
            pc += 3;
            continue;
          }
          break;
        case Op.GetGlobal:
        case Op.FindGlobal: {
          const { value } = caches[words[pc + 3]].property;
          if (typeof value === "symbol") result = perform(tuning, pc, room);
          else {
            r[words[pc + 1]] = value;
            pc += 4;
            continue;
          }
          break;
        }
        case Op.SetGlobal: {
          const { property } = caches[words[pc + 3]];
          const value = read(r, k, words[pc + 2]);
          if (typeof property.value === "symbol") result = perform(tuning, pc, room, value);
          else {
            property.value = value;
            pc += 4;
            continue;
          }
          break;
        }
        case Op.GetTop:
          r[words[pc + 1]] = topVariable(tuning, pc, pc + 2).value;
          pc += 4;
          continue;
        case Op.SetTop:
          topVariable(tuning, pc, pc + 1).value = read(r, k, words[pc + 2]);
          pc += 4;
          continue;
        case Op.Closure:
          r[words[pc + 1]] = makeClosure(tuning.nestedRoutine(words[pc + 3]), read(r, k, words[pc + 2]) as Environment);
          pc += 4;
          continue;
        case Op.CoerceThis: {
          const value = read(r, k, words[pc + 2]);
          if (value instanceof JsObject) {
            r[words[pc + 1]] = value;
            pc += 3;
            continue;
          }
          result = perform(tuning, pc, room, value);
          break;
        }
        case Op.GetNamed: {
          const base = read(r, k, words[pc + 2]) as Value;
          const cache = caches[words[pc + 4]];
          if (base instanceof JsObject && base.shape === cache.shape) {
            if (cache.found === Found.Slot) {
              r[words[pc + 1]] = readSlot(base, cache.slot);
              pc += 5;
              continue;
            }
            const { value } = cache.property;
            if (cache.found === Found.Property && typeof value !== "symbol") {
              r[words[pc + 1]] = value;
              pc += 5;
              continue;
            }
          }
          result = getNamed(tuning, pc, room, base);
          if (typeof result === "symbol") break;
          r[words[pc + 1]] = result;
          pc += 5;
          continue;
        }
        case Op.SetNamed:
        case Op.DefineNamed: {
          const base = read(r, k, words[pc + 1]) as Value;
          const value = read(r, k, words[pc + 3]) as Value;
          const cache = caches[words[pc + 4]];
          if (base instanceof JsObject && base.shape === cache.shape && cache.found === Found.Slot) {
            writeSlot(base, cache.slot, value);
          } else {
            result = setNamed(tuning, pc, room, base, value);
            if (typeof result === "symbol") break;
          }
          pc += 5;
          continue;
        }
        case Op.GetKeyed: {
          const base = read(r, k, words[pc + 2]) as Value;
          const key = read(r, k, words[pc + 3]) as Value;
          result = undefined;
          // With a jit, the slow path keeps arrays of numbers unboxed and notes what it sees.
          if (compiler === undefined && base instanceof JsObject && typeof key === "number") {
            if (base.shape.indexing === Indexing.Array) result = base.elements[key];
          }
          if (result === undefined) {
            result = getKeyed(tuning, pc, room, base, key);
            if (typeof result === "symbol") break;
          }
          r[words[pc + 1]] = result;
          pc += 5;
          continue;
        }
        case Op.SetKeyed: {
          const base = read(r, k, words[pc + 1]) as Value;
          const key = read(r, k, words[pc + 2]) as Value;
          const value = read(r, k, words[pc + 3]) as Value;
          const isDense = compiler === undefined && base instanceof JsObject && base.shape.indexing === Indexing.Array;
          if (isDense && typeof key === "number" && base.elements[key] !== undefined) base.elements[key] = value;
          else {
            result = setKeyed(tuning, pc, room, base, key, value);
            if (typeof result === "symbol") break;
          }
          pc += 5;
          continue;
        }
        case Op.NewObject:
          r[words[pc + 1]] = newObject(tuning, pc, r);
          pc += 4 + words[pc + 3];
          continue;
        case Op.NewArray:
          r[words[pc + 1]] = newArray(tuning, pc, r);
          pc += 3 + words[pc + 2];
          continue;
        case Op.Add: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = left + right;
          pc += 4;
          continue;
        }
        case Op.Subtract: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = left - right;
          pc += 4;
          continue;
        }
        case Op.Multiply: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = left * right;
          pc += 4;
          continue;
        }
        case Op.Divide: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = left / right;
          pc += 4;
          continue;
        }
        case Op.Power: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = left ** right;
          pc += 4;
          continue;
        }
        case Op.Remainder: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = left % right;
          pc += 4;
          continue;
        }
        case Op.BitAnd: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = left & right;
          pc += 4;
          continue;
        }
        case Op.BitOr: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = left | right;
          pc += 4;
          continue;
        }
        case Op.BitXor: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = left ^ right;
          pc += 4;
          continue;
        }
        case Op.ShiftLeft: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = left << right;
          pc += 4;
          continue;
        }
        case Op.ShiftRight: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = left >> right;
          pc += 4;
          continue;
        }
        case Op.ShiftRightUnsigned: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = left >>> right;
          pc += 4;
          continue;
        }
        case Op.Less: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          const holds = left < right;
          r[words[pc + 1]] = holds;
          pc = afterTest(words, pc, holds);
          continue;
        }
        case Op.LessOrEqual: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          const holds = left <= right;
          r[words[pc + 1]] = holds;
          pc = afterTest(words, pc, holds);
          continue;
        }
        case Op.Greater: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          const holds = left > right;
          r[words[pc + 1]] = holds;
          pc = afterTest(words, pc, holds);
          continue;
        }
        case Op.GreaterOrEqual: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          const holds = left >= right;
          r[words[pc + 1]] = holds;
          pc = afterTest(words, pc, holds);
          continue;
        }
        case Op.LooseEqual: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          if (typeof left !== "number" || typeof right !== "number") {
            result = performOperator(tuning, pc, room, left, right);
            break;
          }
          const holds = left === right;
          r[words[pc + 1]] = holds;
          pc = afterTest(words, pc, holds);
          continue;
        }
        case Op.Negate: {
          const value = read(r, k, words[pc + 2]);
          if (typeof value !== "number") {
            result = performOperator(tuning, pc, room, value, 0);
            break;
          }
          r[words[pc + 1]] = -value;
          pc += 3;
          continue;
        }
        case Op.Increment: {
          const value = read(r, k, words[pc + 2]);
          if (typeof value !== "number") {
            result = performOperator(tuning, pc, room, value, 0);
            break;
          }
          r[words[pc + 1]] = value + 1;
          pc += 3;
          continue;
        }
        case Op.Decrement: {
          const value = read(r, k, words[pc + 2]);
          if (typeof value !== "number") {
            result = performOperator(tuning, pc, room, value, 0);
            break;
          }
          r[words[pc + 1]] = value - 1;
          pc += 3;
          continue;
        }
        case Op.BitNot: {
          const value = read(r, k, words[pc + 2]);
          if (typeof value !== "number") {
            result = performOperator(tuning, pc, room, value, 0);
            break;
          }
          r[words[pc + 1]] = ~value;
          pc += 3;
          continue;
        }
        case Op.ToNumber:
        case Op.ToNumeric:
        case Op.ToKey: {
          const value = read(r, k, words[pc + 2]);
          if (typeof value !== "number") {
            result = performOperator(tuning, pc, room, value, 0);
            break;
          }
          r[words[pc + 1]] = value;
          pc += 3;
          continue;
        }
        case Op.StrictEqual: {
          const left = read(r, k, words[pc + 2]);
          const right = read(r, k, words[pc + 3]);
          let holds: boolean;
          if (typeof left === "number") holds = typeof right === "number" && left === right;
          else if (typeof left !== "object" || left === null || left instanceof JsObject) holds = left === right;
          else if (left === right || typeof right !== "object") holds = left === right;
          else {
            result = perform(tuning, pc, room, left, right);
            break;
          }
          r[words[pc + 1]] = holds;
          pc = afterTest(words, pc, holds);
          continue;
        }
        case Op.Not:
          r[words[pc + 1]] = !read(r, k, words[pc + 2]);
          pc += 3;
          continue;
        case Op.TypeOf:
          r[words[pc + 1]] = typeOf(read(r, k, words[pc + 2]));
          pc += 3;
          continue;
        case Op.IsType:
          r[words[pc + 1]] = passesTypeTest(read(r, k, words[pc + 2]), words[pc + 3]);
          pc += 4;
          continue;
        case Op.Call:
        case Op.Construct:
        case Op.TailCall: {
          const isTail = words[pc] === Op.TailCall;
          const isConstruct = words[pc] === Op.Construct;
          const at = isTail ? pc + 1 : pc + 2;
          const callee = read(r, k, words[at]) as JsObject;
          const routine = callee instanceof JsObject ? callee.payload : undefined;
          if (!(routine instanceof Routine) || (isConstruct && !routine.constructible)) {
            result = perform(tuning, pc, room, callee);
            break;
          }
          if (compiler !== undefined && caches[words[at + 2]].target !== routine) noteCallee(tuning, pc, callee);
          const self = read(r, k, words[at + 1]) as Value;
          const target = pushableFor(routine, isConstruct);
          if (target === undefined) {
            result = callOut(tuning, at + 3, r, room, callee, self, isConstruct);
            if (isTail && (result !== UNWIND || routine.code !== undefined)) {
              meter.credit += tuning.frameBytes;
              break instructions;
            }
            if (typeof result === "symbol") break;
            r[words[pc + 1]] = result;
            pc = at + 4 + words[at + 3];
            continue;
          }
          result = isConstruct ? receiverFor(target, room, self as JsObject) : self;
          if (typeof result === "symbol") break;
          const registers = fillRegisters(target, callee, result, isConstruct ? self : undefined, tuning, at + 3, r);
          frame.offset = pc;
          if (isTail) {
            meter.credit += tuning.frameBytes;
            frame = new Frame(target, registers, frame.caller, frame.depthLeft, false);
          } else frame = new Frame(target, registers, frame, frame.depthLeft - 1, isConstruct);
          if (frame.depthLeft >= 0) continue frames;
          return machine.deferEntry(frame);
        }
        case Op.CallIntrinsic: {
          const call = caches[words[pc + 3]].target as IntrinsicCall | undefined;
          const count = words[pc + 4];
          if (call === undefined || call.direct === undefined) result = callIntrinsic(tuning, pc, r, room);
          else {
            // Most of what apfl does is such an operation, so it is worth saving two calls.
            const { direct, scratch } = call;
            const { realm } = tuning;
            const a = read(r, k, words[pc + 5]);
            machine.room = room;
            try {
              if (count === 1) result = direct(realm, a) as Slot;
              else {
                const b = read(r, k, words[pc + 6]);
                if (count === 2)
                  result = (scratch === undefined ? direct(realm, a, b) : direct(realm, scratch, a, b)) as Slot;
                else {
                  const c = read(r, k, words[pc + 7]);
                  result = (scratch === undefined ? direct(realm, a, b, c) : direct(realm, scratch, a, b, c)) as Slot;
                }
              }
              if (meter.attention && !call.operation?.isLeaf) result = machine.checked(result);
            } catch (error) {
              result = machine.fail(error);
            }
          }
          if (result === UNWIND) break;
          r[words[pc + 1]] = result;
          pc += 5 + count;
          continue;
        }
        default:
          result = performRare(frame, pc, room);
          if (words[pc] === Op.TailCallList && (result !== UNWIND || frame.state === FrameState.Done))
            break instructions;
      }

      frame.offset = pc;
      if (result === UNWIND) {
        machine.stopped = frame;
        return result;
      }
      frame.deliver(result);
      pc = frame.offset;
    }

    // The frame has ended or suspended, and so has each caller that is in a tail call.
    do {
      const { caller } = frame;
      frame.caller = undefined;
      if (result === UNWIND) machine.stopped = caller;
      if (caller === undefined || result === UNWIND) return result;
      frame = caller;
    } while (!frame.receive(result));
  }
}
