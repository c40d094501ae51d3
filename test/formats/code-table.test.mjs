// A process remembers the code of its latest snapshots. Nothing but the time may show that.

import { expect, test } from "vitest";
import { internals } from "../support/internals.mjs";

const { engineBehind, FormatError, Op, readSnapshot, Sandbox, seal, unseal } = internals;

function snapshotOf(...sources) {
  const box = new Sandbox();
  for (const source of sources) box.runSync(source);
  return box.snapshot();
}

const codesIn = (bytes) => readSnapshot(bytes).cells.flatMap(({ code }) => code ?? []);

test("the same bytes give the same functions, and other bytes of that length give their own", () => {
  const [first, second] = [1, 2].map((n) => snapshotOf(`function f() { return ${n} }`));
  expect(codesIn(first.slice())[0]).toBe(codesIn(first)[0]);
  expect(second.length).toBe(first.length);
  expect([first, second, first].map((bytes) => Sandbox.restore(bytes).callSync("f"))).toEqual([1, 2, 1]);
});

test("a sandbox with `compileCache: false` neither takes remembered code nor leaves its own", () => {
  const bytes = snapshotOf("function secret() {}");
  const sourceIn = (options) => {
    const box = Sandbox.restore(bytes, options);
    return engineBehind(box).realm.global.shape.dictionary.properties.get("secret").value.payload.code.source;
  };
  const [first, shared, again, second] = [false, true, true, false].map((compileCache) => sourceIn({ compileCache }));
  expect(again).toBe(shared);
  expect(new Set([first, shared, second]).size).toBe(3);
});

test("code that has been verified does not vouch for a changed copy, even one in the same buffer", () => {
  const bytes = snapshotOf("function f(a) { return a * 3 }");
  const [{ instructions }] = codesIn(bytes);
  const { body } = unseal("snapshot", bytes);
  const at = Buffer.from(body).indexOf(Buffer.of(instructions.length, 2 * Op.Enter, 2 * instructions[1]));
  expect(at).toBeGreaterThan(0);
  body[at + 2] = 0;
  const restore = () => Sandbox.restore(seal("snapshot", body));
  expect(restore).toThrow("a safepoint's charge is out of range");
  expect(restore).toThrow(FormatError);
});

test("two sources with the same text stay two", () => {
  const box = new Sandbox();
  for (let i = 0; i < 2; i++) box.runSync(`(globalThis.kept ??= []).push(eval("() => '${"x".repeat(5000)}'"))`);
  const bytes = box.snapshot();
  for (let i = 0; i < 2; i++) expect(Sandbox.restore(bytes).usage.memory).toBe(box.fork().usage.memory);
});

test("a function that has died is not stored again", () => {
  const box = Sandbox.restore(snapshotOf(`var small = () => 1, large = (a) => ${"a * 2 + ".repeat(500)}1; 0`));
  const before = box.snapshot().length;
  box.runSync("large = undefined");
  expect(box.snapshot().length).toBeLessThan(before - 2000);
  expect(Sandbox.restore(box.snapshot()).callSync("small")).toBe(1);
});

test("a snapshot may have more sources than the process remembers", () => {
  const bytes = snapshotOf("var all = Array.from({ length: 600 }, (_, i) => Function('return ' + i)); 0");
  const again = Sandbox.restore(Sandbox.restore(bytes).snapshot());
  expect(again.runSync("all.reduce((sum, each) => sum + each(), 0)")).toBe(179_700);
});

test("the modules of a library that have not loaded survive several snapshots", () => {
  let bytes = snapshotOf("new URLSearchParams('a=1').size");
  for (let i = 0; i < 2; i++) bytes = Sandbox.restore(bytes).snapshot();
  expect(Sandbox.restore(bytes).runSync("new URL('http://bücher.example').host")).toBe("xn--bcher-kva.example");
});
