// Turns a list of random numbers into a program that misleads a speculating compiler: its loops run hot on steady types
// and shapes, and then an upset changes something that they rely on, between rounds or from a call in their midst.

import { choicesFrom } from "./choices.mjs";

/** A line that starts with this may differ from the host's, but not between the tiers. */
export const OURS = "~";

const PRELUDE = `
const { imul } = Math, { is, defineProperty, setPrototypeOf } = Object;
let hash = 0, errors = 0, clock = 0, due = -1, upset;
function mix(value) {
  const type = typeof value;
  const text = type === "object" || type === "function" || type === "symbol" ? type : type[0] + (is(value, -0) ? "-0" : value);
  hash = (imul(hash, 31) + text.length + (type === "number" ? value * 4096 : text > "sm" ? 7 : 3)) | 0;
  return value;
}
function caught(error) {
  if (errors++ < 6 && error instanceof Error) print("${OURS}" + error.stack.replaceAll("\\n", ""));
  return mix(error instanceof Error ? error.name : error);
}
function tick(value) { if (++clock === due) upset(); return value; }
const short = (value) => (typeof value === "string" && value.length > 400 ? "long" : value);
class Shape {
  #count = 0;
  static made = 0;
  constructor(x, y) { this.x = x; this.y = y; Shape.made++; }
  get z() { return tick(this.x); }
  set z(value) { this.y = value; }
  area(scale) { return this.x * scale + this.#count++; }
}
class Square extends Shape {
  side = 2;
  constructor(x, y) { super(x, y); }
  get y2() { return super.z; }
  area(scale) { return super.area(scale) + this.side + this.y2; }
}
function Old(x, y) { this.x = x; this.y = y; }
Old.prototype = { z: 5, area(scale) { return this.y - scale; } };
function* range(to) { try { for (let i = 0; i < to; i++) mix(yield tick(i)); } finally { mix("closed"); } }
function total() { let sum = 0; for (let i = 0; i < arguments.length; i++) sum += arguments[i]; return sum; }
function descend(depth, value) { return depth <= 0 ? tick(value) : descend(depth - 1, value) + 1; }
var helper = (x, y) => x + y, scale = 3;
let Kind = Shape, offset = 1;
globalThis.loose = 2;
const buffer = new ArrayBuffer(32, { maxByteLength: 64 });
const world = {
  o: new Shape(1, 2), p: { x: 1.5, y: 2, z: 3, area: total }, q: new Old(3, 4), n: 5, text: "abcdefgh",
  ints: [1, 2, 3, 4, 5, 6, 7, 8], reals: [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5], typed: new Int32Array(buffer),
  things: [new Shape(1, 1), new Square(2, 2), new Old(3, 3), new Shape(4, 4)], table: new Map([[1, 2], [3, 4]]),
};
`;

const ODD_VALUES =
  `0.5 -0 NaN 2147483647 -2147483648 4294967296 1e21 -1 "7" "" "x".repeat(300) undefined null true 3n [2]
  ({valueOf:()=>tick(2)}) Symbol.iterator`.split(/\s+/);
const OBJECTS = ["o", "p", "q"];
const LISTS = ["ints", "reals", "typed"];
const KEYS = ["x", "y", "z"];
const NUMBERS = ["a", "b", "i", "n", "kept", "scale", "offset", "loose", "1", "2", "0.25", "65537", "0"];
const OPERATORS = "+ + - * / % & | ^ << >> >>> < <= > >= == === !== && || ??".split(" ");
const MATH = ["abs", "floor", "ceil", "round", "trunc", "sqrt", "max", "min", "imul", "sign", "fround", "clz32"];
const PROTOTYPES = ["Shape.prototype", "Square.prototype", "Old.prototype", "Object.prototype"];
const KERNELS = 3;
const ROUNDS = 24;
const FIRST_UPSET = 10;

