// Runs one file of test262 as the suite's INTERPRETING.md asks, through the public API.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { compile, Sandbox, ScriptError } from "cordon";
import { SlicedSandbox, SteppedSandbox } from "../support/sliced-sandbox.mjs";
import { locate, metadataOf, readTest, suiteFolder } from "./suite.mjs";

const ASYNC_DONE = "Test262:AsyncTestComplete";
const ASYNC_FAILED = "Test262:AsyncTestFailure:";
const MEMORY = 2 ** 30;
const STEPS_PER_MILLISECOND = 10_000;

const harnessPrograms = new Map();

function harnessProgram(name) {
  if (!harnessPrograms.has(name)) {
    const source = readFileSync(join(suiteFolder, "harness", name), "utf8");
    harnessPrograms.set(name, compile(withoutValue(source), { filename: `harness/${name}`, mode: "script" }));
  }
  return harnessPrograms.get(name);
}

/** A script's last value would be copied to the host, which runs its getters and waits for it if it is a promise. */
const withoutValue = (source) => `${source}\n;void 0`;

/** Gives `{ failure }` with a message, or `{}` for a pass. */
export async function perform(path, settings) {
  const source = readTest(path);
  const metadata = metadataOf(source);
  const has = (flag) => metadata.flags.includes(flag);
  const variants = [];
  if (!has("onlyStrict")) variants.push({ label: "", source });
  if (!["noStrict", "module", "raw"].some(has))
    variants.push({ label: "(strict) ", source: `"use strict";\n${source}` });
  for (const variant of variants) {
    const failure = await failureOf({ ...metadata, path, source: variant.source }, settings).catch(describe);
    if (failure !== undefined) return { failure: variant.label + failure };
  }
  return {};
}

async function failureOf(test, settings) {
  if (!settings.sliced) return judge(test, await outcomeOf(test, Sandbox, settings));
  const straight = await outcomeOf(test, SteppedSandbox, settings);
  const failure = judge(test, straight);
  if (failure !== undefined || straight.phase === "parse") return failure;
  const sliced = await outcomeOf(test, SlicedSandbox, settings);
  const [expected, found] = [straight, sliced].map(({ error, output, steps }) => ({
    error: error && describe(error),
    output,
    steps,
  }));
  const key = Object.keys(expected).find((each) => !isDeepStrictEqual(expected[each], found[each]));
  return key && `sliced: ${key} is ${found[key]}, not ${expected[key]}`;
}

async function outcomeOf({ path, source, flags, includes, negative }, Kind, { tier, timeLimit }) {
  const isModule = flags.includes("module");
  const isRaw = flags.includes("raw");
  const output = [];
  let program;
  try {
    const text = isModule || isRaw || negative ? source : withoutValue(source);
    program = compile(text, { filename: path, mode: isModule ? "module" : "script" });
  } catch (error) {
    return { phase: "parse", error, output };
  }
  const options = {
    test262: true,
    tier,
    console: (_level, text) => output.push(text),
    modules: (specifier) => (existsSync(locate(specifier)) ? readFileSync(locate(specifier)) : undefined),
    onUnhandledRejection() {},
    limits: { time: timeLimit, wall: 2 * timeLimit, memory: MEMORY },
  };
  const box = Kind === Sandbox ? new Sandbox(options) : new Kind(options, STEPS_PER_MILLISECOND);
  const harness = isRaw ? [] : ["assert.js", "sta.js", ...(flags.includes("async") ? ["doneprintHandle.js"] : [])];
  for (const name of new Set([...harness, ...includes])) box.runSync(harnessProgram(name));
  try {
    await box.run(program);
    return { output, steps: box.usage.steps };
  } catch (error) {
    return { phase: "runtime", error, output, steps: box.usage.steps };
  }
}

function judge({ negative, flags }, { phase, error, output }) {
  if (negative) {
    // A test of resolution starts by throwing a string, which tells whether evaluation began.
    const isRightPhase = phase === (negative.phase === "parse" ? "parse" : "runtime");
    if (isRightPhase && typeOf(error) === negative.type) return undefined;
    return `expected a ${negative.type} at ${negative.phase}, found ${error ? `${describe(error)} at ${phase}` : "none"}`;
  }
  if (error) return describe(error);
  if (!flags.includes("async")) return undefined;
  const failure = output.find((line) => line.startsWith(ASYNC_FAILED));
  if (failure !== undefined) return failure.slice(ASYNC_FAILED.length);
  return output.includes(ASYNC_DONE) ? undefined : "$DONE was never called";
}

/** The harness's Test262Error is no Error, so it arrives as a plain object with nothing but a message. */
function typeOf(error) {
  if (!(error instanceof ScriptError)) return undefined;
  return error.kind === "Thrown" && typeof error.value?.message === "string" ? "Test262Error" : error.kind;
}

function describe(error) {
  if (!(error instanceof ScriptError)) {
    const origin = error?.cause ?? error;
    return `${error} ${
      origin?.stack
        ?.split("\n", 3)
        .slice(1)
        .join("")
        .replace(/\s+|file:\S*\//g, " ") ?? ""
    }`;
  }
  const type = typeOf(error);
  const frame = error.frames.find(({ filename }) => !filename?.startsWith("harness/"));
  return `${type}: ${type === "Test262Error" ? error.value.message : error.message}${frame ? ` (line ${frame.line})` : ""}`;
}
