// Fails the n-th step and the n-th allocation of each program, for every n. The run must end with a LimitError, and the
// same sandbox must then run the program, and store and restore itself, as if nothing had happened.

import { describe, expect, test } from "vitest";
import { internals } from "../support/internals.mjs";
import { isThorough } from "../support/outcomes.mjs";

const { compile, engineBehind, expose, exposeClass, Halt, LimitError, Sandbox, withContext } = internals;

/** Outside CI, only every so many-th n is tried. */
const STRIDE = isThorough ? 1 : 13;
/** A program that loads libraries has many thousands of places to fail at, so it is sampled so many times as thinly. */
const LIBRARY_SPACING = 127;

const sources = {
  "a.js": "import { b } from './b.js'; export const a = [b]",
  "b.js": "export const b = await 2",
  "c.apfl": "map ++ [1 2]",
  "d.json": '{ "d": [4] }',
};

/** A module that a limit has stopped stays failed, so the second run imports from another folder. */
const modules = (name) => sources[name.split("/")[1]];

/** The iterators and signals that the host has made for a run, and that have not been closed. */
const unclosed = new Set();

class Numbers {
  #left = [1, 2, 3];
  constructor() {
    unclosed.add(this);
  }
  async next() {
    return this.#left.length > 0 ? { value: this.#left.shift() } : this.return();
  }
  async return() {
    unclosed.delete(this);
    return { done: true };
  }
  [Symbol.asyncIterator]() {
    return this;
  }
}

class Tally {
  total = 0;
  add(n) {
    this.total += n;
    return this;
  }
}

/** It counts as open from its first read. */
function streamedResponse() {
  const left = ["a", "b"];
  const source = {
    pull(controller) {
      unclosed.add(source);
      if (left.length > 0) return controller.enqueue(new TextEncoder().encode(left.shift()));
      unclosed.delete(source);
      controller.close();
    },
    cancel: () => void unclosed.delete(source),
  };
  return new Response(new ReadableStream(source, { highWaterMark: 0 }), { status: 201, headers: { kind: "letters" } });
}

const globals = {
  Tally: exposeClass(Tally, { construct: true, get: ["total"], methods: ["add"] }),
  folder: "first/",
  host: {
    rows: () => [{ id: 1, tags: new Set(["a"]) }],
    apply: (callback, value) => callback(value),
    later: async (n) => [n],
    numbers: () => new Numbers(),
    respond: streamedResponse,
    read: (response) => response.text(),
    tally: () => expose(new Tally(), { get: ["total"], set: ["total"], methods: ["add"] }),
    fail: withContext(async ({ signal }) => {
      unclosed.add(signal);
      signal.addEventListener("abort", () => unclosed.delete(signal));
      throw new RangeError("no");
    }),
    sum: async (numbers, Class) => new Class((await numbers.next()).value + (await numbers.return(1)).value).n,
  },
};

/** What lasts from run to run, so that a structure that a fault left broken is used again. */
const LASTING = `
  var map = new Map(), list = [], record = {}, weak = new WeakMap(), pattern = /(\\w)(\\d)/g, text = "";
  var endless = (function* () { for (;;) yield [] })();
  function consistent() {
    const keys = Object.keys(record);
    return [...map].length === map.size && [...map.keys()].every((key) => map.has(key)) && keys.every((key) => key in record) &&
      JSON.parse(JSON.stringify(list)).length === list.length && [...text].length === text.length && "done" in endless.next();
  }`;

