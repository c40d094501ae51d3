import { Sandbox } from "cordon";
import fc from "fast-check";
import { expect, test } from "vitest";
import { apfl } from "./support.mjs";

const runs = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 1000) };

const box = new Sandbox();
box.runSync(
  `json := import 'json
  again := { text indent -> try { json.stringify (json.parse text) indent } { 'value-error:_ -> nil } }`,
  apfl,
);

/** Null for a text that is not JSON, or that holds a number too large to write. */
function hostText(text) {
  let isWritable = true;
  const check = (_key, value) => {
    isWritable &&= value !== Infinity && value !== -Infinity;
    return value;
  };
  try {
    const written = JSON.stringify(JSON.parse(text), check);
    return isWritable ? written : null;
  } catch {
    return null;
  }
}

test("JSON is read and written as the host does", () => {
  const property = fc.property(fc.jsonValue({ stringUnit: "binary" }), fc.nat(3), (value, indent) => {
    expect(box.callSync("again", JSON.stringify(value, null, 1), indent)).toBe(JSON.stringify(value, null, indent));
  });
  fc.assert(property, runs);
});

test("damaged JSON is refused exactly when the host refuses it", () => {
  const piece = fc.constantFrom(...'[]{},:"\\ -+.e01tu\n\t\x01\xa0', "", "null");
  const property = fc.property(fc.json(), fc.nat(), fc.nat(2), piece, (json, place, removed, inserted) => {
    const at = place % json.length;
    const text = json.slice(0, at) + inserted + json.slice(at + removed);
    const ours = box.callSync("again", text, 0);
    expect(ours === null ? null : JSON.stringify(JSON.parse(ours))).toBe(hostText(text));
  });
  fc.assert(property, runs);
});
