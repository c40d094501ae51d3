import { compile, LimitError, opaque, Pair, ScriptError } from "cordon";
import { Context } from "cordon/stack";
import { describe, expect, test } from "vitest";
import { runNode } from "../support/command.mjs";

const contents = (context) => Array.from({ length: context.size }, (_, i) => context.toValue(i));
const raises = (kind, message = "") => expect.objectContaining({ kind, message: expect.stringContaining(message) });

function holding(...values) {
  const context = new Context();
  for (const value of values) context.pushValue(value);
  return context;
}

function evaluate(context, source) {
  context.load(source);
  context.call();
  const value = context.toValue(-1);
  context.pop();
  return value;
}

function define(context, name, body) {
  context.pushFunction(body, name);
  context.setGlobal(name);
}

describe("the stack", () => {
  test.for([
    ["pop", [], [1, 2]],
    ["pop", [3], []],
    ["duplicate", [0], [1, 2, 3, 1]],
    ["duplicate", [-2], [1, 2, 3, 2]],
    ["remove", [1], [1, 3]],
    ["insert", [0], [3, 1, 2]],
    ["insert", [-1], [1, 2, 3]],
    ["replace", [-3], [3, 2]],
    ["pushList", [2], [1, [2, 3]]],
    ["pushDict", [1], [1, new Map([[2, 3]])]],
    ["pushPair", [], [1, new Pair(2, 3)]],
  ])("%s %j", ([method, args, expected]) => {
    const context = holding(1, 2, 3);
    context[method](...args);
    expect(contents(context)).toEqual(expected);
  });

  test.for([
    ["toNumber", 3],
    ["duplicate", -4],
    ["insert", 0.5],
    ["replace", "0"],
    ["pop", 4],
    ["pop", -1],
    ["pushDict", 2],
    ["call", 3],
    ["callProtected", 3],
  ])("%s %j is a key-error that changes nothing", ([method, argument]) => {
    const context = holding(1, 2, 3);
    expect(() => context[method](argument)).toThrow(raises("key-error", "a stack of size 3"));
    expect(contents(context)).toEqual([1, 2, 3]);
  });

  test("is a root of the heap", () => {
    const context = new Context({ collectAlways: true });
    const { memory } = context.usage;
    context.pushValue(new Array(10_000).fill(1));
    expect(context.usage.memory).toBeGreaterThan(memory + 80_000);
    context.pop();
    expect(context.usage.memory).toBeLessThan(memory + 1000);
  });

  test("is printed top first", () => {
    const lines = [];
    const context = new Context({ console: (...line) => lines.push(line) });
    context.debugPrint();
    context.pushValue(["a"]);
    context.pushNil();
    expect(context.debugPrint()).toBe('1 (-1): nil\n0 (-2): ["a"]');
    expect(lines).toEqual([
      ["debug", "(empty)"],
      ["debug", '1 (-1): nil\n0 (-2): ["a"]'],
    ]);
  });
});

describe("values", () => {
  test("of each type go in and come out", () => {
    const context = new Context();
    const long = "é😀".repeat(1000);
    context.pushNil();
    context.pushBool(false);
    context.pushNumber(0);
    context.pushString(long);
    context.pushList();
    context.pushDict();
    context.pushValue(new Pair(1, 2));
    context.pushSymbol("tag");
    context.getGlobal("++");
    const indices = Array.from({ length: context.size }, (_, i) => i);
    expect(indices.map((i) => context.type(i)).join(" ")).toBe("nil bool number string list dict pair symbol function");
    expect(indices.filter((i) => !context.isTrue(i))).toEqual([0, 1]);
    expect([context.toBool(1), context.toNumber(2), context.toString(3)]).toEqual([false, 0, long]);
    expect([context.toList(4), context.toDict(5), context.toPair(6)]).toEqual([[], {}, new Pair(1, 2)]);
    expect([context.length(3), context.repr(7), context.toFunction(8)(1)]).toEqual([2000, "<symbol tag>", 2]);
    context.pushValue(context.toSymbol(7));
    expect(context.equal(7, -1)).toBe(true);
  });

  test.for(["Bool", "Number", "String", "List", "Dict", "Pair", "Symbol", "Function"])("to%s checks", (type) => {
    expect(() => holding(null)[`to${type}`](0)).toThrow(raises("type-error", `\`to${type}\` needs a`));
  });

  test("of the wrong host type are a TypeError", () => {
    const context = new Context();
    expect(() => context.pushNumber("1")).toThrow(new TypeError('The value of pushNumber must be a number, not "1"'));
    expect(() => context.pushValue({ at: new Date() })).toThrow(TypeError);
    expect(() => context.load(compile("1"))).toThrow("a Program in apfl");
    expect(() => new Context({ limit: 1 })).toThrow("Unknown option limit");
    expect(context.size).toBe(0);
  });

  test("can stand for the host's own", () => {
    const socket = new (class Socket {})();
    expect(holding(opaque(socket)).toSymbol(0)).toBe(socket);
  });

  test("are compared as in apfl", () => {
    const context = holding([1, "b"], [1, "a"], [1, "b"], null);
    expect([context.equal(0, 1), context.equal(0, 2)]).toEqual([false, true]);
    expect([context.compare(0, 1), context.compare(1, 0), context.compare(0, 2)]).toEqual([1, -1, 0]);
    expect(() => context.compare(0, 3)).toThrow(raises("type-error"));
  });
});

