import { Sandbox } from "cordon";
import { expect, test } from "vitest";

/** Keys that the host's tables hash alike, and as many of the same size that they do not. */
const containers = {
  "long strings in a Set": (tail) =>
    `new Set(Array.from({ length: 200 }, (_, i) => "a".repeat(17000 + ${tail}) + (100 + i)))`,
  "long keys of an object": (tail) =>
    `Object.fromEntries(Array.from({ length: 200 }, (_, i) => ["a".repeat(17000 + ${tail}) + (100 + i), 0]))`,
  "BigInts in a Map": (tail) =>
    `new Map(Array.from({ length: 2000 }, (_, i) => [(BigInt(i) << 64n) + BigInt(${tail}), 0]))`,
};

test.for(Object.entries(containers))("a copy for the host pays for keys that collide there: %s", ([, container]) => {
  const [colliding, distinct] = ["0", "i"].map((tail) => {
    const box = new Sandbox();
    box.runSync(`var data = ${container(tail)}`);
    box.runSync("data");
    return box.steps;
  });
  expect(colliding).toBeGreaterThan(10 * distinct);
});
