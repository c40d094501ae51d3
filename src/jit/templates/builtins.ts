/** Calls of built-ins that become the host's own, by their intrinsic names. The natives charge nothing in these cases. */

import { ELEMENT_BYTES } from "../../objects/js/model/object.ts";
import { MAX_ELEMENTS } from "../../objects/js/model/storage.ts";
import type { Body, Case, Operand } from "../body.ts";
import { ANYTHING, type Fact, NUMBER, SHORT_STRING } from "../facts.ts";
import { characterIn, field, hasCharacter, isDenseArray, isNumber } from "./tests.ts";

type Shortcut = (body: Body, self: Operand, args: readonly Operand[]) => (Case & { result: Fact }) | undefined;

export const builtinShortcuts = new Map<string | undefined, Shortcut>();

const MATH_BY_ARITY = {
  1: "abs acos asin atan cbrt ceil clz32 cos exp floor fround log log10 log2 round sign sin sqrt tan trunc",
  2: "atan2 imul max min pow",
};

for (const [arity, names] of Object.entries(MATH_BY_ARITY)) {
  for (const name of names.split(" ")) {
    builtinShortcuts.set(`Math.${name}`, (body, _self, args) => {
      if (args.length !== Number(arity)) return undefined;
      const compute = body.constant(Math[name as keyof Math]);
      return { tests: args.map(isNumber), value: `${compute}(${args.map(({ text }) => text)})`, result: NUMBER };
    });
  }
}

for (const name of "acos asin atan atan2 ceil cos exp floor log log10 log2 sin sqrt tan trunc".split(" ")) {
  builtinShortcuts.set(`apfl.modules.math.${name}`, builtinShortcuts.get(`Math.${name}`) as Shortcut);
}

for (const [name, sign] of Object.entries({
  "bit-and": "&",
  "bit-or": "|",
  "bit-xor": "^",
  "shift-left": "<<",
  "shift-right": ">>",
})) {
  builtinShortcuts.set(`apfl.modules.math.${name}`, (_body, _self, args) => {
    if (args.length !== 2) return undefined;
    return { tests: args.map(isNumber), value: `(${args[0].text})${sign}(${args[1].text})`, result: NUMBER };
  });
}

builtinShortcuts.set("apfl.modules.math.round", (body, _self, args) => {
  if (args.length !== 1) return undefined;
  const [sign, round, abs] = [Math.sign, Math.round, Math.abs].map((compute) => body.constant(compute));
  const [{ text }] = args;
  return { tests: args.map(isNumber), value: `${sign}(${text})*${round}(${abs}(${text}))`, result: NUMBER };
});

for (const method of ["charAt", "charCodeAt"] as const) {
  const result = method === "charAt" ? SHORT_STRING : NUMBER;
  builtinShortcuts.set(
    `String.prototype.${method}`,
    (body, self, [index]) =>
      index && { tests: hasCharacter(body, self, index), value: characterIn(body, method, index), result },
  );
}

builtinShortcuts.set("String.fromCharCode", (body, _self, args) => {
  if (args.length !== 1) return undefined;
  const value = `${body.constant(String.fromCharCode)}(${args[0].text})`;
  return { tests: args.map(isNumber), value, result: SHORT_STRING };
});

builtinShortcuts.set("Array.prototype.push", (_body, self, args) => {
  if (args.length !== 1) return undefined;
  const tests = [isDenseArray(self), "!M.indexedPrototypes", `(x=${field(self, "elements")}).length<${MAX_ELEMENTS}`];
  return { tests, action: `m.credit-=${ELEMENT_BYTES};`, value: `x.push(${args[0].text})`, result: NUMBER };
});

builtinShortcuts.set("Array.prototype.pop", (_body, self) => ({
  tests: [isDenseArray(self), "!M.indexedPrototypes"],
  value: `${field(self, "elements")}.pop()`,
  result: ANYTHING,
}));
