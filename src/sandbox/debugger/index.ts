/** The debugger as the host uses it. */

import type { Code } from "../../bytecode/code.ts";
import { SourceError } from "../../bytecode/source.ts";
import type { Cell, Value } from "../../heap/cell.ts";
import { apflError } from "../../objects/apfl/errors.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import { Executable } from "../../objects/js/kinds/executable.ts";
import type { Engine } from "../engine.ts";
import { disposedError } from "../state/context.ts";
import type { Completion, Debugger, EvaluateOptions } from "../types/debugging.ts";
import type { Frame } from "../types/errors.ts";
import type { Language } from "../types/options.ts";
import { checkEvaluateOptions, checkListener, wrongValue } from "../types/validation.ts";
import { type Activation, activationsOfRun, aside, callAside, compileAtTop, compileIn, runIn } from "./activations.ts";
import { viewsOf } from "./breakpoints.ts";
import { Controller } from "./controller.ts";
import { copyOf, ValueMirror } from "./mirror.ts";
import { debugFrame, frameOf, scopesOf, variablesOf } from "./scopes.ts";

/** Follows the option `debug`. `cells` are those of a snapshot or a fork, which may have a debugger already. */
export function setUpDebugger(engine: Engine, cells: readonly Cell[] = []): void {
  const { state, host, settings } = engine;
  const kept = state.debugger instanceof Controller ? state.debugger : undefined;
  const controller = (settings.debug ?? kept !== undefined) ? (kept ?? new Controller()) : undefined;
  state.debugger = host.debugger = controller;
  if (controller === undefined) return;
  controller.engine = engine;
  for (const cell of cells)
    if (cell instanceof Executable && cell.code !== undefined) controller.notice(cell.code.source);
}

export function controllerOf({ host, scheduler }: Engine, action: string): Controller {
  if (scheduler.isDisposed) throw disposedError();
  if (host.debugger === undefined) throw new Error(`Cannot ${action} without the sandbox's option debug: true`);
  return host.debugger as Controller;
}

function activationsOf(engine: Engine): Activation[] {
  const { host, scheduler } = engine;
  const atEvent = (host.debugger as Controller | undefined)?.activations;
  if (atEvent !== undefined) return atEvent;
  if (scheduler.isExecuting)
    throw new Error("Cannot look at frames inside a host function: withContext gives its caller");
  const run = scheduler.runInProgress;
  return run === undefined ? [] : activationsOfRun(engine, run);
}

/** Undefined for frame 0 where there is none. */
function activationAt(engine: Engine, index: number): Activation | undefined {
  if (!Number.isInteger(index)) throw wrongValue("The frame", "an index into frames()", index);
  const all = activationsOf(engine);
  if (index !== 0 && all[index] === undefined)
    throw new RangeError(`There is no frame ${index}: there are ${all.length}`);
  return all[index];
}

export const framesOf = (engine: Engine): Frame[] => activationsOf(engine).map(frameOf);

export function variablesAt(engine: Engine, index: number): Record<string, unknown> {
  const activation = activationAt(engine, index);
  return activation?.hasVariables ? variablesOf(engine, activation) : {};
}

type Present<T> = (language: Language, evaluate: () => Value) => T;

function evaluate<T>(
  engine: Engine,
  text: string,
  { frame, language, limits }: EvaluateOptions,
  present: Present<T>,
): T {
  if (typeof text !== "string") throw wrongValue("The expression", "a string", text);
  const activation = frame === undefined ? undefined : activationAt(engine, frame);
  if (activation?.hasVariables === false) {
    const why = activation.code.source.marks ? "that call is not under way" : "it was loaded without debug: true";
    throw new Error(`Cannot evaluate in ${frameOf(activation).filename}: ${why}`);
  }
  const written = activation?.code.source.language ?? language ?? "javascript";
  const own = written === "apfl" ? written : "javascript";
  const realm = activation?.realm ?? engine.realm;
  const compile = (): Code => (activation ? compileIn(activation, text) : compileAtTop(realm, text, written));
  return aside(engine, own, () => present(own, () => runIn(realm, compile(), activation?.scope)), limits);
}

export const evaluateAt = (engine: Engine, text: string, frame: number): unknown =>
  evaluate(engine, text, { frame, language: engine.scheduler.runInProgress?.language }, (language, work) =>
    copyOf(engine, work(), language),
  );

function completionOf(engine: Engine, language: Language, work: () => Value): Completion {
  try {
    return { value: new ValueMirror(engine, work(), language) };
  } catch (error) {
    let thrown = error;
    if (error instanceof SourceError) {
      const { message } = error;
      thrown =
        language === "apfl" ? apflError(engine.meter, "syntax-error", message) : engine.realm.syntaxError(message);
    }
    if (!(thrown instanceof Thrown)) throw error;
    return { thrown: new ValueMirror(engine, thrown.value, language) };
  }
}

export function debuggerOf(engine: Engine): Debugger {
  const controller = (): Controller => controllerOf(engine, "use the debugger");
  /** What the script has printed meanwhile is not left waiting for its next statement. */
  const told = (completion: Completion): Completion => {
    controller().tellNews();
    return completion;
  };
  return {
    get stop() {
      return controller().stop;
    },
    get errorStops() {
      return controller().errorStops;
    },
    attach(listener) {
      const own = controller();
      if (own.listener !== undefined) throw new Error("A listener is attached already: detach that first");
      own.listener = checkListener(listener);
      return () => {
        if (own.listener === listener) own.listener = undefined;
      };
    },
    pause() {
      controller().requested = "pause";
    },
    breakpoints: (filename) => controller().breakpoints.get(filename),
    sources: () => controller().breakpoints.sources.flatMap(viewsOf),
    frames: () => activationsOf(controller().engine).map((activation) => debugFrame(engine, activation)),
    scopes: (language) =>
      scopesOf(controller().engine, { realm: engine.realm }, language === "apfl" ? language : "javascript"),
    evaluate: (text, options) =>
      told(
        evaluate(controller().engine, text, checkEvaluateOptions(options), (language, work) =>
          completionOf(engine, language, work),
        ),
      ),
    call(callee, receiver, args = [], options = undefined) {
      if (!(callee instanceof ValueMirror)) throw wrongValue("The function", "a mirror", callee);
      if (!Array.isArray(args)) throw wrongValue("The arguments", "an array", args);
      const [target, language] = callee.reveal(engine);
      const toGuest = (value: unknown): Value =>
        value instanceof ValueMirror ? value.reveal(engine)[0] : engine.border.toGuest(value, language, "An argument");
      const call = (): Value =>
        callAside(engine.realm, target, language === "apfl" ? undefined : toGuest(receiver), args.map(toGuest));
      return told(
        aside(engine, language, () => completionOf(engine, language, call), checkEvaluateOptions(options).limits),
      );
    },
  };
}
