/**
 * Stops a run inside guest code that a native has called. objects/js/realm/journal.ts has the idea.
 *
 * The re-entry throws a Suspension through the native. The native's entry catches it, and moves the guest frames of the
 * re-entry onto the stack of the native's caller, with a frame of `finishNative` between them. That frame gets the
 * outcome of the call, and replays the native. None of it costs a step, so a run counts the same wherever it stops.
 */

import { Op, sizeAt } from "../bytecode/opcodes.ts";
import { Bytes, blank, type Cell, type Slot, type Tracer, type Value } from "../heap/cell.ts";
import { field, registerCell } from "../heap/fields.ts";
import { Halt } from "../heap/meter.ts";
import { LongString, wrapText } from "../heap/strings.ts";
import { Thrown } from "../objects/js/errors/errors.ts";
import { type Executable, executableOf } from "../objects/js/kinds/executable.ts";
import { operations } from "../objects/js/library/library.ts";
import { type Key, keyOfText } from "../objects/js/model/keys.ts";
import type { JsObject } from "../objects/js/model/object.ts";
import { diverged, type Step, UNDER_WAY } from "../objects/js/realm/journal.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { enterWithList } from "./calls.ts";
import { feedbackOf } from "./feedback.ts";
import { type Frame, makeFrame } from "./frame.ts";
import type { Machine } from "./machine.ts";
import { callOperation } from "./natives.ts";
import { perform } from "./semantics/general.ts";
import type { Stack } from "./stack.ts";
import { NATIVE_STACK_COST } from "./stack-budget.ts";

/** How a native was entered, and what the `target` and the `args` of a Replay then are. Stored in snapshots. */
export const enum Entered {
  /** The function; the receiver and the arguments. */
  ByCall,
  /** The function; `new.target` and the arguments. */
  ByConstruct,
  /** Its name; the arguments. */
  AsOperation,
  /** The executable; the offset and the operands. */
  AsInstruction,
}

const STRAY = new Error("A run was stopped inside a built-in that cannot be replayed");

/** It is a Halt so that natives let it pass. The host sees it only if no entry has caught it, which is a bug. */
export class Suspension extends Halt {
  constructor(
    /** The re-entry's, stopped. */
    readonly stack: Stack,
    readonly journal: [Step[], unknown[]],
  ) {
    super(undefined, STRAY);
  }
}

/** The forms of a journal's results. Stored in snapshots. */
const enum Form {
  Value,
  Thrown,
  Keys,
  Descriptor,
  UnderWay,
}

/** A native that has been dropped. */
export class Replay implements Cell {
  mark = 0;
  private steps: Step[] = [];
  /** For each step, the form of its result, a count, and so many values. */
  private results: Slot[] = [];

  constructor(
    private entered: Entered,
    private target: Value,
    private args: Slot[],
  ) {}

  /** An operation comes as its body, and its arguments start with its cache if it has one. */
  static of(entered: Entered, target: unknown, args: unknown[]): Replay {
    if (entered !== Entered.AsOperation) return new Replay(entered, target as Value, args as Slot[]);
    const name = operations.names().find((each) => operations.find(each).body === target) as string;
    return new Replay(entered, name, args.slice(operations.find(name).makeCache === undefined ? 0 : 1) as Slot[]);
  }

  /** Puts the frames of the re-entry on the machine's stack, and gives the frame below them. */
  takeOver(realm: Realm, { stack: inner, journal: [steps, results] }: Suspension): Frame {
    const { stack, meter } = realm.runtime as Machine;
    this.steps = steps;
    for (const result of results) this.store(result);
    meter.allocate(this.bytes());
    const base = waitingFrame(realm, this);
    if (inner.top !== undefined) stack.unwind(inner.top);
    stack.unwind(base);
    stack.plan(inner.next, inner.value, inner.receiver, inner.args);
    stack.failure = inner.failure;
    stack.isAtSafepoint = inner.isAtSafepoint;
    return base;
  }

