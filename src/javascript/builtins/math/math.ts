import type { Value } from "../../../heap/cell.ts";
import {
  constant,
  defineGlobals,
  defineObject,
  defineOperations,
  guest,
  link,
  type Member,
  method,
  tag,
  variadic,
} from "../../../objects/js/library/library.ts";
import { toNumber } from "../../../objects/js/operations/conversions.ts";
import "../../../objects/js/errors/messages/numbers.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { nextRandom } from "../../../runtime/random.ts";
import { exactSum } from "./exact-sum.ts";
import { decodeFloat16, encodeFloat16 } from "./float16.ts";

/** The jit replaces short calls on numbers by the host's own, so those must cost no steps here either. */
const ARGUMENTS_PER_STEP = 16;
/** So many arguments fit on any host's stack. */
const MAX_SPREAD = 256;

const unary = (compute: (x: number) => number): Member =>
  method(1, (realm, _receiver, x) => compute(toNumber(realm, x)));

const binary = (compute: (x: number, y: number) => number): Member =>
  method(2, (realm, _receiver, x, y) => compute(toNumber(realm, x), toNumber(realm, y)));

function extreme(realm: Realm, args: Value[], isMax: boolean): number {
  realm.meter.charge(args.length / ARGUMENTS_PER_STEP);
  let result = isMax ? -Infinity : Infinity;
  for (const arg of args) {
    const value = toNumber(realm, arg);
    result = isMax ? Math.max(result, value) : Math.min(result, value);
  }
  return result;
}

function hypot(realm: Realm, _receiver: Value, args: Value[]): number {
  realm.meter.charge(args.length / ARGUMENTS_PER_STEP);
  if (args.length === 2) return Math.hypot(toNumber(realm, args[0]), toNumber(realm, args[1]));
  const sides = args.map((arg) => toNumber(realm, arg));
  let result = Math.hypot(...sides.slice(0, MAX_SPREAD));
  for (let i = MAX_SPREAD; i < sides.length; i++) result = Math.hypot(result, sides[i]);
  return result;
}

export const mathOperations = defineOperations({
  exactSum: (realm, terms: JsObject) => exactSum(realm.meter, terms.elements as number[]),
});

// https://tc39.es/ecma262/#sec-math-object
defineObject("Math", () => ({
  members: {
    abs: unary(Math.abs),
    acos: unary(Math.acos),
    acosh: unary(Math.acosh),
    asin: unary(Math.asin),
    asinh: unary(Math.asinh),
    atan: unary(Math.atan),
    atanh: unary(Math.atanh),
    atan2: binary(Math.atan2),
    cbrt: unary(Math.cbrt),
    ceil: unary(Math.ceil),
    clz32: unary(Math.clz32),
    cos: unary(Math.cos),
    cosh: unary(Math.cosh),
    exp: unary(Math.exp),
    expm1: unary(Math.expm1),
    f16round: unary((x) => decodeFloat16(encodeFloat16(x))),
    floor: unary(Math.floor),
    fround: unary(Math.fround),
    hypot: variadic(2, hypot),
    imul: binary(Math.imul),
    log: unary(Math.log),
    log1p: unary(Math.log1p),
    log2: unary(Math.log2),
    log10: unary(Math.log10),
    max: variadic(2, (realm, _receiver, args) => extreme(realm, args, true)),
    min: variadic(2, (realm, _receiver, args) => extreme(realm, args, false)),
    pow: binary(Math.pow),
    random: method(0, nextRandom),
    round: unary(Math.round),
    sign: unary(Math.sign),
    sin: unary(Math.sin),
    sinh: unary(Math.sinh),
    sqrt: unary(Math.sqrt),
    sumPrecise: guest(1, "mathSumPrecise"),
    tan: unary(Math.tan),
    tanh: unary(Math.tanh),
    trunc: unary(Math.trunc),
    E: constant(Math.E),
    LN10: constant(Math.LN10),
    LN2: constant(Math.LN2),
    LOG10E: constant(Math.LOG10E),
    LOG2E: constant(Math.LOG2E),
    PI: constant(Math.PI),
    SQRT1_2: constant(Math.SQRT1_2),
    SQRT2: constant(Math.SQRT2),
    "@@toStringTag": tag("Math"),
  },
}));

defineGlobals(() => ({ Math: link("Math") }));
