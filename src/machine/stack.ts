import { Bytes, type Cell, type Slot, type Tracer, type Value } from "../heap/cell.ts";
import { field, registerCell } from "../heap/fields.ts";
import type { Halt } from "../heap/meter.ts";
import type { Thrown } from "../objects/js/errors/errors.ts";
import type { Task } from "../objects/js/realm/runtime.ts";
import { Frame, FrameState } from "./frame.ts";

/** What the driver is to do with a stack. Stored in snapshots. */
export const enum Next {
  Nothing,
  /** Start the top frame. */
  Enter,
  /** Hand `value` to the top frame. */
  Deliver,
  /** Call `value` with `receiver` and `args`, and deliver the result. */
  Call,
  /** The same, with `receiver` as `new.target`. */
  Construct,
  /** Wait for the host to say what to deliver. */
  Block,
  /** Deliver the live bytes. */
  Collect,
  Throw,
  /** Call the intrinsic that `value` names in the realm of the top frame. */
  CallForCaller,
  /** Go on with the task `value` in the realm `receiver`, and deliver the result. */
  Resume,
}

const NO_ARGUMENTS: Value[] = [];

/** A chain of frames and its next move: one for the run, one for each re-entry, and any that are parked. */
export class Stack implements Cell {
  mark = 0;
  /** Undefined while the frames execute. While they unwind, the innermost. */
  top: Frame | undefined = undefined;
  next = Next.Nothing;
  value: Slot = undefined;
  receiver: Value = undefined;
  args = NO_ARGUMENTS;
  failure: Thrown | Halt | undefined = undefined;
  /** The machine's, kept here while the stack is parked. */
  asyncContext: Value = undefined;
  /** It has unwound from a safepoint, where it may pause. */
  isAtSafepoint = false;
  /** The depth that `depthLeft` of the frames is counted from, or -1. */
  maxDepth = -1;
  /** While they unwind, the outermost frame so far. */
  private bottom: Frame | undefined = undefined;
  private unwound = 0;

  constructor(readonly isReentry = false) {}

  plan(next: Next, value: Slot, receiver: Value = undefined, args = NO_ARGUMENTS): void {
    this.next = next;
    this.value = value;
    this.receiver = receiver;
    this.args = args;
  }

  get isUnwinding(): boolean {
    return this.bottom !== undefined;
  }

  /** The stack must be empty. */
  startWith(frame: Frame): void {
    this.top = frame;
    frame.depthLeft = this.maxDepth;
  }

  /** Adds a frame that was on the host's stack, and its callers, below those that have unwound. */
  unwind(frame: Frame): void {
    if (this.bottom === undefined) this.top = frame;
    else this.bottom.caller = frame;
    let bottom = frame;
    for (this.unwound++; bottom.caller !== undefined; this.unwound++) bottom = bottom.caller;
    this.bottom = bottom;
  }

  /** Ends the unwinding on the frames that were on the heap all along, and gives the others their exact depth. */
  land(base: Frame | undefined): void {
    if (this.bottom === undefined) this.top = base;
    else {
      this.bottom.caller = base;
      this.number(this.unwound, base === undefined ? this.maxDepth + 1 : base.depthLeft);
      this.bottom = undefined;
      this.unwound = 0;
    }
  }

  limitDepth(maxDepth: number): void {
    if (maxDepth === this.maxDepth) return;
    this.maxDepth = maxDepth;
    let count = 0;
    for (let frame = this.top; frame !== undefined; frame = frame.caller) count++;
    this.number(count, maxDepth + 1);
  }

  private number(count: number, baseDepthLeft: number): void {
    let frame = this.top as Frame;
    for (let height = count; height > 0; height--) {
      frame.depthLeft = baseDepthLeft - height;
      frame = frame.caller as Frame;
    }
  }

  /** Ends the top frame, which closes it if it is a coroutine. */
  pop(): void {
    const frame = this.top as Frame;
    this.top = frame.caller;
    frame.caller = undefined;
    frame.state = FrameState.Done;
  }

  clear(): void {
    this.bottom = undefined;
    this.unwound = 0;
    while (this.top !== undefined) this.pop();
    this.plan(Next.Nothing, undefined);
    this.failure = undefined;
    this.isAtSafepoint = false;
  }

  bytes(): number {
    return this.args.length * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.top);
    tracer.value(this.value);
    tracer.value(this.receiver);
    tracer.value(this.asyncContext);
    tracer.values(this.args);
  }

  restored(): void {
    const { next, top } = this;
    const hasTask = next === Next.Resume && (this.value as Task | undefined)?.resume !== undefined;
    const isKnown = hasTask || (Number.isInteger(next) && next >= Next.Nothing && next <= Next.Block);
    if (!isKnown || (next === Next.Enter && top?.offset !== 0)) throw new Error("A stack has no next move");
    for (let frame = top; frame !== undefined; frame = frame.caller) {
      if (frame.state !== FrameState.Running || frame.depthLeft !== -1) throw new Error("A frame is in two places");
      frame.depthLeft = 0;
    }
  }
}
registerCell(
  "Stack",
  Stack,
  () => new Stack(),
  () => ({
    top: field.optional(field.cell(Frame)),
    next: field.number,
    value: field.value,
    receiver: field.value,
    args: field.values,
    asyncContext: field.value,
  }),
);
