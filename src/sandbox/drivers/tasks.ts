/** The things that a run can be for. */

import { Form } from "../../bytecode/code.ts";
import { noteMainScript } from "../../javascript/builtins/node-services.ts";
import { usesCommonJs } from "../../runtime/libraries/modules.ts";
import { fileOf } from "../../runtime/modules/specifiers.ts";
import type { Engine } from "../engine.ts";
import { compileFor, entryOf, withMarks } from "../program/compile.ts";
import { compiledOf, Program } from "../program/program.ts";
import type { Task } from "../scheduler/run-loop.ts";
import type { Callee } from "../state/context.ts";
import type { SourceOptions } from "../types/options.ts";
import { wrongValue } from "../types/validation.ts";

/** Unless `awaitsValue`, the run does not wait for a promise that the script only ends with. */
export function sourceTask(source: string | Program, options: SourceOptions, awaitsValue = true): Task {
  if (typeof source !== "string" && !(source instanceof Program)) {
    throw wrongValue("The source", "a string or a Program", source);
  }
  if (typeof source !== "string" && (options.language ?? source.language) !== source.language) {
    throw wrongValue("The option language", `"${source.language}", as the program was compiled`, options.language);
  }
  return {
    begin(engine) {
      const { machine, realm, run } = engine;
      const { debugger: hooks } = engine.host;
      let compiled = typeof source === "string" ? compileFor(realm, source, options) : compiledOf(source);
      if (hooks !== undefined && typeof source !== "string") compiled = withMarks(realm, compiled);
      hooks?.notice(compiled.code.source);
      if (compiled.wasStored) engine.hasStoredParts = true;
      run.language = compiled.code.source.language;
      run.awaitsValue = awaitsValue || compiled.kind === "module" || compiled.code.form === Form.Async;
      if (usesCommonJs(realm)) noteMainScript(realm, fileOf(compiled.code.source.filename));
      machine.begin(entryOf(realm, compiled), undefined, []);
    },
  };
}

/** `find` runs under the run's limits, as it may meet a getter. */
export const callTask = (find: (engine: Engine) => Callee, args: readonly unknown[]): Task => ({
  begin(engine) {
    const { value, language, receiver } = find(engine);
    engine.run.language = language;
    engine.run.isCall = true;
    engine.machine.begin(value, receiver, engine.border.argumentsToGuest(args, language));
  },
});

/** Copies the arguments now, as the host may change them before the call has its turn. They cost its steps even so. */
export function queuedCallTask(engine: Engine, find: (engine: Engine) => Callee, args: readonly unknown[]): Task {
  const { border, meter, machine } = engine;
  const { copies, steps } = engine.scheduler.withOwnBudget("javascript", () => ({
    copies: border.argumentsToGuest(args, "javascript"),
    steps: meter.steps,
  }));
  return {
    begin() {
      const { value, language, receiver } = find(engine);
      engine.run.language = language;
      engine.run.isCall = true;
      meter.charge(steps);
      machine.begin(
        value,
        receiver,
        language === "apfl" ? border.argumentsAcross(copies, "javascript", "apfl") : copies,
      );
    },
  };
}
