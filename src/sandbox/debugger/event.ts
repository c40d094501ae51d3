import { stampRegister } from "../../bytecode/marks.ts";
import type { Tracer, Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import type { Machine } from "../../machine/machine.ts";
import { Next, type Stack } from "../../machine/stack.ts";
import { Thrown, Trace } from "../../objects/js/errors/errors.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Task } from "../../objects/js/realm/runtime.ts";
import type { StopReason } from "../types/debugging.ts";
import { Throw } from "./throws.ts";

/** What an event comes from, if not from a mark. Stored in snapshots. */
export const enum Origin {
  Exception = -1,
  Rejection = -2,
}

/** A place where the run may stop. Resuming it returns to the mark, or throws the exception again. */
export class Event implements Task {
  mark = 0;
  /** Set once the run has stopped for it. */
  reason: StopReason | "" = "";
  record: Throw | undefined = undefined;
  isUncaught = false;
  /** Of an exception, which these make again. */
  value: Value = undefined;
  trace: Trace | undefined = undefined;
  isRethrown = false;
  blamesCaller = false;

  /** `origin` is a mark or an Origin. */
  constructor(public origin: number) {}

  resume({ runtime }: Realm): Value {
    const { trace, isRethrown, blamesCaller } = this;
    if (this.origin === Origin.Exception)
      throw Object.assign(new Thrown(this.value), { trace, isRethrown, blamesCaller });
    const { top } = (runtime as Machine).stack;
    return top?.registers[stampRegister(top.feedback.code)] as Value;
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.record, this.value, this.trace]);
  }
}
registerCell(
  "DebugEvent",
  Event,
  () => new Event(0),
  () => ({
    origin: field.number,
    reason: field.text,
    record: field.optional(field.cell(Throw)),
    isUncaught: field.boolean,
    value: field.value,
    trace: field.optional(field.cell(Trace)),
    isRethrown: field.boolean,
    blamesCaller: field.boolean,
  }),
);

export const eventOn = (stack: Stack | undefined): Event | undefined =>
  stack?.next === Next.Resume && stack.value instanceof Event ? stack.value : undefined;
