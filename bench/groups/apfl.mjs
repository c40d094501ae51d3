// Each program is there in apfl and in Lua, and runs once, parsing included. Both must print what the apfl one expects.

import { LUA, loadEngine } from "../engines/index.mjs";
import { limits } from "../engines/limits.mjs";
import { benchPath, check, expectationOf, programsIn, readText, timeOf, timeOfProcess } from "../support.mjs";

async function loadApfl(variant) {
  const { runSync } = await import("cordon");
  const { tierOf } = await import("../engines/cordon.mjs");
  return (source) => {
    const lines = [];
    runSync(source, { language: "apfl", limits, tier: tierOf(variant), console: (_level, line) => lines.push(line) });
    return lines.join("\n");
  };
}

const measureIn = (folder) => async (program, variant) => {
  const apflFile = benchPath(`programs/${folder}/${program}.apfl`);
  const luaFile = benchPath(`programs/${folder}/${program}.lua`);
  const expected = expectationOf(readText(apflFile));
  if (variant === "lua") return timeOfProcess(LUA, [luaFile], expected);
  if (variant === "command") {
    const flags = ["--max-steps", limits.steps, "--max-time", `${limits.time}ms`, "--max-memory", limits.memory];
    return timeOfProcess(process.execPath, [benchPath("../dist/apfl.cjs"), ...flags, apflFile], expected);
  }
  const isApfl = variant === "cordon" || variant === "interpreter";
  const run = await (isApfl ? loadApfl(variant) : loadEngine(variant));
  const source = readText(isApfl ? apflFile : luaFile);
  return timeOf(() => check(run(source), expected));
};

const programs = programsIn("apfl", ".apfl");
const measure = measureIn("apfl");

export const apfl = {
  name: "apfl",
  title: "apfl beside Lua 5.4, as a library and as a whole process of the command, in milliseconds",
  programs,
  variants: ["cordon", "command", "lua", "wasmoon"],
  ratios: [
    { label: "vs lua", of: "lua", to: "cordon" },
    { label: "command vs lua", of: "lua", to: "command" },
    { label: "vs wasmoon", of: "wasmoon", to: "cordon" },
  ],
  measure,
  targets: [
    { label: "Geometric mean", of: "vs lua", atLeast: 2.5 },
    { label: "The slowest", of: "vs lua", statistic: "least", atLeast: 1 },
    { label: "Counting the start of the process", of: "command vs lua", atLeast: 1.4 },
  ],
};

/** Lua changes its tables in place where these make new values, as a programmer in each language would. */
export const apflMixed = {
  name: "apfl-mixed",
  title: "apfl beside Lua 5.4 on programs that lean on its library, in milliseconds",
  programs: programsIn("apfl-mixed", ".apfl"),
  variants: ["cordon", "lua"],
  ratios: [{ label: "vs lua", of: "lua", to: "cordon" }],
  measure: measureIn("apfl-mixed"),
  targets: [{ label: "Geometric mean", of: "vs lua", atLeast: 1 }],
};

export const apflInterpreter = {
  name: "apfl-interpreter",
  title: "apfl without the jit beside Lua written in JavaScript, in milliseconds",
  programs,
  variants: ["interpreter", "fengari"],
  ratios: [{ label: "vs fengari", of: "fengari", to: "interpreter" }],
  measure,
  targets: [{ label: "Geometric mean", of: "vs fengari", atLeast: 4 }],
};
