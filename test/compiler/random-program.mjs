// Turns a list of random numbers into a JavaScript program that ends, and prints much of what it computes.

import { choicesFrom } from "./choices.mjs";

const PRELUDE = `
const show = (value, depth = 2) => {
  if (typeof value === "function") return "function";
  if (Object.is(value, -0)) return "-0";
  if (Object(value) !== value) return typeof value + " " + String(value).slice(0, 40);
  if (value instanceof Error) return value.name;
  return depth === 0 ? "object" : "{" + Object.keys(value).slice(0, 6).map((key) => key + ":" + show(value[key], depth - 1)) + "}";
};
let printed = 0;
const log = (value) => (printed++ < 400 && print(show(value)), value);
const small = (value) => (typeof value === "string" || Array.isArray(value) ? value.slice(0, 8) : value);
function* count(to) { try { for (let i = 0; i < to; i++) yield i; } finally { log("closed"); } }
class Point {
  #hidden = 1;
  constructor(x, y) { this.x = x; this.y = y; }
  get z() { return this.#hidden++; }
  set z(value) { this.y = small(value); }
  sum() { return this.x + this.y; }
}
class Labelled extends Point { label = "p"; sum() { return super.sum() + 1; } }
Error.prototype.toString = function () { return this.name; };
`;

const CONSTANTS = [
  "0",
  "1",
  "2",
  "-1",
  "7",
  "0.5",
  "-0",
  "2147483647",
  "4294967296",
  "NaN",
  '""',
  '"a"',
  '"3"',
  "true",
  "null",
  "undefined",
];
const ARITHMETIC = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", ">>>"];
const OPERATORS = [...ARITHMETIC, "<", "<=", ">", ">=", "==", "!=", "===", "!==", "&&", "||", "??", ","];
const KEYS = ["x", "y", "z"];
const VARIABLES = ["a", "b", "c", "d"];
const FUNCTIONS = 3;
/** Enough for the auto tier to compile a function, and to enter a loop that is running. */
const ROUNDS = 60;

class Writer {
  #choose;
  #names = 0;
  #loops = [];
  #callable = 0;

  constructor(numbers) {
    this.#choose = choicesFrom(numbers);
  }

  #variable = () => this.#choose.pick(VARIABLES);

