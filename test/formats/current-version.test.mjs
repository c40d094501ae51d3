// The corpus of the version that is being developed. `npm run fixtures` stores it again. See docs/formats.md.

import { describe, expect, test } from "vitest";
import { internals } from "../support/internals.mjs";
import { folderOf, readCorpus } from "./corpus.mjs";
import { resumeStop, runProgram } from "./resume-corpus.mjs";

const { cellKinds, FORMAT_VERSION, kindOfClass, openStored, readRecords, readSnapshot, writeSnapshot } = internals;
const { files, scripts } = readCorpus(new URL("corpus.br", folderOf(FORMAT_VERSION)));
const snapshots = scripts.flatMap(({ stops }) => stops.map(({ snapshot }) => snapshot));

describe.each(["interpreter", "compiled"])("on tier %s", (tier) => {
  for (const script of scripts) {
    test(script.path, () => {
      runProgram(files, script, tier);
      for (const index of script.stops.keys()) {
        resumeStop(files, script, index, tier, (box) => (tier === "compiled" ? box.fork() : box));
      }
    });
  }
});

test("it holds every kind of cell", () => {
  const records = snapshots.flatMap((snapshot) => {
    const { reader, codes } = openStored("snapshot", snapshot);
    return readRecords(reader, codes);
  });
  const held = new Set(records.map(({ kind }) => kind));
  expect([...cellKinds.keys()].filter((kind) => !held.has(kind))).toEqual([]);
});

test("a kind's own way of writing gives the bytes that its fields would", () => {
  const roots = snapshots.map((snapshot) => readSnapshot(snapshot).cells[0]);
  const written = () => Buffer.concat(roots.map((root) => writeSnapshot(root)));
  const quickly = written();
  const hooks = [...cellKinds.values()].filter(({ write }) => write).map((kind) => [kind, kind.write]);
  expect(hooks).not.toEqual([]);
  for (const [kind] of hooks) kind.write = undefined;
  try {
    expect(written().equals(quickly)).toBe(true);
  } finally {
    for (const [kind, write] of hooks) kind.write = write;
  }
});

/** The census reaches these by another way, or leaves them out on purpose. */
const TRACED_OTHERWISE = /^(Object\.values|Sandbox\.|LongString\.left)/;

test("the census sees each cell that a field holds, so nothing stored goes uncounted", () => {
  const untraced = new Set();
  for (const cell of snapshots.flatMap((snapshot) => readSnapshot(snapshot).cells)) {
    const traced = new Set();
    let isWeak = false;
    const value = (slot) => traced.add(slot);
    const weak = () => {
      isWeak = true;
    };
    cell.traceChildren({ value, values: (slots) => slots.forEach(value), code() {}, weak });
    const { name: kind, fields = [] } = kindOfClass(cell.constructor) ?? {};
    for (const { name, type, get } of isWeak ? [] : fields) {
      const check = (slot) => {
        if (slot?.mark !== undefined && !traced.has(slot)) untraced.add(`${kind}.${name}`);
        return slot;
      };
      type.copy({ value: check }, get(cell));
    }
  }
  expect([...untraced].filter((name) => !TRACED_OTHERWISE.test(name))).toEqual([]);
});
