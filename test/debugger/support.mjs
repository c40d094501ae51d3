import { Sandbox } from "cordon";

export const lines = (...texts) => texts.join("\n");

/** A sandbox with a run that has been set up. What it prints is in `box.output`. */
export function started(source, { filename = "main.js", sourceMap, mode, ...options } = {}) {
  const output = [];
  const box = new Sandbox({ debug: true, console: (_level, text) => output.push(text), ...options });
  box.start(source, typeof source === "string" ? { filename, sourceMap, mode } : {});
  return Object.assign(box, { output });
}

/** The same, at its first stop. */
export function stopped(source, options) {
  const box = started(source, options);
  const state = box.advance();
  if (state.status !== "stopped") throw new Error(`The run is ${state.status}`);
  return box;
}

/** Such as `"f:2 < :5"`. */
export const where = (box) =>
  box
    .frames()
    .map(({ name, line }) => `${name}:${line}`)
    .join(" < ");

/** Advances to the end, with a step or none, and gives what `look` says at each stop. */
export function stops(box, step, look = where) {
  const seen = [];
  for (let state = box.advance({ step }); state.status !== "done"; state = box.advance({ step })) {
    if (state.status !== "stopped") throw new Error(`The run is ${state.status}`);
    seen.push(look(box, state));
  }
  return seen;
}

export const lineOf = (box) => box.frames()[0].line;