  /** Runs the native again, with this outcome of the call in which it was dropped. */
  run(realm: Realm, failed: boolean, outcome: Value): Slot {
    const machine = realm.runtime as Machine;
    const { journal, meter } = machine;
    meter.chargeTimeOnly(this.results.length);
    const results = this.load(realm);
    results[this.steps.length - 1] = failed ? rethrown(machine, outcome) : outcome;
    journal.beginReplay(this.steps, results);
    let hasCaughtUp = false;
    let result: Slot;
    try {
      result = this.enter(realm, machine.stackBudget - NATIVE_STACK_COST);
      hasCaughtUp = !journal.isReplaying;
    } finally {
      if (journal.isReplaying) journal.endReplay();
    }
    if (!hasCaughtUp && !(machine.stack.failure instanceof Halt)) throw diverged();
    return result;
  }

  private enter(realm: Realm, stackBudget: number): Slot {
    const { entered, target, args } = this;
    const [first, ...rest] = args as Value[];
    if (entered === Entered.AsInstruction)
      return perform(feedbackOf(target as Executable), first as number, stackBudget, rest[0], rest[1], rest[2]);
    if (entered !== Entered.AsOperation)
      return enterWithList(stackBudget, target as JsObject, first, rest, entered === Entered.ByConstruct);
    const operation = operations.find(target as string);
    const all = operation.makeCache === undefined ? args : [operation.makeCache(), ...args];
    return callOperation(realm, operation, stackBudget, -1, undefined, undefined, undefined, undefined, all);
  }

  private store(result: unknown): void {
    const { results } = this;
    if (result === UNDER_WAY) results.push(Form.UnderWay, 0);
    else if (result instanceof Thrown) results.push(Form.Thrown, 1, result.value);
    else if (typeof result !== "object" || result === null || "mark" in result)
      results.push(Form.Value, 1, result as Slot);
    else {
      const isList = Array.isArray(result);
      const values: Value[] = isList ? result : Object.entries(result).flat();
      results.push(isList ? Form.Keys : Form.Descriptor, values.length);
      for (const value of values) results.push(typeof value === "string" ? wrapText(value) : value);
    }
  }

  private load({ meter }: Realm): unknown[] {
    const { results } = this;
    const loaded: unknown[] = [];
    for (let at = 0; at < results.length; ) {
      const form = results[at];
      const values = results.slice(at + 2, at + 2 + (results[at + 1] as number));
      at += 2 + values.length;
      if (form === Form.Value) loaded.push(values[0]);
      else if (form === Form.UnderWay) loaded.push(UNDER_WAY);
      else if (form === Form.Thrown) loaded.push(new Thrown(values[0] as Value));
      else if (form === Form.Keys)
        loaded.push(values.map((key) => (key instanceof LongString ? keyOfText(key.text(meter)) : (key as Key))));
      else loaded.push(Object.fromEntries(values.flatMap((name, i) => (i % 2 === 0 ? [[name, values[i + 1]]] : []))));
    }
    return loaded;
  }

  bytes(): number {
    return Bytes.Cell + 3 * Bytes.Array + (5 + this.args.length + this.steps.length + this.results.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.target);
    tracer.values(this.args);
    tracer.values(this.results);
  }
}
registerCell(
  "Replay",
  Replay,
  () => new Replay(Entered.ByCall, blank, []),
  () => ({
    entered: field.number,
    target: field.value,
    args: field.values,
    steps: field.list(field.number),
    results: field.values,
  }),
);

/** The exception again, with the place where it was thrown. */
function rethrown(machine: Machine, value: Value): Thrown {
  const thrown = machine.thrownAgain(value);
  if (thrown.trace === undefined) return thrown;
  thrown.isRethrown = true;
  return thrown;
}

/** A frame of `finishNative` as it is during its call. It has not been entered, so it has not been charged. */
function waitingFrame(realm: Realm, replay: Replay): Frame {
  const callee = realm.intrinsic("finishNative");
  const frame = makeFrame(feedbackOf(executableOf(callee)), callee, undefined, undefined, [replay]);
  const { instructions } = frame.feedback.code;
  while (instructions[frame.offset] !== Op.Call) frame.offset += sizeAt(instructions, frame.offset);
  return frame;
}
