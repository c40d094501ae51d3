// The corpus of version 1 protects only what it holds, so it must hold everything.

import { expect, test } from "vitest";
import { internals } from "../support/internals.mjs";
import { readCorpus } from "./corpus.mjs";
import { readSchema } from "./schema.mjs";

const { layoutsOfVersion1, Op, openStored, releases, sizeAt } = internals;
const [release] = releases;
const { scripts } = readCorpus(new URL("version-1/corpus.br", import.meta.url));

const found = new Set();

function noteCode({ instructions, constants, functions }) {
  for (let at = 0; at < instructions.length; at += sizeAt(instructions, at)) {
    found.add(`opcode ${instructions[at]}`);
    if (instructions[at] === Op.CallIntrinsic) found.add(`call ${constants[~instructions[at + 2]].replace("v1/", "")}`);
  }
  functions.forEach(noteCode);
}

for (const { snapshot } of scripts.flatMap(({ stops }) => stops)) {
  const { reader, codes } = openStored("snapshot", snapshot);
  for (const { kind, fields } of release.readRecords(reader, codes)) {
    found.add(`cell ${kind}`);
    if (kind === "Object") found.add(`object ${fields.name}`);
    if (kind === "Realm") for (const name of fields.states.filter((_, i) => i % 2 === 0)) found.add(`state ${name}`);
    if (kind === "Routine" && fields.code === undefined) found.add(`closure ${fields.native}`);
    else if (kind === "Routine") noteCode(fields.code.code);
    if (kind === "Frame") {
      const { name, source } = fields.executable.fields.code.code;
      if (source.builtin) found.add(`frame ${source.language} ${name}`);
    }
  }
}

const lacking = (wanted) => wanted.filter((name) => !found.has(name));
const inSchema = (pattern) => readSchema(1).flatMap((line) => line.match(pattern)?.[1] ?? []);

test("it holds every opcode", () => {
  expect(lacking(inSchema(/^opcode \w+ = (\d+)/).map((number) => `opcode ${number}`))).toEqual([]);
});

test("it holds every kind of cell, kind of object, state of a realm and native closure", () => {
  const cells = Object.keys(layoutsOfVersion1()).map((kind) => `cell ${kind}`);
  expect(lacking([...cells, ...inSchema(/^((?:object|state|closure) [^#]*[^ #])/)])).toEqual([]);
});

test("it holds a frame of every guest-language built-in that can run", () => {
  const codes = Object.keys(release.guestCode()).map((name) => internals.guestCode(`v1/${name}`));
  const frames = codes.map(({ name, source }) => `frame ${source.language} ${name}`);
  expect(lacking(frames)).toEqual(["frame javascript placeMarker"]);
});

test("its code calls every operation that the release's compilers emit", () => {
  // apfl's compiler turns these built-ins into instructions, and nothing calls the last.
  const inlined = ["**", "++", "--", "is-bool", "is-function", "is-nil", "is-number", "is-string", "raise"];
  const unused = [...inlined.map((name) => `call apfl.${name}`), "call referenceError"];
  expect(lacking(inSchema(/^operation (.*)\/\d/).map((name) => `call ${name}`))).toEqual(unused);
});
