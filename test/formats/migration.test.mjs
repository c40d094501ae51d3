// The route that the next version will take from this one, and what becomes of version 1's code.

import { describe, expect, test } from "vitest";
import { internals } from "../support/internals.mjs";
import { readCorpus } from "./corpus.mjs";

const { buildFromRecords, compile, Op, openStored, Program, readRecords, Sandbox, sizeAt, unseal, writeSnapshot } =
  internals;

/** Stores the sandbox, lets `migrate` change the plain records, and restores what they then describe. */
function migrated(box, migrate) {
  const { reader, codes } = openStored("snapshot", box.snapshot());
  const records = readRecords(reader, codes);
  migrate((kind) => records.filter((record) => record.kind === kind));
  return Sandbox.restore(writeSnapshot(buildFromRecords(records[0])[0]));
}

describe("a snapshot of the current version", () => {
  const box = new Sandbox({ timeZone: "Asia/Tokyo" });
  box.runSync("var date = new Date(1000), map = new Map([[date, [1, , 2n ** 5000n]]]), f = () => date.getTime()");

  test("is the same after a migration that changes nothing", () => {
    const [before, after] = [Sandbox.restore(box.snapshot()), migrated(box, () => {})];
    expect(after.usage).toEqual(before.usage);
    expect(after.runSync("[f(), map.get(date)]")).toEqual(before.runSync("[f(), map.get(date)]"));
  });

  test("can be changed by the names of its fields", () => {
    const changed = migrated(box, (ofKind) => {
      for (const { fields } of ofKind("Date")) fields.time *= 60;
    });
    expect(changed.runSync("f()")).toBe(60_000);
  });

  test("gets the default of a field that it lacks", () => {
    const changed = migrated(box, (ofKind) => delete ofKind("Sandbox")[0].fields.timeZone);
    expect([box, changed].map((each) => each.runSync("date.getHours()"))).toEqual([9, 0]);
  });

  test("is refused if it has a field that no migration has dealt with", () => {
    const addField = (ofKind) => Object.assign(ofKind("Date")[0].fields, { zone: "UTC" });
    expect(() => migrated(box, addField)).toThrow('no field "Date.zone"');
  });
});

describe("of version 1", () => {
  const { scripts } = readCorpus(new URL("version-1/corpus.br", import.meta.url));

  test("a program is compiled again from its source, in its mode", () => {
    for (const { path, program } of scripts) {
      const loaded = Program.fromBytes(program);
      const { reader, codes } = openStored("program", loaded.toBytes());
      const [mode] = [reader.text(), reader.text()];
      const fresh = compile(codes.read().source.text, { filename: path, ...(!path.endsWith(".apfl") && { mode }) });
      expect(unseal("program", program).version).toBe(1);
      expect(Buffer.compare(loaded.toBytes(), fresh.toBytes()), path).toBe(0);
    }
  });

  test("the code in a snapshot calls no live guest-language function", () => {
    const called = new Set();
    const noteCalls = ({ instructions, constants, functions }) => {
      for (let at = 0; at < instructions.length; at += sizeAt(instructions, at)) {
        if (instructions[at] === Op.CallIntrinsic) called.add(constants[~instructions[at + 2]]);
      }
      functions.forEach(noteCalls);
    };
    for (const { snapshot } of scripts.flatMap(({ stops }) => stops.slice(-1))) {
      for (const { code } of internals.readSnapshot(snapshot).cells) if (code) noteCalls(code);
    }
    const guestNames = [...called].filter((name) => internals.guestCode(name) !== undefined);
    expect(guestNames.length).toBeGreaterThan(10);
    expect(guestNames.filter((name) => !name.startsWith("v1/"))).toEqual([]);
  });
});
