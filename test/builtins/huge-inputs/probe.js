// Runs inside a sandbox: finds every built-in function, and calls one with huge inputs.

const HUGE = 2 ** 53 - 1;
const LONG_TEXT = "a\u0301".repeat(2 ** 17);
const LONG_DIGITS = "9".repeat(2 ** 18);
const LARGE_BIGINT = 1n << 500_000n;
const { getPrototypeOf, getOwnPropertyDescriptor, ownKeys, apply, construct } = Reflect;

const endless = () => Object.assign(Object.create(Iterator.prototype), { next: () => ({ value: [Array, 1] }) });
// Its `next` is a native, so no guest frame pays for the rounds.
const nativeEndless = () => ({ [Symbol.iterator]: () => ({ next: Object }), size: HUGE, has: Boolean, keys: endless });
const arrayLike = () => ({ length: HUGE, raw: { length: HUGE }, [Symbol.isConcatSpreadable]: true });
const sparse = () => new Array(2 ** 32 - 1);
const longArray = () => new Proxy([], { get: (target, key) => (key === "length" ? HUGE : target[key]) });
const bottomless = () => new Proxy({}, { getPrototypeOf: bottomless, get: bottomless });
const sizes = () => ({ maxByteLength: HUGE, length: 2 ** 31, maximumFractionDigits: HUGE, depth: HUGE });
const doubled = () => Array.from({ length: 60 }).reduce((inner) => [inner, inner], []);

const argumentLists = [
  () => [HUGE, HUGE, HUGE],
  () => [2 ** 31 - 1, 2 ** 31 - 1],
  () => [2 ** 27, "x"],
  () => [0, HUGE, -HUGE],
  () => [Infinity, Infinity],
  () => [arrayLike(), arrayLike(), arrayLike()],
  () => [sparse(), sparse(), HUGE],
  () => [longArray(), Boolean],
  () => [endless(), Boolean],
  () => [nativeEndless(), Boolean],
  () => [bottomless(), bottomless()],
  () => [doubled(), doubled()],
  () => [Array, arrayLike(), arrayLike()],
  () => [Boolean, HUGE],
  () => [8, sizes()],
  () => [LONG_TEXT, LONG_TEXT],
  () => [LONG_DIGITS, 10],
  () => ["", "$`$'".repeat(50)],
  () => [LARGE_BIGINT, LARGE_BIGINT],
  () => [2 ** 30, -1n],
];

const generalReceivers = [arrayLike, sparse, endless, doubled, () => LONG_TEXT];

/** One value of each kind. Some prototypes can be reached only from these. */
const samples = {
  number: () => Number.MAX_VALUE,
  bigint: () => LARGE_BIGINT,
  symbol: () => Symbol(LONG_TEXT),
  function: () => Array.bind(),
  error: () => new Error(LONG_TEXT),
  date: () => new Date(8.64e15),
  regexp: () => /(\S*)*b|/g,
  map: () => new Map([[1, 2]]),
  set: () => new Set([1]),
  weakMap: () => new WeakMap(),
  weakSet: () => new WeakSet(),
  weakRef: () => new WeakRef({}),
  registry: () => new FinalizationRegistry(Boolean),
  promise: () => Promise.resolve(),
  buffer: () => new ArrayBuffer(8, { maxByteLength: 2 ** 12 }),
  sharedBuffer: () => new SharedArrayBuffer(8, { maxByteLength: 2 ** 12 }),
  bytes: () => new Uint8Array(2 ** 10),
  view: () => new DataView(new ArrayBuffer(8)),
  disposable: () => new DisposableStack(),
  asyncDisposable: () => new AsyncDisposableStack(),
  encoder: () => new TextEncoder(),
  decoder: () => new TextDecoder(),
  arrayIterator: () => Array.prototype.keys.call(arrayLike()),
  mapIterator: () => new Map().keys(),
  setIterator: () => new Set().keys(),
  textIterator: () => LONG_TEXT[Symbol.iterator](),
  matchIterator: () => "aa".matchAll(/a/g),
  helper: () => endless().drop(Infinity),
  wrapper: () => Iterator.from({ next: Object }),
  generatorFunction: () => function* () {},
  asyncFunction: () => async () => {},
  asyncGeneratorFunction: () => async function* () {},
  generator: () => (function* () {})(),
  asyncGenerator: () => (async function* () {})(),
  locale: () => new Intl.Locale("en"),
  displayNames: () => new Intl.DisplayNames("en", { type: "region" }),
  segments: () => new Intl.Segmenter().segment("a b"),
  segmentIterator: () => new Intl.Segmenter().segment("a b")[Symbol.iterator](),
};

/** Each built-in function, with the object that has it. */
function findBuiltins() {
  const found = [];
  // To fail the run is what `reportError` is for.
  const seen = new Set([null, reportError, ...Object.values(globalThis)]);
  const work = [[globalThis, "globalThis"]];
  for (const [name, make] of Object.entries(samples)) work.push([getPrototypeOf(Object(make())), `<${name}>`]);
  for (const [owner, path] of work) {
    if (seen.has(owner)) continue;
    seen.add(owner);
    work.push([getPrototypeOf(owner), `${path}.__proto__`]);
    for (const key of ownKeys(owner)) {
      const { value, get, set } = getOwnPropertyDescriptor(owner, key);
      const name = `${path}.${String(key)}`.replace("globalThis.", "");
      for (const member of [value, get, set]) {
        if (Object(member) !== member || seen.has(member)) continue;
        if (typeof member === "function") found.push({ name, owner, member });
        work.push([member, name]);
      }
    }
  }
  return found;
}

function receiversFor(owner) {
  const own = Object.values(samples).filter((make) => getPrototypeOf(Object(make())) === owner);
  if (owner === getPrototypeOf(Uint8Array.prototype)) return [samples.bytes];
  if (own.length > 0) return own;
  if (typeof owner === "function" || owner.constructor.prototype !== owner) return [() => owner];
  // The methods of the web's classes and of Temporal refuse all of the general receivers alike.
  if (Object.keys(owner).length > 0 || owner[Symbol.toStringTag]?.startsWith("Temporal.")) return [() => owner];
  return owner.constructor.name in Intl ? [() => new owner.constructor()] : generalReceivers;
}

function isConstructor(value) {
  try {
    return Boolean(construct(Object, [], value));
  } catch {
    return false;
  }
}

const builtins = findBuiltins();
const receiversByOwner = new Map();
let attempts = [];

globalThis.names = builtins.map(({ name }) => name);

/** Gives the number of attempts for a built-in. */
globalThis.prepare = (index) => {
  const { owner, member } = builtins[index];
  const receivers = receiversByOwner.getOrInsertComputed(owner, receiversFor);
  const ways = receivers.map((make) => (args) => apply.bind(null, member, make(), args));
  if (isConstructor(member)) ways.push((args) => construct.bind(null, member, args));
  attempts = ways.flatMap((way) => argumentLists.map((list) => () => way(list())));
  return attempts.length;
};

globalThis.attempt = (index) => {
  const call = attempts[index]();
  try {
    call();
  } catch {}
};
