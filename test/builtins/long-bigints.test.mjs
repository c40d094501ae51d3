// Arithmetic that is too long for the host to do at once is divided. The host's own is the oracle.

import { Sandbox } from "cordon";
import fc from "fast-check";
import { expect, test } from "vitest";

const MAX_BITS = 2n ** 24n;

/** Rows of ones and of zeros make the carries and the estimates that are off by one. */
const numbers = fc
  .tuple(fc.constantFrom(70, 900, 40_000, 300_000, 700_000, 1_500_000), fc.nat(999), fc.nat(2), fc.boolean())
  .map(([size, extra, kind, isNegative]) => {
    const bits = BigInt(size + extra);
    const magnitude = [(1n << bits) - 1n, 1n << bits, 7n ** ((bits * 35n) / 100n)][kind];
    return isNegative ? -magnitude : magnitude;
  });

test("products, quotients and remainders are the host's", { timeout: 120_000 }, () => {
  const property = fc.property(numbers, numbers, (a, b) => {
    const outcome = new Sandbox({ globals: { a, b } }).runSync("[a * b, a / b, a % b, (a * b) / b, (a * b - 1n) % b]");
    const expected = [a * b, a / b, a % b, a, (a * b - 1n) % b];
    expect(outcome.map((each, i) => each === expected[i])).not.toContain(false);
  });
  fc.assert(property, { seed: 1, numRuns: 16 });
});

test.each([
  "String(-(7n ** 90000n))",
  "'' + 10n ** 65536n",
  "(10n ** 65536n - 1n).toString()",
  "(10n ** 70000n + 1n).toString()",
  "(7n ** 90000n).toString(36)",
  "(7n ** 90000n).toString(3)",
  "(7n ** 90000n).toString(16)",
  "((-3n) ** 700001n).toString(16)",
  "BigInt(' -000' + '1234567890'.repeat(7001) + ' ').toString(16)",
  "BigInt('0x' + 'f0'.repeat(40000)).toString(16)",
  "[BigInt('0'.repeat(50000)), BigInt(' '.repeat(50000))].join()",
  "['1'.repeat(50000) + 'x', ' '.repeat(50000) + '-', '-0x' + '1'.repeat(50000)].map((text) => 1n < text || 1n >= text).join()",
])("%s is the host's", (source) => {
  expect(new Sandbox().runSync(source) === new Function(`return ${source}`)()).toBe(true);
});

test("100,000! is computed and printed", { timeout: 120_000 }, () => {
  const lines = [];
  new Sandbox({ console: (_level, line) => lines.push(line) }).runSync(`
    const product = (from, to) => (from === to ? from : product(from, (from + to) / 2n) * product((from + to) / 2n + 1n, to));
    console.log(product(1n, 100000n))`);
  expect(lines[0]).toHaveLength(456_574 + "n".length);
  expect(lines[0]).toMatch(/^2824229407960347874293421578\d+[1-9]0{24999}n$/);
});

test("a number may have 2²⁴ bits, and no more", () => {
  const box = new Sandbox({ globals: { MAX_BITS } });
  expect(box.runSync("((1n << (MAX_BITS - 1n)) - 1n + (1n << (MAX_BITS - 1n))) >> (MAX_BITS - 2n)")).toBe(3n);
  for (const source of [
    "1n << MAX_BITS",
    "3n ** MAX_BITS",
    "(1n << 9000000n) * (1n << 9000000n)",
    "BigInt('9'.repeat(6e6))",
  ])
    expect(box.runSync(`try { ${source} } catch (error) { error.name }`)).toBe("RangeError");
});
