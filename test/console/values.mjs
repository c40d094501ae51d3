// Expressions whose values print as they do on Node. `bare` takes the frames out of an error's stack.

export const PRELUDE = `
  const range = (length, item = (i) => i) => Array.from({ length }, (_, i) => item(i));
  const assign = Object.assign;
  const orphan = (object) => Object.setPrototypeOf(object, null);
  const bare = (error) => assign(error, { stack: error.stack.split("\\n    at ")[0] });
  const also = (value, change) => (change(value), value);
`;

const lines = (text) => text.trim().split(/\n\s*/);

export const KINDS = {
  primitives: lines(`
    [undefined, null, true, false]
    [0, -0, 1.5, 1e21, 1e-7, NaN, -Infinity]
    [0n, -12n, 2n ** 300n]
    [Symbol(), Symbol("a b"), Symbol.iterator, Symbol.for("x")]
  `),
  strings: lines(String.raw`
    ["", "plain", "it's", "it's \"so\"", "it's \"so\" \x60", "'\"$\x7b"]
    ["\0\b\t\n\v\f\r\x1b\x7f\x9f\\"]
    ["\ud800", "a\udc00", "😀", "é\u2028"]
    ["x".repeat(100)]
    ["a line of some length\n".repeat(5)]
    ({ a: { b: "a line of some length\n".repeat(5) + "end" } })
    ["x".repeat(10_001)]
    ["ab\n".repeat(4000)]
  `),
  objects: lines(`
    ({})
    ({ a: 1, "b-c": 2, 3: 4, "": 5, $: 6, _x: 7, é: 8, "it's": 9 })
    ({ ["__proto__"]: 1 })
    ({ a: { b: { c: { d: 1 } } }, e: { f: { g: {} } }, h: [[[], [1]]] })
    ({ get a() {}, set b(_) {}, get c() {}, set c(_) {} })
    Object.defineProperties({}, { hidden: { value: 1 }, empty: { get: undefined, enumerable: true } })
    Object.fromEntries(range(30, (i) => ["key" + i, i]))
    [orphan({}), orphan({ a: 1 }), [[orphan({ a: 1 })]]]
    Object.create({ inherited: 1 })
    ({ constructor: function Fake() {} })
    [Math, JSON, Reflect, Atomics]
    Object.freeze({ a: [1] })
  `),
  instances: lines(`
    new (class Point { x = 1; #y = 2 })()
    [new (class Empty {})(), [[new (class Deep { a = 1 })()]]]
    new (class { a = 1 })()
    new (class Box { get [Symbol.toStringTag]() { return "Box" } })()
    new (also(class Box {}, (Box) => (Box.prototype[Symbol.toStringTag] = "Crate")))()
    new (function Old() { this.a = 1 })()
    (class Point { x() {} }).prototype
    (class Child extends (class Parent {}) {}).prototype
    [Object.prototype, Array.prototype, Map.prototype, Error.prototype, Function.prototype]
    [Object.create(Array.prototype), Object.create(Map.prototype), Object.create(Date.prototype)]
  `),
  arrays: lines(`
    [[], [[]], [1], [undefined]]
    [[,], [1, , 3], [, , 1, , ,], new Array(5)]
    also([], (a) => (a[1e9] = 1))
    also([1], (a) => (a.length = 2 ** 32 - 1))
    also([], (a) => range(120, (i) => (a[3 * i] = i)))
    assign([1, 2], { extra: true, "-1": 0 })
    assign([], { extra: true })
    assign(range(30), { extra: true })
    assign(range(130), { extra: true })
    [range(6), range(7), range(27)]
    range(100)
    range(101)
    range(1000, (i) => i * i)
    range(40, (i) => "w".repeat(i % 7))
    range(20, (i) => "日本語".slice(i % 3))
    range(10, (i) => ({ i }))
    range(10, (i) => ({ i, name: "number " + i }))
    range(8, (i) => range(8))
    range(30, (i) => (i % 2 ? i : null))
    range(30, (i) => BigInt(i) ** 3n)
    also(range(20_000), (a) => a.shift())
    class List extends Array {}.of(1, 2)
    orphan([1, 2])
    "abc".match(/(?<first>a)(x)?/)
    /b/d.exec("abc")
    Object.defineProperty([1], 1, { get() {}, enumerable: true })
    (function () { return arguments })(1, "a")
    (function (a) { a = 5; return arguments })(1)
    (function () { "use strict"; return arguments })()
  `),
  functions: lines(`
    [function () {}, function named() {}, () => {}, Math.max, function f() {}.bind()]
    [async function a() {}, function* g() {}, async function* ag() {}, async () => {}]
    [class {}, class A {}, class B extends Map {}, class C extends null {}, Map]
    assign(function f() {}, { a: 1 })
    class A { static x = { y: 1 } }
    [[[assign(function f() {}, { a: 1 }), function g() {}]]]
    orphan(function f() {})
    ({ method() {}, async *both() {} })
  `),
  collections: lines(`
    [new Map(), new Set()]
    new Map([[1, "a"], [{ k: 1 }, [2]]])
    new Set([1, "a", new Set([new Set([new Set([1])])])])
    new Set(range(30))
    new Set(range(130))
    new Map(range(130, (i) => [i, i]))
    also(new Set([1, 2, 3]), (set) => set.delete(2))
    assign(new Map([[1, 2]]), { extra: 1 })
    new (class Registry extends Map {})([[1, 2]])
    orphan(new Set([1]))
    [new Map([[1, 2]]).keys(), new Map([[1, 2]]).values(), new Map([[1, 2]]).entries()]
    [new Set([1]).values(), new Set([1]).entries()]
    also(new Set([1, 2]).values(), (items) => items.next())
    new Set().values()
    [new WeakMap(), new WeakSet()]
  `),
  iterators: lines(`
    [[].values(), "a"[Symbol.iterator](), "a".matchAll(/a/g)]
    [(function* () {})(), (async function* () {})()]
  `),
  "dates, patterns and boxes": lines(String.raw`
    [new Date(0), new Date(NaN), new Date(-1e14)]
    assign(new Date(0), { a: 1 })
    new (class Day extends Date {})(0)
    [/a\/b/gi, new RegExp(""), new RegExp("\n"), assign(/a/, { b: 1 })]
    [Object(1), Object(-0), Object("ab"), Object(true), Object(1n), Object(Symbol("s"))]
    assign(Object("ab"), { a: 1 })
    assign(Object("ab"), { 5: 1 })
    new (class Amount extends Number {})(3)
  `),
  "typed arrays": lines(`
    [new Uint8Array(), new Float64Array([1.5, -0, NaN]), new BigInt64Array(2)]
    new Int16Array(range(150))
    assign(new Uint8Array(2), { a: 1 })
    new (class Bytes extends Uint8Array {})(1)
    [[[new Uint8Array(1)]]]
  `),
  errors: lines(String.raw`
    bare(new Error("failed"))
    [bare(new TypeError("one")), { a: bare(new RangeError("two\nlines")) }]
    assign(bare(new Error("failed")), { code: "E_FAIL" })
    bare(new Error("outer", { cause: bare(new Error("inner")) }))
    bare(new Error("outer", { cause: undefined }))
    bare(new AggregateError([bare(new Error("one"))], "all"))
    bare(new (class HttpError extends Error {})("failed"))
    bare(new (class Oops extends Error {})("failed"))
    ({ a: assign(new Error("failed"), { stack: "Error: failed\n    at f (a.js:1:1)", code: 1 }) })
    assign(new Error("failed"), { stack: "" })
    [[[bare(new Error("deep")), assign(bare(new Error("deep")), { a: 1 })]]]
  `),
  cycles: lines(`
    also({}, (a) => (a.self = a))
    also([], (a) => a.push(a, [a]))
    also({ b: {} }, (a) => ((a.b.a = a), (a.b.b = a.b)))
    also(new Map(), (map) => map.set(map, map))
    also(function f() {}, (f) => (f.f = f))
    also(bare(new Error("round")), (error) => (error.cause = error))
    also([{ shared: 1 }], (a) => a.push(a[0]))
  `),
  proxies: lines(`
    [new Proxy({ a: 1 }, {}), new Proxy([1], {}), new Proxy(function f() {}, {})]
    also(Proxy.revocable({}, {}), (pair) => (pair.revoke(), delete pair.revoke))
  `),
};

