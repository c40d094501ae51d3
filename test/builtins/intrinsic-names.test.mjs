// Bytecode and the tables of built-ins refer to each other by name, which no type checker sees.

import { expect, test } from "vitest";
import { internals } from "../support/internals.mjs";

const { Op, sizeAt, decodeEmbedded, guestFunctions, symbols } = internals;
const { guestCode, objectDefinitions, operations, catalogue } = internals;

const withNested = (code) => [code, ...code.functions.flatMap(withNested)];

/** The uses of an opcode in the guest-language built-ins, each with its name and, for a call, a constant first argument. */
function* usesOf(op) {
  for (const [owner, encoded] of Object.entries(guestFunctions)) {
    for (const { instructions, constants } of withNested(decodeEmbedded(encoded))) {
      for (let at = 0; at < instructions.length; at += sizeAt(instructions, at)) {
        if (instructions[at] !== op) continue;
        yield { owner, name: constants[~instructions[at + 2]], argument: constants[~instructions[at + 5]] };
      }
    }
  }
}

function isIntrinsic(name) {
  if (name.startsWith("@@")) return name.slice(2) in symbols;
  if (objectDefinitions.get(name) || guestCode(name)) return true;
  const [, owner, key] = /^(.*)\.([^#]*)/.exec(name) ?? [];
  return objectDefinitions.get(owner)?.().members[key] !== undefined;
}

const lacking = (uses, exists) => [
  ...new Set(uses.filter((use) => !exists(use)).map((use) => Object.values(use).join(" "))),
];

test("whatever a guest-language built-in calls exists", () => {
  const calls = [...usesOf(Op.CallIntrinsic)].map(({ owner, name }) => ({ owner, name }));
  expect(calls.length).toBeGreaterThan(0);
  expect(lacking(calls, ({ name }) => operations.get(name) || guestCode(name))).toEqual([]);
});

test("whatever it reads exists", () => {
  const reads = [...usesOf(Op.GetIntrinsic)].map(({ owner, name }) => ({ owner, name }));
  expect(lacking(reads, ({ name }) => isIntrinsic(name))).toEqual([]);
});

test("its error messages exist", () => {
  const errors = [...usesOf(Op.CallIntrinsic)].filter(
    ({ name, argument }) => /^(type|range|syntax|reference)Error$/.test(name) && argument !== undefined,
  );
  expect(lacking(errors, ({ argument }) => catalogue.get(argument))).toEqual([]);
});

test("whatever the tables of built-ins name exists", () => {
  const names = objectDefinitions.names().flatMap((owner) => {
    const { parent, body, members } = objectDefinitions.get(owner)();
    const parts = Object.values(members).flatMap((member) => [
      member.body,
      member.getter,
      member.setter,
      member.target,
    ]);
    return [parent, body, ...parts].filter((name) => typeof name === "string").map((name) => ({ owner, name }));
  });
  expect(lacking(names, ({ name }) => isIntrinsic(name))).toEqual([]);
});

test("no operation has the name of a guest-language function", () => {
  expect(operations.names().filter((name) => Object.hasOwn(guestFunctions, name))).toEqual([]);
});
