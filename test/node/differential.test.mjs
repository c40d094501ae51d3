// Each module is given the same random calls on Node and in a sandbox, and must give the same results and errors.

import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runSync } from "cordon";
import { node } from "cordon/node";
import { expect, onTestFinished, test } from "vitest";
import { isModelNode } from "../console/support.mjs";
import { TRIALS } from "./trials.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 30);

function record(trial, require, folder, rounds) {
  let state = 13;
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const pick = (list) => list[below(list.length)];
  const text = (pieces, most) => Array.from({ length: below(most + 1) }, () => pick(pieces)).join("");
  const notes = [];
  const note = (label, work) => {
    try {
      notes.push(`${label} gives ${require("node:util").inspect(work(), { depth: 5 })}`);
    } catch (error) {
      notes.push(`${label} throws ${error.name} ${error.code} ${error.errno} ${error.message}`);
    }
  };
  for (let round = 0; round < rounds; round++) trial({ require, below, pick, text, note, folder });
  return notes;
}

// Messages differ between Node's releases, and the codes of files between systems.
test.runIf(isModelNode && process.platform === "linux").for(Object.keys(TRIALS))("%s", { timeout: 120_000 }, (name) => {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "cordon-")));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const source = `(${record})(({ ${TRIALS[name]} }).${name}, require, ${JSON.stringify(folder)}, ${ROUNDS})`;
  const expected = new Function("require", `return ${source}`)(createRequire(import.meta.url));
  const actual = runSync(source, { libraries: [node()], limits: { time: 100_000 } });
  expect(actual).toHaveLength(expected.length);
  const differences = expected.flatMap((line, index) => (line === actual[index] ? [] : [[line, actual[index]]]));
  expect(differences.slice(0, 5)).toEqual([]);
});
