import type { Members } from "../../../objects/js/library/library.ts";
import { nextRandom } from "../../../runtime/random.ts";
import { asNumber, asWhole } from "../checks.ts";
import { takes } from "../natives.ts";
import { defineModule } from "./standard.ts";

const AS_IN_JAVASCRIPT = "sqrt exp log log2 log10 sin cos tan asin acos atan floor ceil trunc";
const ROUNDING_STEPS = 16;

/** Rounds the digits that the number prints with. Multiplying would take 1.005 down, as its double is a little less. */
function roundDecimals(size: number, places: number): number {
  if (!Number.isFinite(size)) return size;
  const [digits, exponent] = size.toExponential().replace(".", "").split("e");
  const kept = Number(exponent) + 1 + places;
  if (kept >= digits.length) return size;
  if (kept < 0) return 0;
  return Number(`${BigInt(digits.slice(0, kept)) + (digits[kept] >= "5" ? 1n : 0n)}e${-places}`);
}

defineModule(
  "math",
  () => {
    const members: Members = {};
    const unary = (key: string, compute: (n: number) => number): void => {
      const who = `math.${key}`;
      members[key] = takes(who, 1, 1, (realm, n) => compute(asNumber(realm, who, n)));
    };
    const binary = (key: string, compute: (a: number, b: number) => number): void => {
      const who = `math.${key}`;
      members[key] = takes(who, 2, 2, (realm, a, b) => compute(asNumber(realm, who, a), asNumber(realm, who, b)));
    };
    for (const key of AS_IN_JAVASCRIPT.split(" ")) unary(key, Math[key as "sqrt"]);
    members.round = takes("math.round", 1, 2, (realm, value, places) => {
      const n = asNumber(realm, "math.round", value);
      const size = Math.abs(n);
      if (places === undefined) return Math.sign(n) * Math.round(size);
      realm.meter.charge(ROUNDING_STEPS);
      return Math.sign(n) * roundDecimals(size, asWhole(realm, "math.round", places));
    });
    binary("atan2", Math.atan2);
    members.random = takes("math.random", 0, 0, (realm) => nextRandom(realm));
    binary("bit-and", (a, b) => a & b);
    binary("bit-or", (a, b) => a | b);
    binary("bit-xor", (a, b) => a ^ b);
    unary("bit-not", (n) => ~n);
    binary("shift-left", (a, b) => a << b);
    binary("shift-right", (a, b) => a >> b);
    return members;
  },
  () => ({ pi: Math.PI, e: Math.E }),
);
