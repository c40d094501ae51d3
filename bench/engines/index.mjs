// The engines behind one interface. Each is imported only by the process that measures it.
//
// A JavaScript engine is a function of `{ globals, isolated }` that gives a sandbox with `run(source)`, `call(name,
// argument)` and `dispose()`. `run` finishes the pending jobs, and gives the last value or a promise's outcome.

import { spawnSync } from "node:child_process";
import { packagePath } from "../support.mjs";

export const LUA = "lua5.4";

const PACKAGES = {
  quickjs: "quickjs-emscripten",
  wasmoon: "wasmoon",
  fengari: "fengari",
  run: "run",
  "quickjs-wasi": "quickjs-wasi",
};

/** Undefined if the variant can be measured. */
export function whyMissing(variant) {
  if (variant === "earlier") return process.env.EARLIER ? undefined : "EARLIER does not name another built checkout";
  if (variant === "lua") return spawnSync(LUA, ["-v"]).error && `the command ${LUA} is not installed`;
  try {
    if (variant in PACKAGES) packagePath(PACKAGES[variant]);
    return undefined;
  } catch {
    return `the package ${PACKAGES[variant]} is not installed`;
  }
}

export async function loadEngine(variant) {
  const { load } = await import(`./${variant === "interpreter" ? "cordon" : variant}.mjs`);
  return load(variant);
}

/** The columns and ratios of a group that compares Cordon with QuickJS, and with V8 as the ceiling. */
export const besideQuickJs = {
  variants: ["cordon", "quickjs", "v8"],
  ratios: [
    { label: "vs quickjs", of: "quickjs", to: "cordon" },
    { label: "vs v8", of: "v8", to: "cordon" },
  ],
};

/** The same for a group that measures the interpreter alone. */
export const interpreterBesideQuickJs = {
  variants: ["interpreter", "quickjs"],
  ratios: [{ label: "vs quickjs", of: "quickjs", to: "interpreter" }],
};
