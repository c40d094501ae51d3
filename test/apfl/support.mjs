import { Sandbox, ScriptError } from "cordon";

export const apfl = { language: "apfl" };

/** Runs a source in a new sandbox, and gives all that can be seen of the run. */
export function outcomeOf(source, options = {}) {
  const output = [];
  const limits = { time: Infinity, ...options.limits };
  const box = new Sandbox({ console: (_level, text) => output.push(text), seed: 1, ...options, limits });
  const outcome = { output };
  try {
    outcome.value = box.runSync(source, apfl);
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    outcome.error = { kind: error.kind, message: error.message, frames: error.frames };
  }
  return { ...outcome, steps: box.usage.steps };
}
