import type { Members } from "../../../objects/js/library/library.ts";
import { nextRandom } from "../../../runtime/random.ts";
import { asNumber } from "../checks.ts";
import { takes } from "../natives.ts";
import { defineModule } from "./standard.ts";

const AS_IN_JAVASCRIPT = "sqrt exp log log2 log10 sin cos tan asin acos atan floor ceil trunc";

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
    unary("round", (n) => (n < 0 ? -Math.round(-n) : Math.round(n)));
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
