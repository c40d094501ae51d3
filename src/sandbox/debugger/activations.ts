/** The calls that a run has under way, and code that is evaluated inside them. */

import { compileInScopes } from "../../apfl/index.ts";
import { type Code, Form, Register, type SourceLanguage } from "../../bytecode/code.ts";
import { scopeRegister } from "../../bytecode/marks.ts";
import { complete, makeSource, onAnyStack, SourceError, writtenIn } from "../../bytecode/source.ts";
import type { Cell, Slot, Tracer, Value } from "../../heap/cell.ts";
import { Environment } from "../../heap/environment.ts";
import { RunBudget } from "../../heap/run-budget.ts";
import { compileEval } from "../../javascript/compiler/index.ts";
import { scopeDescriptions } from "../../javascript/operations/eval.ts";
import { Frame, FrameState } from "../../machine/frame.ts";
import type { Stack } from "../../machine/stack.ts";
import { outcomeOf } from "../../machine/traces.ts";
import { makeFunction } from "../../objects/js/kinds/function.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { awaiterOf } from "../../runtime/awaiters.ts";
import { noteHandled, unhandledRejections } from "../../runtime/rejections.ts";
import type { Engine } from "../engine.ts";
import { boundIn, compileSource } from "../program/compile.ts";
import { Phase, type Run } from "../state/run.ts";
import type { Language, RunLimits } from "../types/options.ts";

/** One call of a script's function. Its environments outlast its frame. */
export interface Activation {
  readonly code: Code;
  /** Of an instruction. */
  readonly offset: number;
  readonly realm: Realm;
  /** The innermost environment, and the one that the function closes over. */
  readonly scope?: Environment | undefined;
  readonly closure?: Environment | undefined;
  readonly hasVariables: boolean;
  readonly awaits: boolean;
  readonly frame?: Frame;
}

export const EVALUATION = "<debugger>";

const asEnvironment = (slot: Slot): Environment | undefined => (slot instanceof Environment ? slot : undefined);

/** From a frame or a promise outward: the callers, and then the async functions that await them. */
export function activationsFrom(start: Value, most = Infinity): Activation[] {
  const found: Activation[] = [];
  // Async functions can await each other in a circle.
  const seen = new Set<Value>();
  for (let next = start; next !== undefined && !seen.has(next) && found.length < most; ) {
    seen.add(next);
    if (!(next instanceof Frame)) {
      next = awaiterOf(next);
      continue;
    }
    const frame = next;
    const { offset, registers, caller, feedback } = frame;
    const { code, realm } = feedback;
    next = caller ?? outcomeOf(frame);
    const hasMarks = code.source.marks !== undefined;
    // At its entry a function has no variables yet, so the run shows as being at the call.
    if (code.source.builtin || (hasMarks && offset === 0 && caller !== undefined)) continue;
    const hasVariables = hasMarks && offset > 0;
    const closure = hasVariables ? asEnvironment(registers[Register.Environment]) : undefined;
    const scope = hasVariables ? (asEnvironment(registers[scopeRegister(code)]) ?? closure) : undefined;
    found.push({
      code,
      offset,
      realm,
      scope,
      closure,
      hasVariables,
      awaits: frame.state === FrameState.Suspended,
      frame,
    });
  }
  return found;
}

/** The stack of a run that is not executing, if it has one that can go on. */
export const stackOf = ({ machine }: Engine, run: Run | undefined): Stack | undefined =>
  run?.phase === Phase.Running ? ((run.stack as Stack | undefined) ?? machine.stack) : undefined;

/** Where a run is that is not executing: its stack, or else what waits for its oldest call of the host, or for anything. */
export function activationsOfRun(engine: Engine, run: Run): Activation[] {
  const { waits } = run;
  const calls = waits === undefined ? [] : [...waits.answered.toArray(), ...waits.unanswered];
  const starts = calls.map(({ stack, promise }) => (stack as Stack | undefined)?.top ?? promise);
  for (const start of [stackOf(engine, run)?.top, ...starts]) {
    const found = activationsFrom(start);
    if (found.length > 0) return found;
  }
  if (!run.hasReturned) return [];
  const awaiting = awaitingFrames(engine);
  let longest: Activation[] = [];
  for (const frame of awaiting) {
    const found = activationsFrom(frame);
    for (const each of found) awaiting.delete(each.frame as Frame);
    if (found.length > longest.length) longest = found;
  }
  return longest;
}

/** Nothing links a timer or a plain promise to the run that waits for it, so this searches the heap. */
function awaitingFrames({ machine }: Engine): Set<Frame> {
  const cells = new Set<Cell>([machine]);
  const frames = new Set<Frame>();
  const tracer: Tracer = {
    value: (value) => void (typeof value === "object" && value !== null && cells.add(value)),
    values: (values) => values.forEach(tracer.value),
    code() {},
    weak() {},
  };
  for (const cell of cells) {
    cell.traceChildren(tracer);
    if (cell instanceof Frame && cell.state === FrameState.Suspended && cell.feedback.code.form === Form.Async)
      frames.add(cell);
  }
  machine.feedbackSeen = [];
  return frames;
}

/** Does the debugger's own work, on a budget of its own: neither an error nor a limit in it ends the run. */
export function aside<T>(engine: Engine, language: Language, work: () => T, limits?: RunLimits): T {
  const { scheduler, meter, machine, state, host } = engine;
  const unstopped = (): T => (host.debugger === undefined ? work() : host.debugger.withoutStops(work));
  if (!scheduler.isExecuting) return scheduler.withOwnBudget(language, unstopped, limits);
  const budget = new RunBudget(state.limitsOfRun(limits));
  meter.enter(budget);
  try {
    return scheduler.withRunBudget(language, () => machine.guarded(unstopped));
  } finally {
    meter.leave(budget);
  }
}

/** Throws a SourceError. The code sees the activation's variables, and keeps to itself those that it declares. */
export function compileIn({ code, realm: { meter }, scope }: Activation, text: string): Code {
  const source = makeSource(text, EVALUATION, writtenIn(code.source));
  const scopes = scopeDescriptions(meter, scope, meter);
  if (source.language === "apfl") return compileInScopes(source, scopes, meter);
  try {
    return onAnyStack(source, () => complete(compileEval(source, scopes, code.strict, meter, true)));
  } catch (error) {
    // The parser's own message would puzzle someone who has stopped in an async function.
    if (!(error instanceof SourceError) || !/^await\b/.test(text.slice(error.offset))) throw error;
    throw new SourceError("The debugger cannot await: no job runs while it evaluates", source, error.offset);
  }
}

export function compileAtTop(realm: Realm, text: string, language: SourceLanguage): Code {
  const source = makeSource(text, EVALUATION, language);
  const { kind, code } = compileSource(source, "repl", realm.meter, boundIn(realm));
  if (kind === "module") throw new SourceError("The debugger cannot evaluate an export", source, 0);
  return code;
}

/** A promise that the call rejects is the debugger's affair, and must not fail the run. */
export function callAside(realm: Realm, callee: Value, receiver: Value, args: Value[]): Value {
  const earlier = new Set(unhandledRejections(realm));
  try {
    return realm.runtime.call(callee, receiver, args);
  } finally {
    for (const promise of unhandledRejections(realm)) if (!earlier.has(promise)) noteHandled(realm, promise);
  }
}

export const runIn = (realm: Realm, code: Code, scope?: Environment): Value =>
  callAside(realm, makeFunction(realm, code, scope), undefined, []);