export function upsetProgram(numbers) {
  const { below, pick, oneOf, some } = choicesFrom(numbers);
  const odd = () => pick(ODD_VALUES);
  const list = () => pick(LISTS);
  const object = () => pick([...OBJECTS, "things[i & 3]"]);
  const index = () => pick(["i & 7", "i", "n", "i - 1", "a & 7", "0"]);
  const place = () =>
    oneOf(
      () => pick(["a", "b", "kept", "offset"]),
      () => `${object()}.${pick(KEYS)}`,
      () => `${list()}[${pick(["i & 7", "a & 7", "i"])}]`,
      () => `${object()}["xyz"[i % 3]]`,
    );
  let callable = 0;

  function value(outer) {
    if (outer === 0) return pick(NUMBERS);
    const inner = () => value(below(outer));
    const binary = () => `(${inner()} ${pick(OPERATORS)} ${inner()})`;
    return oneOf(
      binary,
      binary,
      binary,
      place,
      place,
      () => `tick(${inner()})`,
      () => `${list()}[${index()}]`,
      () => `${pick([...LISTS, "text"])}.length`,
      () => `(${pick(["-", "+", "~", "!", "typeof "])}${inner()})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `(${place()}${pick(["++", "--"])})`,
      () => `${object()}.area(${inner()})`,
      () => `helper(${inner()}, ${inner()})`,
      () => `${pick(["helper", "total"])}.${pick([`call(o, ${inner()}, i)`, `apply(o, [${inner()}, i])`])}`,
      () => `total(${inner()}, ...${list()})`,
      () => `new ${pick(["Kind", "Square", "Old"])}(${inner()}, i).${pick([...KEYS, "area(2)"])}`,
      () => `(${object()} instanceof ${pick(["Kind", "Shape", "Old"])})`,
      () => `(${pick(['"x"', '"z"', "i"])} in ${pick([...OBJECTS, ...LISTS])})`,
      () => `Math.${pick(MATH)}(${inner()}, ${inner()})`,
      () => `text${pick([".charCodeAt(%)", ".charAt(%)", "[%]", ".slice(%)", ".indexOf(%)"]).replace("%", index)}`,
      () => `\`\${${inner()}}\``,
      () => `table.${pick(["get", "has"])}(${inner()})`,
      () => `({ ...${object()}, y: ${inner()} }).${pick(KEYS)}`,
      () => `${list()}.${pick(["map", "filter", "some", "findIndex"])}((each) => each > ${inner()})`,
      () => `descend(${pick([1, 3, 40])}, ${inner()})`,
      () => (callable === 0 ? inner() : `(i === 1 && kernel${below(callable)}(world, 2))`),
    );
  }

  function statement(depth) {
    const use = () => `mix(${value(3)});`;
    const store = () => `${place()} = short(${value(3)});`;
    if (depth === 0) return oneOf(use, store);
    const block = () => `{ ${statement(depth - 1)} ${some(1, () => statement(depth - 1), " ")} }`;
    const iterable = () => pick([...LISTS, "range(3)", "table.keys()", "text.slice(0, 3)"]);
    return oneOf(
      use,
      store,
      store,
      () => `${place()} ${pick(["-", "*", "|", "^", ">>>", "??"])}= ${value(2)};`,
      () => `if (${value(2)}) ${block()} else ${block()}`,
      () => `if (i === 5 && ${value(1)}) ${pick(["continue", "break", "return a", "throw b"])};`,
      () => `try ${block()} catch (error) { caught(error); ${statement(0)} }`,
      () => `try ${block()} finally { ${statement(0)} }`,
      () =>
        `{ let left = 9; for (const each of ${iterable()}) { mix(each); ${statement(0)} if (--left < ${pick([0, 7])}) break; } }`,
      () => `for (const key in ${pick([...OBJECTS, "ints"])}) { mix(key); mix(tick(o[key])); }`,
      () => `for (let j = 0; j < ${list()}.length && j < 9; j++) { mix(${list()}[j]); ${statement(0)} }`,
      () => `{ const [first, second${pick(["", " = tick(1)"])}] = ${iterable()}; mix(first); b = second; }`,
      () => `({ x: a, ${pick(KEYS)}: b = 1 } = ${object()});`,
      () => `[${place()}, ${place()}] = [${value(1)}, ${value(1)}];`,
      () =>
        `${pick(["ints", "reals"])}.push(${value(1)}); mix(${pick(["ints", "reals"])}.${pick(["pop", "shift"])}());`,
      () =>
        `switch (${value(1)}) { case 0: ${statement(0)} case 1: case 2: break; case 5: ${statement(0)} default: a = i; }`,
      () => `{ const read = () => i + kept; kept = ${value(1)}; mix(read()); }`,
    );
  }

  function kernel(number) {
    callable = number;
    const strict = pick(["", '"use strict";']);
    const loop = (pause) => `{ ${strict}
  const { o, p, q, n, text, ints, reals, typed, things, table } = world;
  let a = 1, b = n, kept = 0.5;
  for (let i = 0; i < rounds; i++) { ${statement(2)} ${pause} ${some(3, () => statement(2), "\n    ")} }
  return mix(a), mix(b), kept;
}`;
    const name = `kernel${number}`;
    return oneOf(
      () => `function ${name}(world, rounds) ${loop("")}`,
      () => `function ${name}(world, rounds) ${loop("tick();")}`,
      () => `function* ${name}Steps(world, rounds) ${loop("b = (yield a) ?? b;")}
function ${name}(world, rounds) { for (const each of ${name}Steps(world, rounds)) mix(tick(each)); }`,
      () => `async function ${name}Later(world, rounds) ${loop("if (i === 6) a = await a;")}
function ${name}(world, rounds) { ${name}Later(world, rounds).then(mix, caught); }`,
    );
  }

  function upset() {
    const owner = () => `world.${pick([...OBJECTS, "things[1]"])}`;
    const holder = () => oneOf(owner, () => pick(PROTOTYPES));
    const key = () => pick([...KEYS, "area"]);
    const array = () => `world.${pick(["ints", "reals", "things"])}`;
    const accessor = () => `{ get() { return tick(${odd()}); }, set(value) { mix(value); }, configurable: true }`;
    const replacement = () =>
      pick(["function () { return 9; }", "() => { throw 1; }", "total", "total.bind(0, 1)", "4"]);
    const builtin = () =>
      pick([
        `Math.${pick(MATH)}`,
        `String.prototype.${pick(["charCodeAt", "charAt", "indexOf"])}`,
        `Array.prototype.${pick(["push", "pop", "map"])}`,
        `Function.prototype.${pick(["call", "apply"])}`,
        "Map.prototype.get",
      ]);
    return oneOf(
      () => `${pick(["world.n", "scale", "offset", "loose"])} = ${odd()}`,
      () => `${owner()}.${pick(KEYS)} = ${odd()}`,
      () => `${array()}[${below(10)}] = ${odd()}`,
      () => `${holder()}.${pick(["area", "extra"])} = ${replacement()}`,
      () => `delete ${holder()}.${key()}`,
      () => `defineProperty(${holder()}, "${key()}", ${accessor()})`,
      () => `defineProperty(${holder()}, "${key()}", { value: ${odd()}, writable: false })`,
      () =>
        `setPrototypeOf(${oneOf(owner, array, () => "Square.prototype")}, ${pick(["null", "Old.prototype", "{ z: 8, 3: 1 }"])})`,
      () => `Object.${pick(["freeze", "seal", "preventExtensions"])}(${oneOf(owner, array, () => "Shape.prototype")})`,
      () => `for (let i = 0; i < 200; i++) ${owner()}["k" + i] = i`,
      () =>
        `${owner()} = ${pick(["new Square(1, 2)", "{ y: 1, x: 2 }", "new Proxy(world.o, {})", "null", '"text"', "[1]"])}`,
      () => `delete ${array()}[${below(8)}]`,
      () => `${array()}.length = ${pick([0, 3, 12])}`,
      () => `defineProperty(${array()}, ${below(8)}, ${accessor()})`,
      () => `${pick(["Array", "Object", "String"])}.prototype[${pick([3, 8, 9, -1])}] = 6`,
      () =>
        `world.${list()} = ${pick(["new Uint8ClampedArray(8)", "new Float32Array(4)", "new BigInt64Array(8)", "[1, , 3]", '"12345678"'])}`,
      () => `buffer.resize(${pick([0, 8, 64])})`,
      () => `world.text = ${pick(['"é€😀"', '"ab".repeat(200) + clock', '""', 'new String("boxed")'])}`,
      () => `${oneOf(() => "helper", builtin)} = ${replacement()}`,
      () => `Kind = ${pick(["Square", "Old", "Old.bind(null, 7)", "function () { return world.p; }", "helper"])}`,
      () =>
        pick(["Old.prototype = { z: 1 }", "setPrototypeOf(Square, Old)", "Square.prototype.__proto__ = Old.prototype"]),
      () =>
        `defineProperty(${pick(["Shape", "Old"])}, Symbol.hasInstance, { value: (value) => tick(value === world.p) })`,
      () => pick(["delete globalThis.loose", `defineProperty(globalThis, "loose", ${accessor()})`]),
      () => `${pick(["Array.prototype", "world.ints"])}[Symbol.iterator] = () => range(2)`,
      () => `Object.getPrototypeOf(${pick(["[].values()", "range.prototype"])}).return = () => ({ done: mix(true) })`,
      () => `throw ${odd()}`,
    );
  }

  const kernels = Array.from({ length: KERNELS }, (_, number) => kernel(number));
  const upsets = Array.from({ length: 6 }, () => `{ after: ${pick([0, 0, 1, 4, 11])}, run() { ${upset()}; } }`);
  return `${PRELUDE}${kernels.join("\n")}
const upsets = [\n${upsets.join(",\n")}];
(async () => {
  for (let round = 0; round < ${ROUNDS}; round++) {
    const next = round >= ${FIRST_UPSET} && round % 2 === 0 && round < ${FIRST_UPSET + 2 * upsets.length} && upsets[(round - ${FIRST_UPSET}) / 2];
    if (next) { upset = next.run; due = clock + next.after; errors = 4; }
    try { if (next && next.after === 0) upset(); } catch (error) { caught(error); }
    ${kernels.map((_, number) => `try { mix(kernel${number}(world, 10)); } catch (error) { caught(error); }`).join("\n    ")}
    try { if (due > clock) { due = -1; upset(); } } catch (error) { caught(error); }
    await 0;
    print(round + ": " + hash);
  }
  return hash;
})();`;
}
