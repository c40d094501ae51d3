// Runs inside a sandbox: calls every built-in function with objects that log what is done to them, and call `stop` each time.

const { apply, construct, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
const isObject = (value) => Object(value) === value;
let log = "";

function noted(event, result) {
  log += `${event} `;
  stop();
  return result;
}

const convertible = (value) => ({ valueOf: () => noted("valueOf", value), toString: () => noted("toString", value) });
const traps = Object.fromEntries(
  ownKeys(Reflect)
    .filter((name) => typeof name === "string")
    .map((name) => [
      name,
      (...args) => noted(name + (isObject(args[1]) ? "" : String(args[1])), Reflect[name](...args)),
    ]),
);
const watched = (target) => new Proxy(target, traps);

/** Each getter replaces itself and changes its neighbours, so reading one twice would show. */
function fickle() {
  const object = { first: 1, length: 1, 0: 7 };
  for (const key of ["value", "raw", "cause", "1", "last"]) {
    const get = () => {
      Object.defineProperty(object, key, { value: "again" });
      object.first++;
      object.length++;
      return noted(key, convertible(2));
    };
    Object.defineProperty(object, key, { get, enumerable: true, configurable: true });
  }
  return object;
}

const samples = [
  () => "a1b2",
  () => 12.5,
  () => 12n,
  () => [3, convertible(1), 2],
  () => Math.max,
  () => new Error("e"),
  () => new Date(0),
  () => /\d/g,
  () => new Map([[1, 2]]),
  () => new Set([1]),
  () => new ArrayBuffer(8, { maxByteLength: 16 }),
  () => new DataView(new ArrayBuffer(16)),
  () => new Uint8Array([3, 1, 2]),
  () => watched([1, 2]).values(),
  () => "a1".matchAll(/\d/g),
  () => new Intl.NumberFormat("en"),
  () => new Intl.Collator("en"),
];
const argumentLists = [
  () => [convertible(1), convertible(2), convertible(3)],
  () => [watched({ a: 1, length: 1 }), convertible("a"), watched({ value: 1 })],
  () => [watched([1, 2]), watched({ b: { value: 2 } }), watched([])],
  () => [{}, fickle(), fickle()],
  () => [fickle(), convertible(0)],
  () => [new Int32Array(4), convertible(1), convertible(2)],
];

/** Those whose results change by themselves, and those that outlast the call. */
const LEFT_OUT =
  /^(random|now|set(Timeout|Interval|Immediate)|queueMicrotask|fromAsync|wait|waitAsync|time(Log|End)|stop)$/;
const ROOTS = `Object Function Array String Number Boolean Symbol BigInt Math JSON Reflect Date RegExp Error TypeError
  AggregateError Map Set WeakMap WeakSet WeakRef ArrayBuffer SharedArrayBuffer DataView Uint8Array BigInt64Array Atomics
  Iterator Intl TextEncoder TextDecoder console parseInt parseFloat isNaN isFinite escape encodeURI decodeURIComponent
  btoa structuredClone`;

function findBuiltins() {
  const found = new Map();
  const seen = new Set();
  const visit = (value, path, holder) => {
    if (!isObject(value) || seen.has(value)) return;
    seen.add(value);
    if (typeof value === "function") found.set(value, { path, holder });
    for (const key of ownKeys(value)) {
      const { value: member, get, set } = getOwnPropertyDescriptor(value, key);
      if (!LEFT_OUT.test(String(key)))
        for (const each of [member, get, set]) visit(each, `${path}.${String(key)}`, value);
    }
    visit(getPrototypeOf(value), `${path}^`);
  };
  for (const name of ROOTS.split(/\s+/)) visit(globalThis[name], name);
  for (const sample of samples) if (isObject(sample())) visit(getPrototypeOf(sample()), "sample");
  return found;
}

/** Without running any of the value's code. */
function summary(value, depth = 2) {
  if (!isObject(value) || typeof value === "function") return typeof value === "function" ? "function" : String(value);
  if (depth === 0) return "object";
  return `{${ownKeys(value).map((key) => (key === "stack" ? "" : `${String(key)}:${summary(getOwnPropertyDescriptor(value, key).value, depth - 1)}`))}}`;
}

/** A line for each call in which a built-in ran any of that code. */
globalThis.probeAll = () => {
  const lines = [];
  for (const [builtin, { path, holder }] of findBuiltins()) {
    const own = samples.find(
      (sample) => holder !== undefined && Object.prototype.isPrototypeOf.call(holder, Object(sample())),
    );
    const calls = [
      own ?? (() => (typeof holder === "object" ? Object.create(holder) : holder)),
      () => watched([2, 1]),
      () => convertible("a1"),
    ].map((receiver) => (args) => apply(builtin, receiver(), args));
    if (builtin.prototype !== undefined) calls.push((args) => construct(builtin, args, watched(builtin)));
    for (const call of calls) {
      for (const makeArguments of call === calls[0] || call === calls[3] ? argumentLists : argumentLists.slice(0, 1)) {
        let outcome;
        const args = makeArguments();
        log = "";
        try {
          outcome = call(args);
        } catch (error) {
          outcome = error.message;
        }
        const events = log;
        if (events !== "") lines.push(`${path}: ${events}=> ${summary(outcome)}`);
      }
    }
  }
  return lines;
};
