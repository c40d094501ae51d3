import assert from "node:assert";
import { performance } from "node:perf_hooks";
import util, { callbackify, format, inspect, parseArgs, promisify, styleText, types } from "node:util";

const attempt = async (work) => {
  try {
    console.log(await work());
  } catch (error) {
    console.log(`${error}`, error.code, error.generatedMessage, error.operator);
  }
};

const options = {
  verbose: { type: "boolean", short: "v" },
  tag: { type: "string", multiple: true },
  out: { type: "string", default: "dist" },
};
await attempt(() => parseArgs({ args: ["-v", "--tag=a", "--tag", "b", "src"], options, allowPositionals: true }));
await attempt(() => parseArgs({ args: ["--no-verbose"], options, allowNegative: true }));
await attempt(() => parseArgs({ args: ["--colour"], options }));
await attempt(() => parseArgs({ options }));

const coloured = styleText(["bold", "red"], "alert", { validateStream: false });
console.log(JSON.stringify(coloured), util.stripVTControlCharacters(coloured));
console.log(format("%s has %d items: %j %O %%", "cart", 2, { a: 1 }, [[1]], "extra"));
console.log(inspect({ a: { b: { c: { d: 1 } } } }, false, null), inspect("text", { colors: true }));
class Money {
  cents = 150;
  [inspect.custom]() {
    return `$${this.cents / 100}`;
  }
}
console.log([new Money()], Buffer.alloc(52, "ab"), { empty: Buffer.alloc(0) }, JSON.stringify(Buffer.from("hi")));
console.table([{ name: "tea", price: new Money(), raw: Buffer.from("a") }]);
inspect.defaultOptions.depth = 0;
console.log({ shallow: { now: true } });
inspect.defaultOptions.depth = 2;

const samples = [
  new Date(),
  /x/,
  new Map().keys(),
  new Set().values(),
  async () => {},
  (function* () {})(),
  new Float32Array(),
  Object(1),
  new Proxy({}, {}),
  Promise.resolve(),
  new RangeError(),
  new WeakSet(),
];
console.log(
  samples.map((value) =>
    Object.keys(types)
      .filter((name) => types[name](value))
      .sort()
      .join(),
  ),
);
console.log(util.parseEnv("A=1 # one\nexport B=\"two\\nlines\"\n# C=3\nD='x y'"));
const half = promisify((n, done) => (n % 2 ? done(new Error("odd")) : done(null, n / 2)));
await attempt(() => half(4));
await attempt(() => half(3));
await new Promise((done) => callbackify(half)(8, (error, value) => done(console.log(error, value))));
console.log(performance === globalThis.performance);

const total = 3;
await attempt(() => assert.ok(total > 5));
await attempt(() => assert([1, 2].includes(total), "not listed"));
await attempt(() => assert.equal(1, 2));
await attempt(() => assert.strictEqual("hello world", "hello there"));
await attempt(() => assert.strict.equal(1, "1"));
await attempt(() => assert.deepStrictEqual({ a: 1, b: [1, 2, 3] }, { a: 1, b: [1, 2, 4] }));
await attempt(() => assert.match("tea", /coffee/));
await attempt(() => assert.throws(() => {}, TypeError));
await attempt(() => assert.throws(() => JSON.stringify(1n), TypeError));
const fail = () => {
  throw Object.assign(new RangeError("too big"), { status: 413 });
};
await attempt(() => assert.throws(fail, TypeError));
await attempt(() => assert.throws(fail, /small/));
await attempt(() => assert.throws(fail, { name: "RangeError", message: /big/, status: 400 }));
await attempt(() => assert.throws(fail, (error) => error.status === 400));
await attempt(() => assert.doesNotThrow(fail));
await attempt(() => assert.rejects(async () => fail(), { status: 413 }));
await attempt(() => assert.rejects(Promise.resolve()));
await attempt(() => assert.ifError(new Error("left over")));
await attempt(() => assert.fail());