/** What newer releases of Node print differently, or cannot print from inside a test runner. */
export const FIXED = [
  ['({ [Symbol("key")]: 1 })', "{ [Symbol(key)]: 1 }"],
  ['({ [Symbol.toStringTag]: "Tag" })', "{ [Symbol(Symbol.toStringTag)]: 'Tag' }"],
  ["new Uint8Array([1, 255]).buffer", "ArrayBuffer { [Uint8Contents]: <01 ff>, byteLength: 2 }"],
  ["new SharedArrayBuffer(1)", "SharedArrayBuffer { [Uint8Contents]: <00>, byteLength: 1 }"],
  ["also(new ArrayBuffer(1), (buffer) => buffer.transfer())", "ArrayBuffer { (detached), byteLength: 0 }"],
  [
    "new DataView(new ArrayBuffer(2), 1)",
    "DataView {\n  byteLength: 1,\n  byteOffset: 1,\n  buffer: ArrayBuffer { [Uint8Contents]: <00 00>, byteLength: 2 }\n}",
  ],
  ["[Promise.resolve({ a: 1 }), new Promise(() => {})]", "[ Promise { { a: 1 } }, Promise { <pending> } ]"],
  ["also(Promise.reject(3), (promise) => promise.catch(() => {}))", "Promise { <rejected> 3 }"],
  ["[].values().map((x) => x)", "Object [Iterator Helper] {}"],
  ["new WeakRef(Math)", "WeakRef { Object [Math] {} }"],
  ["assign(Object.create(orphan({ a: 1 })), { b: 2 })", "Object <[Object: null prototype]> { b: 2 }"],
  ["new DisposableStack()", "DisposableStack {}"],
];
