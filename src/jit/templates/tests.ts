/** The text of guards. Each is empty if the facts already say so. */

import { LongString } from "../../heap/strings.ts";
import { NUMBERS, STRINGS } from "../../machine/caches/cache.ts";
import { Indexing } from "../../objects/js/model/behaviour.ts";
import type { Shape } from "../../objects/js/model/shape.ts";
import type { Body, Operand } from "../body.ts";
import { isOnly, Type } from "../facts.ts";

export const mayBe = ({ fact }: Operand, type: Type): boolean => (fact.type & type) !== 0;

/** Goes before a test that loads a field. V8 makes more of `?.`, and takes longer over it. */
export const ifPresent = (operand: Operand): string => (mayBe(operand, Type.Nullish) ? `${operand.text}!=null&&` : "");

/** For a field of an operand that a test has passed. */
export const field = ({ text, variable }: Operand, name: string): string =>
  `${variable < 0 ? `(${text})` : text}.${name}`;

export const isNumber = ({ text, fact }: Operand): string =>
  isOnly(fact, Type.Number) ? "" : `typeof ${text}==="number"`;

export const isShortString = ({ text, fact }: Operand): string =>
  isOnly(fact, Type.ShortString) ? "" : `typeof ${text}==="string"`;

export const isString = (body: Body, { text, fact }: Operand): string =>
  isOnly(fact, Type.String) ? "" : `(typeof ${text}==="string"||${text} instanceof ${body.constant(LongString)})`;

/** Until V8 has optimised the code, `instanceof` takes several times as long. */
export const isObject = (operand: Operand): string =>
  isOnly(operand.fact, Type.Object)
    ? ""
    : `(typeof ${operand.text}==="object"&&${operand.text}!==null&&${field(operand, "shape")}!==void 0)`;

export function hasShape(body: Body, operand: Operand, shape: Shape): string {
  if (shape === STRINGS) return isString(body, operand);
  if (shape === NUMBERS) return isNumber(operand);
  return operand.fact.shape === shape
    ? ""
    : `${ifPresent(operand)}${body.constant(shape)}===${field(operand, "shape")}`;
}

export function hasAnyShape(body: Body, operand: Operand, shapes: readonly Shape[]): string {
  if (
    shapes.length > 1 &&
    !shapes.some((shape) => shape === STRINGS || shape === NUMBERS || shape === operand.fact.shape)
  ) {
    const [first, ...others] = shapes.map((shape) => body.constant(shape));
    return `${ifPresent(operand)}(${first}===(x=${field(operand, "shape")})${others.map((name) => `||${name}===x`).join("")})`;
  }
  const tests = shapes.map((shape) => hasShape(body, operand, shape));
  return tests.includes("") ? "" : tests.length === 1 ? tests[0] : `(${tests.join("||")})`;
}

export const isDenseArray = (operand: Operand): string =>
  operand.fact.shape?.indexing === Indexing.Array
    ? ""
    : `${ifPresent(operand)}${field(operand, "shape")}?.indexing===${Indexing.Array}`;

/** Records that the operand has one of these shapes. */
export function learnShapes(body: Body, operand: Operand, shapes: readonly Shape[]): void {
  const typeOf = (shape: Shape): Type =>
    shape === STRINGS ? Type.String : shape === NUMBERS ? Type.Number : Type.Object;
  const type = shapes.reduce((all, shape) => all | typeOf(shape), 0) & operand.fact.type;
  const isOne = type === Type.Object && shapes.every((shape) => shape === shapes[0]);
  body.learn(operand, isOne ? { type, shape: shapes[0] } : { type });
}

/** For an operand that is a number: an integer from 0 that the host holds unboxed. */
export const isSmallIndex = ({ text }: Operand): string => `(${text}&1073741823)===${text}`;

/** Sets `x` to the text that a string's character can be read from without a charge. */
export function hasCharacter(body: Body, string: Operand, index: Operand): string[] {
  const long = `${string.text} instanceof ${body.constant(LongString)}?${field(string, "flat")}:""`;
  const text = isOnly(string.fact, Type.ShortString)
    ? string.text
    : `typeof ${string.text}==="string"?${string.text}:${long}`;
  return [isNumber(index), isSmallIndex(index), `${index.text}<(x=(${text})+"").length`];
}

/** These forms, and `+""` before `length`, are those of host-strings.ts. */
export const characterIn = (body: Body, method: "charAt" | "charCodeAt", index: Operand): string =>
  `${body.constant(String.prototype[method])}.call(x,${index.text})`;