describe("containers", () => {
  test("are read by a key that is given or on the stack", () => {
    const context = holding(new Map([[[1], { list: [5, new Pair(6, 7)] }]]), [1]);
    context.get(0);
    expect([context.has(-1, "list"), context.has(-1, "other")]).toEqual([true, false]);
    context.pushKeys(1);
    context.get(1, "list");
    context.get(-1, -1);
    context.pushLeft(-1);
    context.pushRight(-2);
    expect(contents(context).slice(2)).toEqual([["list"], [5, new Pair(6, 7)], new Pair(6, 7), 6, 7]);
    expect(() => context.get(1)).toThrow(raises("key-error", "no key 7"));
    expect(context.size).toBe(7);
  });

  test("change only at their own index", () => {
    const context = holding({ a: [1], b: 2 }, 3);
    context.set(0, "c");
    context.duplicate(0);
    context.get(0, "a");
    context.pushNumber(4);
    context.append(-2);
    context.duplicate(-1);
    context.set(0, "a");
    context.pushNumber(-1);
    context.pushString("last");
    context.set(-3);
    context.delete(0, "b");
    expect(contents(context)).toEqual([{ a: [1, 4], c: 3 }, { a: [1], b: 2, c: 3 }, [1, "last"]]);
  });

  test("that a script has been given do not change under it", () => {
    const context = holding([0], 1);
    context.set(0, 0);
    context.duplicate(0);
    context.setGlobal("given");
    context.pushNumber(2);
    context.set(0, 0);
    expect([evaluate(context, "given@0 = + 10 given@0; given"), context.toList(0)]).toEqual([[11], [2]]);
  });

  test("are changed without a copy each time", () => {
    const context = new Context();
    define(context, "fill", () => {
      const count = context.toNumber(0);
      context.pushDict();
      context.pushList();
      for (let i = 0; i < count; i++) {
        for (const change of [() => context.set(1, i), () => context.append(2), () => context.set(2, 0)]) {
          context.pushNumber(i);
          change();
        }
      }
    });
    const [few, many] = [1000, 4000].map((count) => {
      expect(evaluate(context, `len (fill ${count})`)).toBe(count);
      return context.usage.steps;
    });
    expect(many / few).toBeLessThan(5);
  });
});

describe("calls", () => {
  test("take their arguments from the stack, and share one top scope", () => {
    const context = new Context({ globals: { base: 10 } });
    evaluate(context, "less := { a b -> - base a b }");
    context.getGlobal("less");
    context.pushNumber(1);
    context.pushNumber(2);
    context.call(2);
    context.setGlobal("base");
    context.load(compile("less 1 1", { language: "apfl" }));
    context.call();
    expect(contents(context)).toEqual([5]);
    expect(() => context.getGlobal("missing")).toThrow(raises("name-error", "missing"));
  });

  test("give a host function a stack of its own", () => {
    const context = holding("outside");
    define(context, "gather", () => context.pushList(context.size));
    define(context, "nothing", () => context.pop(context.size));
    define(context, "twice", () => {
      context.duplicate(0);
      context.insert(1);
      context.call(1);
      context.call(1);
    });
    const source = "[(gather 1 2) (nothing 1) (twice { x -> gather x } 0) (repr gather)]";
    expect(evaluate(context, source)).toEqual([[1, 2], null, [[0]], "<function gather>"]);
    expect(contents(context)).toEqual(["outside"]);
  });

  test("can wait for the host only if they are async", async () => {
    const context = new Context({ globals: { fetch: async (n) => n + 1 } });
    context.load("fetch 1");
    context.duplicate(0);
    expect(() => context.call()).toThrow("cannot wait");
    const running = context.callAsync();
    expect(() => context.call()).toThrow("in progress");
    await running;
    expect(contents(context)).toEqual([2]);
    define(context, "slow", async () => {});
    expect(() => evaluate(context, "(slow)")).toThrow(raises("host-error", "cannot be async"));
  });

  test("back and forth without end raise depth-error", () => {
    const context = new Context();
    define(context, "bounce", () => context.call());
    expect(evaluate(context, "f := { bounce f }; try f { tag :: _ -> tag }")).toBe("depth-error");
  });

  test("find modules through searchers", () => {
    const context = new Context({ modules: { "given.apfl": "1" } });
    context.pushFunction(() =>
      context.toString(0) === "made" ? context.load("* 2 (import 'given)") : context.pushNil(),
    );
    context.addSearcher();
    context.import("made");
    expect(contents(context)).toEqual([2]);
    expect(() => context.import("other")).toThrow(raises("import-error"));
  });
});

