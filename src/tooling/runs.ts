/** Ways to run a script that look at its guest value or at the run itself. */

import type { SourceLanguage } from "../bytecode/code.ts";
import { writtenIn } from "../bytecode/source.ts";
import { readSnapshot } from "../formats/index.ts";
import type { Value } from "../heap/cell.ts";
import { Halt } from "../heap/meter.ts";
import { textOf } from "../heap/strings.ts";
import { formatArguments } from "../javascript/builtins/console/format.ts";
import { displayText } from "../objects/apfl/repr.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { runAsync } from "../sandbox/drivers/async.ts";
import { advance } from "../sandbox/drivers/stepped.ts";
import { requireFree } from "../sandbox/drivers/sync.ts";
import { sourceTask } from "../sandbox/drivers/tasks.ts";
import type { Engine } from "../sandbox/engine.ts";
import type { Program } from "../sandbox/program/program.ts";
import { engineBehind, type Sandbox } from "../sandbox/sandbox.ts";
import type { RunState } from "../sandbox/types/advance-result.ts";
import type { AdvanceOptions, Limits, RunOptions } from "../sandbox/types/options.ts";
import type { Completion, Dialect } from "./dialects/dialect.ts";
import { localsOf } from "./frames.ts";
import { declareModuleVariables, withoutAddedExports } from "./module-variables.ts";
import { showValue } from "./values.ts";

export const realmOf = (sandbox: Sandbox): Realm => engineBehind(sandbox).realm;

/**
 * Like `run`, but gives what `present` makes of the guest value, under the run's limits. Unless `awaitsValue`, a
 * promise that the script only ends with is a value like any other.
 */
export async function runWith<Result>(
  sandbox: Sandbox,
  source: string | Program,
  options: RunOptions & { awaitsValue?: boolean },
  present: (realm: Realm, value: Value) => Result,
): Promise<Result> {
  const engine = engineBehind(sandbox);
  requireFree(engine, "run", true);
  const { begin } = sourceTask(source, options, options.awaitsValue ?? false);
  return runAsync(engine, { begin, present: ({ realm }, value) => present(realm, value) }, options);
}

/** Like `run`. If it `printsValue`, it gives the value as a line that `print` or `console.log` would write. */
export function runAndPrint(
  sandbox: Sandbox,
  source: string | Program,
  options: RunOptions,
  printsValue: boolean,
): Promise<string> {
  const textFor = (realm: Realm, value: Value): string =>
    options.language === "apfl"
      ? textOf(realm.meter, displayText(realm.meter, value))
      : formatArguments(realm, [value]);
  return runWith(sandbox, source, { ...options, awaitsValue: printsValue }, (realm, value) =>
    printsValue ? `${textFor(realm, value)}\n` : "",
  );
}

/**
 * Like `advance`, with the value as the REPL shows it, in colour. `poll` is called every few thousand steps, also where
 * the run cannot pause, and must leave the sandbox alone.
 */
export function advanceAndShow(
  sandbox: Sandbox,
  { steps = Infinity, step }: AdvanceOptions,
  poll: () => void,
): RunState<string | undefined> {
  const engine = engineBehind(sandbox);
  const signal = {
    get aborted() {
      poll();
      return false;
    },
  };
  if (engine.state.run !== undefined) engine.state.run.budget.signal = signal;
  const present = ({ realm, run }: Engine, value: Value) => showValue(realm, value, run.language, true);
  return advance(engine, steps, { present }, step) as RunState<string | undefined>;
}

export const limitsOf = (sandbox: Sandbox): Readonly<Required<Limits>> => engineBehind(sandbox).state.limits;

/** The live bytes at the latest census. After a run has reached its memory limit, that is its peak. */
export const lastCountedMemory = (sandbox: Sandbox): number => engineBehind(sandbox).meter.live;

/** Makes the variables of the module that was run top-level names. Its text must have come from `withVariablesExported`. */
export const keepModuleVariables = (sandbox: Sandbox): void => declareModuleVariables(realmOf(sandbox));

/** `line` is the text before the cursor. It also works while a run is paused. */
export function completeIn(sandbox: Sandbox, dialect: Dialect, line: string, frame?: number): Completion {
  const { scheduler, realm } = engineBehind(sandbox);
  const locals = frame === undefined ? new Map() : localsOf(sandbox, frame);
  return scheduler.withOwnBudget("javascript", () => dialect.complete(realm, line, locals));
}

/** The milliseconds that the run that `start` set up has executed, if it has a time limit. Undefined if there is no such run. */
export function timeOfStartedRun(sandbox: Sandbox): number | undefined {
  const budget = engineBehind(sandbox).state.run?.budget;
  return budget && budget.limits.time - budget.timeLeft;
}

/** For a `System`: ends the run with this error, which the script cannot catch. */
export function stopRun(reason: unknown): never {
  throw new Halt(undefined, reason);
}

/** The sources whose code a snapshot holds. */
export const sourcesIn = (snapshot: Uint8Array): { filename: string; text: string; language: SourceLanguage }[] =>
  readSnapshot(snapshot).sources.map((source) => ({
    filename: source.filename,
    text: withoutAddedExports(source.text),
    language: writtenIn(source),
  }));
