import type { Value } from "../../heap/cell.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { asNumber } from "./checks.ts";
import type { FixedBuiltins, VariadicBuiltins } from "./natives.ts";

/** Up to here, a quotient's product with the divisor is exact. */
const EXACT = 2 ** 52;

/** The host's `%` is slow unless it knows that both sides are small integers. */
export function modulo(a: number, b: number): number {
  if (b > 0 && (b | 0) === b) {
    if (a >= 0 && (a | 0) === a) return ((a | 0) % (b | 0)) | 0;
    if (Math.abs(a) < EXACT && Math.floor(a) === a) return (a - Math.floor(a / b) * b) | 0;
  } else if (a >= 0 && a < EXACT && b > 0 && b < EXACT && Math.floor(a) === a && Math.floor(b) === b) {
    return a - Math.floor(a / b) * b;
  }
  const rest = a % b;
  if (rest === 0) return b < 0 ? -0 : 0;
  return rest < 0 !== b < 0 ? rest + b : rest;
}

export const arithmetic = {
  "**": (realm, a, b) => asNumber(realm, "**", a) ** asNumber(realm, "**", b),
  div: (realm, a, b) => Math.floor(asNumber(realm, "div", a) / asNumber(realm, "div", b)),
  mod: (realm, a, b) => modulo(asNumber(realm, "mod", a), asNumber(realm, "mod", b)),
  "++": (realm, n) => asNumber(realm, "++", n) + 1,
  "--": (realm, n) => asNumber(realm, "--", n) - 1,
  abs: (realm, n) => Math.abs(asNumber(realm, "abs", n)),
} satisfies FixedBuiltins;

function fold(realm: Realm, who: string, args: readonly Value[], combine: (a: number, b: number) => number): number {
  let result = asNumber(realm, who, args[0]);
  for (let i = 1; i < args.length; i++) result = combine(result, asNumber(realm, who, args[i]));
  return result;
}

export const addAll = (realm: Realm, who: string, args: readonly Value[]): number =>
  args.length === 0 ? 0 : fold(realm, who, args, (a, b) => a + b);

export const variadicArithmetic = {
  "+": (realm, args) => addAll(realm, "+", args),
  "*": (realm, args) => (args.length === 0 ? 1 : fold(realm, "*", args, (a, b) => a * b)),
  "-": (realm, args) => (args.length === 1 ? -asNumber(realm, "-", args[0]) : fold(realm, "-", args, (a, b) => a - b)),
  "/": (realm, args) => fold(realm, "/", args.length === 1 ? [1, args[0]] : args, (a, b) => a / b),
} satisfies VariadicBuiltins;
