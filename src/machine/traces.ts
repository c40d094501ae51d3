/** Traces are taken by the driver, the only place from which all frames can be seen. */

import { type Code, Form, Register } from "../bytecode/code.ts";
import { Op, sizeAt } from "../bytecode/opcodes.ts";
import type { Value } from "../heap/cell.ts";
import type { Meter } from "../heap/meter.ts";
import { type ErrorData, JOIN_ROW, Trace } from "../objects/js/errors/errors.ts";
import { JsObject } from "../objects/js/model/object.ts";
import { awaiterOf, Join } from "../runtime/awaiters.ts";
import type { FunctionFeedback } from "./feedback.ts";
import { Frame } from "./frame.ts";

/** The frames of a trace, unless `Error.stackTraceLimit` asks for more, up to LONGEST_TRACE. */
const USUAL_TRACE = 32;
const LONGEST_TRACE = 256;
/** The frames that a trace looks at, those of built-ins included. */
const REACH = 1024;
/** So many errors from a re-entry also get the frames outside it. */
const MAX_UNFINISHED = 16;

export function extendTrace(meter: Meter, trace: Trace, top: Frame | undefined, most = USUAL_TRACE): Trace {
  const { codes, offsets } = trace;
  let next: Value = top;
  for (let seen = 0; next !== undefined && codes.length < most && seen < REACH; seen++) {
    if (next instanceof Frame) {
      const { code }: FunctionFeedback = next.feedback;
      if (!code.source.builtin) {
        codes.push(code);
        offsets.push(next.offset);
      }
      next = next.caller ?? outcomeOf(next);
    } else {
      if (next instanceof Join) {
        trace.joins ??= [];
        trace.joins.push(codes.length, next.combinator, next.index);
      }
      next = awaiterOf(next);
    }
  }
  meter.credit -= trace.bytes();
  return trace;
}

const coroutineRegisters = new WeakMap<Code, number>();

/** The register with an async function's promise or an async generator's object: the first Suspend hands that out. */
function coroutineRegister(code: Code): number {
  let register = coroutineRegisters.get(code);
  if (register === undefined) {
    const { instructions } = code;
    let offset = 0;
    while (offset < instructions.length && instructions[offset] !== Op.Suspend) offset += sizeAt(instructions, offset);
    register = instructions[offset + 3] ?? -1;
    coroutineRegisters.set(code, register);
  }
  return register;
}

/** What gets the outcome of a frame that has no caller. */
export function outcomeOf({ feedback: { code }, registers }: Frame): Value {
  if (code.form === Form.Async || code.form === Form.AsyncGenerator) {
    const outcome = registers[coroutineRegister(code)] as Value;
    // A module hands out its own frame, and no function awaits it.
    return outcome instanceof Frame ? undefined : outcome;
  }
  // The job of a `then`, whose second parameter is the promise that `then` gave.
  if (code.source.builtin && code.name === "runReaction") return registers[Register.FirstParameter + 1] as Value;
  return undefined;
}

/** Takes `top` out of a trace that starts with it, unless that would leave nothing. */
export function dropInnermost({ codes, offsets, joins = [] }: Trace, top: Frame | undefined): void {
  if (codes.length < 2 || codes[0] !== top?.feedback.code) return;
  codes.shift();
  offsets.shift();
  for (let row = 0; row < joins.length; row += JOIN_ROW) joins[row]--;
}

/** The caller of the innermost call of a function, or else `top`. */
function callerOf(top: Frame | undefined, callee: Value): Frame | undefined {
  if (!(callee instanceof JsObject)) return top;
  for (let frame = top, seen = 0; frame !== undefined && seen < USUAL_TRACE; frame = frame.caller, seen++) {
    if (frame.feedback.executable === callee.payload) return frame.caller;
  }
  return top;
}

interface Request {
  readonly error: ErrorData;
  below: Value;
  /** The level of re-entry whose frames it needs next. */
  level: number;
}

/** The errors that natives have made, and that wait for the frames to unwind. */
export class TraceRequests {
  private requests: Request[] = [];

  get isEmpty(): boolean {
    return this.requests.length === 0;
  }

  add(error: ErrorData, below: Value, level: number): void {
    error.trace = new Trace();
    this.requests.push({ error, below, level });
  }

  /** Adds the frames of the stack at this level. */
  serve(meter: Meter, top: Frame | undefined, level: number): void {
    let kept = 0;
    for (const request of this.requests) {
      const { error, below } = request;
      if (request.level >= level) {
        const most = Math.min(Math.max(error.limit, USUAL_TRACE), LONGEST_TRACE);
        extendTrace(meter, error.trace as Trace, callerOf(top, below), most);
        request.below = undefined;
        request.level = level - 1;
      }
      if (request.level >= 0) this.requests[kept++] = request;
    }
    this.requests = kept === 0 ? [] : this.requests.slice(Math.max(kept - MAX_UNFINISHED, 0), kept);
  }

  clear(): void {
    if (!this.isEmpty) this.requests = [];
  }
}