const programs = {
  collections: [
    `for (let i = 0; i < 6; i++) { map.set({}, i); record["k" + list.push([i])] = i; weak.set(list.at(-1), {}); endless.next() }
     delete record.k1; map.delete(map.keys().next().value); list.shift(); list.sort((a, b) => b[0] - a[0]); list.length = 0;
     [...new Set([3, 1, 3])].toSorted()`,
    [1, 3],
  ],
  "classes and errors": [
    `(() => {
      class A { #n = 1; static of(...args) { return new this(...args) } get n() { return this.#n } }
      class B extends A { constructor({ m = 2, ...rest }) { super(); Object.assign(this, { m }, rest) } }
      try { null.a } catch (error) { return [B.of({ k: 3 }), new Proxy(B.of({}), {}).m, error.stack.length > 0] } finally { eval("list.push(1)") }
    })()`,
    [{ m: 2, k: 3 }, 2, true],
  ],
  text: [
    `text += "ab".repeat(200); pattern.lastIndex = 0;
     ["a1 b2".replace(pattern, (_, letter, digit) => digit + letter), JSON.parse('{"a":[1]}', (_, v) => v), String(2n ** 70n).length]`,
    ["1a 2b", { a: [1] }, 22],
  ],
  promises: [
    `await (async () => {
      async function* count() { try { yield 1; yield await host.later(2) } finally { list.push(0) } }
      return Promise.all([Array.fromAsync(count()), Promise.reject(3).catch((n) => n)]);
    })()`,
    [[1, [2]], 3],
  ],
  "the border": ["host.apply((rows) => ({ get first() { return [...rows[0].tags] } }), host.rows())", { first: ["a"] }],
  "live objects": [
    `(() => {
      const mine = host.tally(); mine.total = 2;
      return [mine.add(1).total, new Tally().add(4).total, new (class extends Tally { n = 5 })().n];
    })()`,
    [3, 4, 5],
  ],
  "the host's iterators and signals": [
    `await (async () => {
      for await (const n of host.numbers()) break;
      await host.numbers().next();
      return [await Array.fromAsync(host.numbers()), await host.fail().catch((error) => error.name)];
    })()`,
    [[1, 2, 3], "RangeError"],
  ],
  "generators and classes for the host": [
    "await host.sum((async function* () { yield* host.numbers() })(), class { constructor(n) { this.n = n } })",
    2,
  ],
  "the web's classes": [
    `await (async () => {
      const [whole, part] = [host.respond(), host.respond()];
      for await (const chunk of part.body) break;
      return [whole.status, whole.headers.get("kind"), await whole.text(), await host.read(new Response(host.respond().body))];
    })()`,
    [201, "letters", "ab", "ab"],
    "javascript",
    LIBRARY_SPACING,
  ],
  "apfl and the host's objects": [
    "({ mine := (host.tally); each (host.numbers) mine.add; [mine.total (map ++ (host.numbers)) (try { each (host.numbers) raise } { n -> n })] })",
    [6, [2, 3, 4], 1],
    "apfl",
  ],
  modules: [
    "await Promise.all(['a.js', 'c.apfl', 'd.json'].map((name) => import(folder + name).then((m) => m.a ?? m.default)))",
    [[2], [2, 3], { d: [4] }],
  ],
  "apfl data": [
    `d := [->]; for 4 { i -> d@i = [i ~(range i)] }; [first ~rest] := sort-by { l -> - (len l) } (values d)
     [first (try { d.absent } { tag :: _ -> tag }) "\\{len rest}!"]`,
    [[3, 0, 1, 2], "key-error", "3!"],
    "apfl",
  ],
  "apfl modules": [
    `[(import (& folder "c")) (import (& folder "b.js")).b (host.later 1)@0 ((load "+ 1 2"))]`,
    [[2, 3], 2, 1, 3],
    "apfl",
  ],
};

/** Every allocation draws on the meter's credit. At the n-th there is none, and a census finds too much. */
async function withFailingAllocation(box, program, n) {
  const { meter } = engineBehind(box);
  const { memoryLimit, reserve } = meter;
  let { credit } = meter;
  let count = 0;
  Object.defineProperty(meter, "credit", {
    get: () => credit,
    set(left) {
      const isFault = left < credit && ++count === n;
      credit = isFault ? -1 : left;
      if (isFault) meter.memoryLimit = 1;
    },
  });
  meter.reserve = (bytes) => {
    reserve.call(meter, bytes);
    if (count >= n) throw new Halt("memory");
  };
  try {
    await box.run(program);
    return count >= n ? "passed" : undefined;
  } finally {
    Object.defineProperty(meter, "credit", { value: credit, writable: true });
    Object.assign(meter, { memoryLimit, reserve });
  }
}

async function withFailingStep(box, program, n) {
  await box.run(program, { limits: { steps: n } });
  return box.steps > n ? "passed" : undefined;
}

const lasting = compile(LASTING);

/** Each gives undefined if the run ended before the fault. */
const faults = { steps: withFailingStep, memory: withFailingAllocation };

describe.for(["interpreter", "compiled"].flatMap((tier) => Object.keys(faults).map((limit) => [tier, limit])))(
  "%s, %s",
  ([tier, limit]) => {
    test.for(Object.entries(programs))("%s", async ([, [source, expected, language, spacing = 1]]) => {
      const stride = STRIDE * spacing;
      const program = compile(source, { language });
      let count = 0;
      for (let n = 1; ; count++) {
        let box = new Sandbox({ tier, modules, globals });
        box.runSync(lasting);
        const outcome = await faults[limit](box, program, n).catch((error) =>
          error instanceof LimitError ? error.limit : error,
        );
        if (outcome === undefined) break;
        expect([outcome, ...unclosed], `at ${n}`).toEqual([limit]);
        // Limits below the steps that were charged at once all fail at the same place.
        const next = limit === "steps" ? Math.max(box.steps, n + stride) : n + stride;
        box.set("folder", "second/");
        if (count % 8 === 0) box = Sandbox.restore(box.snapshot(), { tier, modules, globals });
        expect([box.callSync("consistent"), await box.run(program)], `after ${n}`).toEqual([true, expected]);
        n = next;
      }
      expect(count).toBeGreaterThan(isThorough ? 10 : 0);
    });
  },
);
