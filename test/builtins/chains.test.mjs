import { runSync } from "cordon";
import { describe, expect, test } from "vitest";

const chain = (start, wrap) => `let last = ${start}; for (let i = 0; i < 100000; i++) last = ${wrap};`;

describe.each(["interpreter", "compiled"])("a chain of 100,000, on the %s tier", (tier) => {
  const run = (source) => runSync(source, { tier, limits: { time: Infinity } });

  test("of proxies without traps works", () => {
    const source = `${chain("function (n) { return [n]; }", "new Proxy(last, {})")}
      last.x = 1;
      [last.x, "x" in last, Object.keys(last), delete last.x, last(2), new last(3), Array.isArray(last)]`;
    expect(run(source)).toEqual([1, true, ["x"], true, [2], [3], false]);
  });

  test("of proxies as handlers works", () => {
    expect(run(`${chain("{}", "new Proxy({}, last)")} Object.getPrototypeOf(last) === Object.prototype`)).toBe(true);
  });

  test("of bound functions works", () => {
    const source = `${chain("function (n) { return [n]; }", 'Object.defineProperty(last.bind(), "name", { value: "" })')}
      [last(2), new last(3)]`;
    expect(run(source)).toEqual([[2], [3]]);
  });

  test.each([
    ["new Proxy(last, { ownKeys: () => [] })", "Object.keys(last)"],
    ["new Proxy(last, { get: (target, key) => target[key] })", "last.x"],
    ["[last]", "String(last)"],
  ])("of %s ends in a guest RangeError", (wrap, use) => {
    expect(run(`${chain("{}", wrap)} try { ${use} } catch (error) { error.name }`)).toBe("RangeError");
  });
});