  #target(depth) {
    return this.#choose.oneOf(
      this.#variable,
      this.#variable,
      () => `o.${this.#choose.pick(KEYS)}`,
      () => `list[${this.#value(depth)} & 3]`,
    );
  }

  #pattern(depth) {
    const element = () => this.#target(depth) + (this.#choose.below(3) === 1 ? ` = ${this.#value(depth)}` : "");
    return this.#choose.oneOf(
      () => `[${element()}, ${element()}]`,
      () => `[, ${element()}, ...${this.#variable()}]`,
      () => `{ x: ${element()}, ${this.#choose.pick(KEYS)}: ${element()} }`,
    );
  }

  #iterable(depth) {
    return this.#choose.oneOf(
      () => `[${this.#value(depth)}, ${this.#value(depth)}]`,
      () => "list",
      () => `count(${this.#choose.below(4)})`,
      () => `new Set([1, ${this.#value(depth)}])`,
      () => '"xy"',
    );
  }

  #value(outer) {
    if (outer === 0) return this.#choose.oneOf(this.#variable, () => `(${this.#choose.pick(CONSTANTS)})`);
    const depth = outer - 1;
    const value = () => this.#value(this.#choose.below(outer));
    const binary = () => `(${value()} ${this.#choose.pick(OPERATORS)} ${value()})`;
    return this.#choose.oneOf(
      this.#variable,
      binary,
      binary,
      binary,
      () => `(${this.#choose.pick(["-", "+", "!", "~", "typeof "])}${value()})`,
      () => `(${value()} ? ${value()} : ${value()})`,
      () => `(${this.#variable()} = ${this.#choose.oneOf(binary, () => `small(${value()})`)})`,
      () =>
        `(${this.#target(depth)} ${this.#choose.pick([...ARITHMETIC.slice(1), "", "&&", "||", "??"])}= small(${value()}))`,
      () =>
        this.#choose.oneOf(
          () => `(${this.#target(depth)}++)`,
          () => `(--${this.#target(depth)})`,
        ),
      () => `(${this.#pattern(depth)} = ${this.#iterable(depth)})`,
      () => this.#target(depth),
      () => `${value()}?.${this.#choose.pick([...KEYS, "length", "sum?.()"])}`,
      () => `[${value()}, ...${this.#iterable(depth)}]`,
      () => `({ x: ${value()}, ${this.#choose.pick(["y", '["z"]'])}: ${value()} })`,
      () => `(new ${this.#choose.pick(["Point", "Labelled"])}(${value()}, ${value()}))`,
      () => `small(\`\${${value()}}-\${${value()}}\`)`,
      () => `(typeof ${value()} === "${this.#choose.pick(["number", "string", "object", "undefined"])}")`,
      () => `arguments[${this.#choose.below(3)}]`,
      () => `(() => ${value()})()`,
      () => `log(${value()})`,
      () => `Math.${this.#choose.pick(["abs", "floor", "max", "min", "sqrt", "imul"])}(${value()}, ${value()})`,
      () => (this.#callable === 0 ? value() : `f${this.#choose.below(this.#callable)}(${value()}, ${value()})`),
    );
  }

  #block(depth) {
    return `{\n${this.#choose.some(3, () => this.#statement(depth), "\n")}\n}`;
  }

  #loop(depth) {
    const label = `loop${this.#names++}`;
    const i = `i${this.#names++}`;
    const head = this.#choose.oneOf(
      () => `for (let ${i} = 0; ${i} < 3; ${i}++)`,
      () => `for (const ${i} of ${this.#iterable(1)})`,
      () => `for (const ${i} in { x: 1, y: 2 })`,
    );
    this.#loops.push(label);
    const use = this.#choose.oneOf(
      () => `${this.#variable()} = ${i};`,
      () => `later.push(() => ${i});`,
    );
    const text = `${label}: ${head} { ${use} ${this.#block(depth)} }`;
    this.#loops.pop();
    return text;
  }

  #statement(outer) {
    const value = () => this.#value(3);
    const print = () => `log(${value()});`;
    const assign = () => `${this.#variable()} = small(${value()});`;
    const jump = () =>
      this.#loops.length === 0
        ? print()
        : `${this.#choose.pick(["break", "continue"])} ${this.#choose.pick(this.#loops)};`;
    if (outer === 0) return this.#choose.oneOf(print, assign, jump);
    const block = () => this.#block(outer - 1);
    return this.#choose.oneOf(
      print,
      assign,
      () => `${value()};`,
      () => `if (${value()}) ${block()} else ${block()}`,
      () =>
        `if (${value()}) ${this.#choose.oneOf(
          jump,
          () => `return ${value()};`,
          () => `throw ${value()};`,
        )}`,
      () => this.#loop(outer - 1),
      () => this.#loop(outer - 1),
      () => `try ${block()} catch (${this.#variable()}) ${block()}`,
      () => `try ${block()} finally ${block()}`,
      () => `{ let ${this.#variable()} = ${this.#choose.pick(CONSTANTS)}; ${block()} }`,
      () => `{ const [p, q] = ${this.#iterable(1)}; log([p, q]); }`,
      () =>
        `switch (${value()}) { ${[0, 1, 2, 7].map((n) => `case ${n}: ${this.#statement(0)} ${this.#choose.pick(["", "break;"])}`).join(" ")} default: ${block()} }`,
    );
  }

  program() {
    const functions = Array.from({ length: FUNCTIONS }, (_, index) => {
      this.#callable = index;
      const strict = this.#choose.pick(["", '"use strict";']);
      const body = `${this.#statement(3)}\n${this.#block(2)}`;
      return `function f${index}(a, b) { ${strict} let c = 1, o = new Point(a, 2); var d, list = [a, b];\n${body}\nreturn [a, b, c, d]; }`;
    });
    const samples = `[${this.#choose.pick(CONSTANTS)}, ${this.#choose.pick(CONSTANTS)}, [1], { x: 1 }]`;
    return `${PRELUDE}const later = [];\n${functions.join("\n")}
for (let round = 0; round < ${ROUNDS}; round++) {
  printed = round < 2 || round >= ${ROUNDS - 4} ? 380 : 400;
  for (const f of [${functions.map((_, index) => `f${index}`)}]) {
    try { log(f(round, round < ${ROUNDS - 4} ? 2 : ${samples}[round & 3])); } catch (error) { log(error); }
  }
  log(later.splice(0).slice(0, 4).map((read) => read()));
}
show(f${FUNCTIONS - 1}(${this.#choose.pick(CONSTANTS)}));`;
  }
}

export const randomProgram = (numbers) => new Writer(numbers).program();