describe("errors", () => {
  test("in a protected call leave the raised value itself, and its trace", () => {
    const context = holding("under");
    context.load("tag := (symbol)\nraise tag", "main.apfl");
    expect(context.callProtected()).toBe(false);
    context.getGlobal("tag");
    expect([context.size, context.equal(1, 2)]).toEqual([3, true]);
    expect(context.lastError.frames).toMatchObject([{ filename: "main.apfl", line: 2 }]);
    context.load("1");
    expect([context.callProtected(), context.toNumber(-1), context.lastError]).toEqual([true, 1, undefined]);
  });

  test.for([
    ["a misuse", (context) => context.toList(-1), new Pair("type-error", "`toList` needs a list, but got a number: 2")],
    ["a raise", (context) => context.raise(), 2],
    ["the host's own", () => JSON.stringify(1n), new Pair("host-error", expect.stringContaining("BigInt"))],
    ["bad syntax", (context) => context.load("]", "f"), new Pair("syntax-error", "f:1:1: this `]` closes nothing")],
  ])("from %s reach protect and a script's handler", ([_, fail, raised]) => {
    const context = holding(0);
    const hostCode = () => {
      context.pushNumber(1);
      context.pushNumber(2);
      fail(context);
    };
    expect(context.protect(hostCode)).toBe(false);
    expect(contents(context)).toEqual([0, raised]);
    define(context, "fail", hostCode);
    expect(evaluate(context, "try fail identity")).toEqual(raised);
  });

  test("outside any protected call go to the panic handler once, and are thrown", () => {
    const context = new Context({ limits: { steps: 1000 } });
    const panics = [];
    context.onPanic((error) => panics.push(error.kind ?? error.limit));
    define(context, "run", () => context.call());
    context.protect(() => evaluate(context, "[]@0"));
    evaluate(context, "try { run { []@0 } } { _ -> }");
    expect(() => evaluate(context, "run { missing }")).toThrow(ScriptError);
    expect(() => context.toNumber(-1)).toThrow(ScriptError);
    expect(() => context.protect(() => evaluate(context, "while true {}"))).toThrow(LimitError);
    expect(panics).toEqual(["name-error", "type-error", "steps"]);
  });
});

describe("limits", () => {
  test("end a run even if a host function swallows the error", () => {
    const context = new Context({ limits: { steps: 10_000 } });
    define(context, "swallow", () => {
      try {
        context.callProtected();
      } catch {}
    });
    expect(() => evaluate(context, "try { swallow { while true {} } } { _ -> }")).toThrow(LimitError);
    expect(evaluate(context, "+ 1 1")).toBe(2);
  });

  test("hold for one call, and inside one operation", () => {
    const context = new Context({ limits: { steps: 100_000 } });
    context.load("for 5000 {}");
    expect(() => context.call(0, { limits: { steps: 100 } })).toThrow(LimitError);
    context.load("reduce { l _ -> [l l] } [] (range 60)");
    context.call();
    expect(() => context.repr(-1)).toThrow(LimitError);
  });

  test("count what the host builds, which it can then drop", () => {
    const context = new Context({ limits: { memory: 2 ** 20 } });
    const hoard = () => {
      for (let i = 0; i < 10_000; i++) context.pushString("x".repeat(1000) + i);
    };
    expect(hoard).toThrow(expect.objectContaining({ limit: "memory" }));
    context.pop(context.size);
    expect(evaluate(context, "len (range 1000)")).toBe(1000);
  });
});

test("the example runs", async () => {
  const { stdout, stderr } = await runNode(["examples/stack.mjs"]);
  expect(stderr).toBe("");
  expect(stdout).toContain("north: 25000 readings, highest 96");
});
