import { LimitError, Sandbox } from "cordon";
import fc from "fast-check";
import { expect, test } from "vitest";

function measure(source) {
  const box = new Sandbox({ limits: { time: Infinity } });
  return { value: box.runSync(source), steps: box.usage.steps };
}

/** Runs on the host too, which is the reference. */
function replay(moves) {
  const map = new Map();
  const iterators = [];
  const seen = [];
  const keyOf = (n) => [n, `${n}`.padEnd(300, "k"), BigInt(n) << 70n, BigInt(n) << 300n][n % 4];
  for (const [move, from, count] of moves) {
    if (move === "clear") map.clear();
    else if (move === "open") iterators.push(map.values());
    else {
      for (let n = from; n < from + count; n++) {
        if (move === "set") map.set(keyOf(n), n);
        else if (move === "delete") seen.push(map.delete(keyOf(n)));
        else seen.push(iterators[from % iterators.length]?.next().value);
      }
    }
  }
  return [seen, [...map.values()], iterators.map((iterator) => [...iterator])];
}

test("a Map and its open iterators agree with the host's after any changes", () => {
  const box = new Sandbox({ limits: { time: Infinity } });
  box.runSync(`${replay}`);
  const name = fc.constantFrom("set", "set", "set", "delete", "delete", "delete", "open", "next", "clear");
  const moves = fc.array(fc.tuple(name, fc.nat(60), fc.nat(90)), { maxLength: 30, size: "max" });
  const property = fc.property(moves, (list) => void expect(box.callSync("replay", list)).toEqual(replay(list)));
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("sort is stable and agrees with the host's", () => {
  const sorted = (keys) => keys.map((key, place) => [key, place]).sort((a, b) => a[0] - b[0]);
  const box = new Sandbox();
  box.runSync(`var sorted = ${sorted}`);
  const keys = fc.array(fc.nat(20), { maxLength: 150, size: "max" });
  const property = fc.property(keys, (list) => void expect(box.callSync("sorted", list)).toEqual(sorted(list)));
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a long sort without a comparator agrees with the host's", () => {
  const sorted = () => Array.from({ length: 20_000 }, (_, i) => [(i * 7919) % 5003, `${i % 5003}`, null][i % 3]).sort();
  expect(measure(`JSON.stringify((${sorted})())`).value).toBe(JSON.stringify(sorted()));
});

/** Large tables keep the entries of deleted keys for a while. This runs on the host too. */
function churn() {
  const owners = Array.from({ length: 600 }, () => ({}));
  const [object, map, weak, seen] = [{}, new Map(), new WeakMap(), []];
  for (let round = 0, n = 1; round < 6000; round++) {
    n = (n * 75) % 65537;
    const i = round < 600 ? round : n % (round % 2 ? 600 : 7);
    if (round >= 600 && n % 5 < 2) seen.push(delete object[`k${i}`], map.delete(i), weak.delete(owners[i]));
    else {
      object[`k${i}`] = round;
      map.set(i, round);
      weak.set(owners[i], round % 3 ? round : undefined);
    }
    seen.push(`k${n % 600}` in object, map.get(n % 600), weak.has(owners[n % 600]), weak.get(owners[n % 600]));
    if (round % 1500 === 1499) seen.push(Object.entries(object), [...map]);
  }
  return JSON.stringify(seen);
}

test("large tables agree with the host's while keys come and go", () => {
  expect(measure(`(${churn})()`).value).toBe(churn());
});

test("an array that takes most of the memory limit can be filled", () => {
  const box = new Sandbox({ limits: { memory: 8 * 2 ** 20 } });
  expect(box.runSync("new Array(600_000).fill(7).at(-1)")).toBe(7);
});

test("an array can be joined again after a limit has ended its join", () => {
  const box = new Sandbox({ limits: { steps: 10_000 } });
  box.runSync("var spins = true; var list = [1, { toString() { while (spins); return 2; } }]; 0");
  expect(() => box.runSync("list.join()")).toThrow(LimitError);
  expect(box.runSync("spins = false; list.join()")).toBe("1,2");
});

const drains = {
  "an object that holds the latest ids": (n) => `
    const latest = {};
    let count = 0;
    for (; count < ${n}; count++) {
      latest[count] = count;
      delete latest[count - 4];
      if (count % 100 === 0 && Object.keys(latest).length > 4) throw new Error("too many");
    }
    count`,
  "a queue drained with shift": (n) => `
    const queue = Array.from({ length: ${n} }, (_, i) => i);
    let count = 0;
    for (; queue.length > 0; count++) if (queue[0] !== queue.shift()) throw new Error("out of order");
    count`,
  "a Map that loses its oldest key": (n) => `
    const cache = new Map(Array.from({ length: ${n} }, (_, i) => [i, i]));
    let count = 0;
    for (; cache.size > 0; count++) cache.delete(cache.keys().next().value);
    count`,
};

test.each(Object.entries(drains))("%s takes linear steps", (_name, program) => {
  const [small, large] = [measure(program(10_000)), measure(program(100_000))];
  expect(large.value).toBe(100_000);
  expect(large.steps).toBeLessThan(11 * small.steps);
});
