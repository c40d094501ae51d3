// How long a script goes on after it should have stopped.

import { limits } from "../engines/limits.mjs";
import { check } from "../support.mjs";

const STOP_AFTER_MS = 200;
/** Ends a script that misses its abort, which then shows as that late. */
const GIVE_UP_AFTER_MS = 3000;
const MAX_DELAY_MS = 50;

/** None of them ends in less than minutes. */
const SCRIPTS = {
  loop: "for (;;) {}",
  recursion: "const dive = (depth) => depth > 0 && dive(depth - 1) + dive(depth - 1); dive(60)",
  regexp: String.raw`/^(a+)+\1$/.test("a".repeat(60) + "!")`,
  "linear-regexp": `const text = "a".repeat(1e6) + "!"; for (;;) /(a+)+$/.test(text)`,
  conversion: "Math.abs({ valueOf() { for (;;); } })",
  promises: "for (;;) await null",
  sort: "const a = Array.from({ length: 5e5 }, Math.random); for (;;) a.toSorted()",
  "typed-sort": "const a = new Float64Array(2e6).map(Math.random); for (;;) a.toSorted()",
  json: "const text = JSON.stringify(Array(2e5).fill({ a: [1.5, 'b'] })); for (;;) JSON.parse(text)",
  strings: `const text = "ab".repeat(2e6); for (;;) text.split("a").join("c").toUpperCase()`,
  bigint: "const big = 7n ** 180000n; for (;;) String(big * big)",
  "long-bigint": "const big = 7n ** 2900000n; for (;;) String((big * big) / (big >> 9n))",
  parsing: `const text = "[1, { a: 2 }];".repeat(1e5); for (let i = 0; ; i++) eval(text + i)`,
  "sparse-array": "Array.prototype.indexOf.call({ length: 2 ** 53 - 1 }, 1)",
  apfl: "spin := { n -> spin (+ n 1) }\nspin 0",
};

export const stopping = {
  name: "stopping",
  title: "From the end of the time limit, or the moment for an abort, until the run rejects, in milliseconds",
  programs: Object.keys(SCRIPTS),
  variants: ["limit", "abort"],
  ratios: [],
  async measure(program, variant) {
    const { Sandbox } = await import("cordon");
    const isAbort = variant === "abort";
    const box = new Sandbox({ limits: { ...limits, time: isAbort ? GIVE_UP_AFTER_MS : STOP_AFTER_MS } });
    const controller = new AbortController();
    if (isAbort) setTimeout(() => controller.abort(), STOP_AFTER_MS);
    const due = performance.now() + STOP_AFTER_MS;
    const options = { language: program === "apfl" ? "apfl" : "javascript", signal: controller.signal };
    const reason = await box.run(SCRIPTS[program], options).catch((error) => error);
    const delay = performance.now() - due;
    if (!isAbort || reason !== controller.signal.reason) check(reason?.limit ?? reason, "time");
    return delay;
  },
  targets: [
    { label: "The longest after a time limit", of: "limit", statistic: "most", atMost: MAX_DELAY_MS },
    { label: "The longest after an abort", of: "abort", statistic: "most", atMost: MAX_DELAY_MS },
  ],
};
