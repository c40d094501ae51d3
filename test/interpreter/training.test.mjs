// V8 discards the loop's optimised code at any operation that it has not seen, so the exercise must leave none out.

import { Session } from "node:inspector/promises";
import { runInThisContext } from "node:vm";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { esbuildOptions } from "../../scripts/build/esbuild-options.mjs";

const contents = `
  import "./src/machine/machine.ts";
  export { exercise } from "./src/machine/interpreter/exercise.ts";`;

/** V8 keeps no feedback for a jump, or for a constant or variable by itself. */
const WITHOUT_FEEDBACK = /^(?:break fast|break test|continue frames|continue|else|void 0|""|value|[\s;:?{}])*$/;

test("the exercise runs every operation of the interpreter's loop", async () => {
  const stdin = { contents, resolveDir: esbuildOptions.absWorkingDir };
  const { outputFiles } = await build({ ...esbuildOptions, format: "iife", globalName: "parts", stdin });
  const text = `(() => {${outputFiles[0].text}; return parts; })()`;
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
  runInThisContext(text, { filename: "machine.js" }).exercise();
  const { result } = await session.post("Profiler.takePreciseCoverage");
  session.disconnect();

  const { functions } = result.find(({ url }) => url === "machine.js");
  const { ranges } = functions.find(({ functionName }) => functionName === "runFrames");
  const missed = ranges
    .filter(({ count }) => count === 0)
    .map((range) => text.slice(range.startOffset, range.endOffset));
  expect(ranges.length).toBeGreaterThan(100);
  expect(missed.filter((part) => !WITHOUT_FEEDBACK.test(part))).toEqual([]);
});
