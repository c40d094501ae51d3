import { Sandbox } from "cordon";
import { expect, test } from "vitest";

/** Writes random data in every way that `JSON.stringify` has. It runs on the host too, which is the reference. */
function writeAll(seed) {
  let state = seed;
  const below = (bound) => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
  const pick = (list) => list[below(list.length)];
  const letters = [...'ab "\\/\n\t\b\f\r\0\x1f\x7f\x80é\u07ff\u0800€\ufeff\uffff😀\u{10ffff}', "\ud800", "\udfff"];
  const text = () => {
    const length = pick([0, 1, 3, 8, 20, 255, 256, 257]);
    const all = below(3) === 0 ? pick(letters).repeat(length) : Array.from({ length }, () => pick(letters)).join("");
    return all.slice(0, length);
  };
  const key = () => pick([text, () => below(5), () => "id", () => "name"])();
  const leaves = [
    text,
    () => pick([0, -0, 1.5, -state, 1e21, 5e-324, NaN, Infinity]),
    () => pick([true, false, null, undefined, Symbol.iterator, below]),
    () => new Date(pick([0, state * 1e3, -state * 1e6, 8.64e15, -62198755200000, NaN])),
    () => Object.assign(new Date(0), { toISOString: () => JSON.stringify(["inner"]) }),
    () => Object(pick([1, "é", true])),
  ];
  const make = (depth) => {
    if (depth === 0 || below(4) === 0) return pick(leaves)();
    const members = Array.from({ length: below(6) }, () => make(depth - 1));
    const container = below(2) === 0 ? members : Object.fromEntries(members.map((member) => [key(), member]));
    const noPrototype = (object) => Object.setPrototypeOf(object, null);
    return pick([Object, Object, Object.freeze, noPrototype, (object) => new Proxy(object, {})])(container);
  };
  return Array.from({ length: 40 }, () => {
    const replacer = pick([null, null, (_, value) => value, ["id", 1, "name"]]);
    return JSON.stringify([make(4)], replacer, pick([0, 0, 2, "\ufeff", "123456789😀"]));
  });
}

test("JSON.stringify agrees with the host's on random data", () => {
  const box = new Sandbox({ limits: { time: Infinity } });
  box.runSync(`var writeAll = ${writeAll}; 0`);
  for (let seed = 1; seed <= 4; seed++) expect(box.callSync("writeAll", seed)).toEqual(writeAll(seed));
});

test("JSON.stringify indents beyond the length of a short string", () => {
  const write = () => JSON.stringify(JSON.parse(`${"[".repeat(40)}1${"]".repeat(40)}`), null, 10);
  expect(new Sandbox().runSync(`(${write})()`)).toBe(write());
});

test.each([
  ["toJSON", "'mine'", '["mine"]'],
  ["toISOString", "'mine'", '["mine"]'],
  ["valueOf", "NaN", "[null]"],
])("JSON.stringify calls a script's Date.prototype.%s", (name, result, expected) => {
  const script = `JSON.stringify([new Date(0)]); Date.prototype.${name} = () => ${result}; JSON.stringify([new Date(0)])`;
  expect(new Sandbox().runSync(script)).toBe(expected);
});
