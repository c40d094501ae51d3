import { Sandbox } from "cordon";
import { describe, expect, test } from "vitest";

const ENDLESS = `"${"a".repeat(60)}!"`;
/** Two places that each take some 100,000s of rounds of backtracking, and then match. */
const SLOW = `"${`${"a".repeat(17)}!`.repeat(2)}"`;

const usesIn = (text) => [
  ["javascript", `/(a+)+\\1$|!/.test(${text})`],
  ["javascript", `/(a+)+\\1$|(!)/d.exec(${text}).indices`],
  ["javascript", `const sticky = /(a+)+\\1$|a/y; [sticky.test(${text}), sticky.lastIndex]`],
  ["javascript", `${text}.match(/(a+)+\\1$|!/g)`],
  ["javascript", `[...${text}.matchAll(/(a+)+\\1$|!/g)].map((match) => match.index)`],
  ["javascript", `${text}.search(/(a+)+\\1$|!/)`],
  ["javascript", `${text}.split(/(a+)+\\1$|!/)`],
  ["javascript", `(${text} + "b".repeat(999)).replace(/(a+)+\\1$|!/g, "[$&" + "]".repeat(999))`],
  ["javascript", `let calls = 0; [${text}.replace(/(a+)+\\1$|!/g, () => ++calls), RegExp.leftContext]`],
  ["javascript", `class Own extends RegExp {} ${text}.replace(new Own("(a+)+\\\\1$|!", "g"), "-")`],
  ["javascript", `let reads = 0; [/(a+)+\\1$|!/.test({ toString: () => (reads++, ${text}) }), reads]`],
  ["apfl", `re := import 're\nre.match-all "(a+)+\\\\1$|!" ${text}`],
  ["apfl", `re := import 're\nre.split "(a+)+\\\\1$|!" ${text}`],
  ["apfl", `re := import 're\nre.replace "(a+)+\\\\1$|!" ${text} { _ -> "-" }`],
];

describe.each(["interpreter", "auto"])("on tier %s", (tier) => {
  test.each(usesIn(ENDLESS))("an abort reaches a search that would never end: %s %s", async (language, source) => {
    const box = new Sandbox({ tier, limits: { time: 20_000 } });
    const signal = AbortSignal.timeout(40);
    expect(await box.run(source, { language, signal }).catch((error) => error)).toBe(signal.reason);
    expect(box.runSync(`/(b+)+c/.exec("abbc")[1]`)).toBe("bb");
  });

  test.each(usesIn(SLOW))("turns change neither result nor steps: %s %s", async (language, source) => {
    const outcomeOf = async (run) => {
      const box = new Sandbox({ tier });
      return [await box[run](source, { language }), box.usage.steps];
    };
    // The two take turns with one compiled pattern.
    const outcomes = await Promise.all([outcomeOf("run"), outcomeOf("run")]);
    const expected = await outcomeOf("runSync");
    expect(outcomes).toEqual([expected, expected]);
  });
});

test("a lastIndex that runs code is read once", async () => {
  const source = `
    let reads = 0;
    const pattern = Object.assign(/(a+)+\\1$|!/g, { lastIndex: { valueOf: () => reads++ } });
    [pattern.test(${SLOW}), reads]`;
  expect(await new Sandbox().run(source)).toEqual([true, 1]);
});
