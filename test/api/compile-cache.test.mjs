import { execFileSync } from "node:child_process";
import { Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { internals } from "../support/internals.mjs";

let serial = 0;
/** A comment that makes a text new to the process. */
const fresh = () => `/* ${String(++serial).padStart(6)} */`;
const functions = (count) =>
  Array.from({ length: count }, (_, i) => `function f${i}(x) { return x + ${i}; }`).join("\n");
const library = functions(600);

/** Each gives the options of a sandbox, and what to do with it. */
const uses = {
  script: (mark) => [{}, (box) => box.runSync(`${mark} ${library}; (globalThis.all ??= []).push(f7); f7(1)`)],
  module: (mark) => [{}, (box) => box.runSync(`${mark} ${library}; export default (globalThis.kept = f7)(1)`)],
  typescript: (mark) => [{}, (box) => box.runSync(`${mark} enum E { A = 8 } E.A as number`, { filename: "a.ts" })],
  apfl: () => {
    const text = `# ${fresh()}\nf := { x -> + x 1 }\nf 7`;
    return [{}, (box) => box.runSync(text, { language: "apfl" })];
  },
  load: () => {
    const text = `# ${fresh()}\n{ x -> + x 1 }`;
    return [
      { globals: { text } },
      (box) => box.runSync("f = (load text)\ng = (load text)\n(f) 7", { language: "apfl" }),
    ];
  },
  import: (mark) => [
    { modules: { "a.js": `${mark} export ${library}` } },
    (box) => box.runSync(`import { f0 } from "./a.js"; globalThis.kept = f0`),
  ],
  commonjs: (mark) => [
    { modules: { "a.cjs": `${mark} ${library}; exports.f7 = f7` } },
    (box) => box.runSync(`import a from "./a.cjs"; globalThis.kept = a`),
  ],
  eval: (mark) => [
    { globals: { text: `${mark} ${library}; f7` } },
    (box) => box.runSync("(function (y) { (globalThis.all ??= []).push(eval(text), eval(text)); })(1)"),
  ],
  Function: (mark) => [
    { globals: { text: `${mark} ${library}; return f7(y)` } },
    (box) => box.runSync(`(globalThis.all ??= []).push(Function("y", text), Function("y", text)); all[0](1)`),
  ],
};

function outcome(box, use) {
  try {
    return { value: use(box), ...box.usage };
  } catch (error) {
    return { error: error.message, ...box.usage };
  }
}

describe.each(Object.keys(uses))("a cached %s", (kind) => {
  const [options, use] = uses[kind](fresh());
  const expectSame = (observe, more) => {
    const wanted = observe(new Sandbox({ ...options, ...more, seed: 1, compileCache: false }));
    for (let i = 0; i < 3; i++) expect(observe(new Sandbox({ ...options, ...more, seed: 1 }))).toEqual(wanted);
    return wanted;
  };

  test("costs the same, also when a sandbox or its fork loads it again", () => {
    const [first] = expectSame((box) => {
      const outcomes = [outcome(box, use), outcome(box.fork(), use), outcome(box, use)];
      return [...outcomes, box.snapshot().length];
    });
    expect(first.error).toBeUndefined();
  });

  test("fails at the same limits", () => {
    const { steps } = outcome(new Sandbox(options), use);
    for (const limit of [steps >> 2, steps >> 1]) {
      expect(expectSame((box) => outcome(box, use), { limits: { steps: limit } }).error).toMatch(/step/);
    }
    expectSame((box) => outcome(box, use), { limits: { memory: 300_000 } });
  });
});

test("eval pauses at the same steps, also across snapshots", () => {
  const text = `${fresh()} ${functions(3000)}; f7(1)`;
  const pauses = (compileCache) => {
    let box = new Sandbox({ globals: { text }, compileCache });
    box.start("(0, eval)(text)");
    const steps = [];
    for (let state; state?.status !== "done"; steps.push([box.steps, state.value])) {
      state = box.advance({ steps: 120_000 });
      if (steps.length === 0) box = Sandbox.restore(box.snapshot(), { compileCache });
    }
    return steps;
  };
  const wanted = pauses(false);
  expect(wanted.length).toBeGreaterThan(3);
  for (let i = 0; i < 3; i++) expect(pauses(true)).toEqual(wanted);
});

test("one text is compiled anew for whatever else it depends on", () => {
  const run = (text, options, sandbox) => outcome(new Sandbox(sandbox), (box) => box.runSync(text, options));
  const cases = [
    ["new Error().stack", { filename: "a.js" }],
    ["new Error().stack", { filename: "b.js" }],
    ["return 1", { mode: "auto" }],
    ["return 1", { mode: "script" }],
    ["var a = 1, b = 2; Number<a>(b)", { language: "typescript" }],
    ["var a = 1, b = 2; Number<a>(b)", {}],
    ["len [1 2]", { language: "apfl" }, { globals: { len: () => 9 } }],
    ["len [1 2]", { language: "apfl" }],
    [`((load "len [1 2]"))`, { language: "apfl" }, { globals: { len: () => 9 } }],
    [`((load "len [1 2]"))`, { language: "apfl" }],
    [`(function (a, b) { return eval("a"); })(1, 2)`],
    [`(function (b, a) { return eval("a"); })(1, 2)`],
    [`(function () { eval("var a"); return eval("typeof function () { return this; }()"); })()`],
    [`(function () { "use strict"; return eval("typeof function () { return this; }()"); })()`],
    [`Function("a", "b", "return a")(1, 2)`],
    [`Function("b", "a", "return a")(1, 2)`],
    [`(function* () {}).constructor("b", "a", "return a")(1, 2).next()`],
  ];
  for (const [text, options, sandbox] of [...cases, ...cases.toReversed()]) {
    const wanted = run(text, options, { ...sandbox, compileCache: false });
    for (let i = 0; i < 3; i++) expect(run(text, options, sandbox), text).toEqual(wanted);
  }
});

test("sandboxes that share code share no state", () => {
  const text =
    "const tag = (parts) => parts; (tag`a`.raw.seen ?? (/x/.count ??= 0) + (tag.count = (tag.count ?? 0) + 1))";
  for (let i = 0; i < 4; i++) expect(new Sandbox().runSync(text)).toBe(1);
});

describe("the cache", () => {
  /** Gives a function that asks for a text as a new sandbox would, and says whether it had to be compiled. */
  function probe({ bytes = 0, isShared = true, isMadeByScript = false } = {}) {
    return (text) => {
      let isCompiled = false;
      const budget = { charge() {}, reserve() {} };
      new internals.CompileCache(isShared).compile(
        { text, settings: [], isMadeByScript },
        budget,
        (_text, recorder) => {
          isCompiled = true;
          recorder.reserve(bytes);
          return { code: { source: {}, functions: [] } };
        },
      );
      return isCompiled;
    };
  }
  const thrice = (compiles, text) => [compiles(text), compiles(text), compiles(text)];
  const MIB = 2 ** 20;

  test("keeps a text from its second time on", () => {
    expect(thrice(probe(), fresh())).toEqual([true, true, false]);
  });

  test("is neither read nor filled by a sandbox that stays out of it", () => {
    const text = fresh();
    expect(thrice(probe({ isShared: false }), text)).toEqual([true, true, true]);
    expect(thrice(probe(), text)).toEqual([true, true, false]);
    expect(probe({ isShared: false })(text)).toBe(true);
  });

  test("drops what was used least recently, and takes nothing huge", () => {
    const compiles = probe({ bytes: 20 * MIB });
    const [a, b, c, d] = [fresh(), fresh(), fresh(), fresh()];
    for (const text of [a, b, c, a, d]) thrice(compiles, text);
    expect([a, c, d, b].map(compiles)).toEqual([false, false, false, true]);
    expect(thrice(probe({ bytes: 33 * MIB }), fresh())).toEqual([true, true, true]);
  });

  test("keeps some of a cycle of sources that do not all fit", () => {
    const compiles = probe({ bytes: 20 * MIB });
    const cycle = Array.from({ length: 5 }, fresh);
    const rounds = Array.from({ length: 4 }, () => cycle.filter(compiles).length);
    expect(rounds).toEqual([5, 5, 2, 2]);
  });

  test("does not let scripts push the host's sources out", () => {
    const [text, evaluated] = [fresh(), fresh()];
    const evaluates = probe({ bytes: 3 * MIB, isMadeByScript: true });
    thrice(probe(), text);
    thrice(evaluates, evaluated);
    for (let i = 0; i < 40; i++) thrice(evaluates, fresh());
    expect([probe()(text), evaluates(evaluated)]).toEqual([false, true]);
  });

  test("gives sandboxes the same code", () => {
    const text = `${fresh()} function f() {}`;
    const codeOf = (options) => {
      const box = new internals.Sandbox(options);
      box.runSync(text);
      return internals.findFunction(internals.engineBehind(box), "f").value.payload.code;
    };
    const [, second, third] = [codeOf(), codeOf(), codeOf()];
    expect(third).toBe(second);
    expect(codeOf({ compileCache: false })).not.toBe(second);
  });

  test("keeps no sandbox alive, nor the text that a source was cut from", () => {
    const script = `
      import { runSync } from "cordon";
      const heap = () => (gc(), process.memoryUsage().heapUsed);
      const use = (i) => {
        const text = \`function unused() { return \${i}; } globalThis.all = Array(2e6).fill(eval("(x) => x")); 0\`;
        runSync((text + " ".repeat(2e7)).slice(0, text.length), { tier: "interpreter" });
      };
      use(0);
      const before = heap();
      for (let i = 2; i < 12; i++) use(i >> 1);
      console.log(heap() - before);`;
    const growth = execFileSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", script]);
    expect(Number(growth)).toBeLessThan(40e6);
  });
});
