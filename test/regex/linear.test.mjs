import { Sandbox } from "cordon";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { searchOn } from "../../src/regex/match/search.ts";
import { compile, joined, linearScan, match, meterWith, patterns } from "./support.mjs";

const runs = Number(process.env.RUNS ?? 600);
const spansIn = (program) =>
  Array.from({ length: program.groupCount + 1 }, (_, group) => {
    const [start, end] = program.registers.subarray(2 * group);
    return end < 0 ? undefined : [start, end];
  });

// Few letters make patterns that backtrack, and all matches of a text share one memo.
test("the linear program finds all the matches and groups that the host does", { timeout: 600_000 }, () => {
  const texts = fc.array(joined(fc.constantFrom(..."aaabb "), 8), { minLength: 4, maxLength: 4 });
  const property = fc.property(
    patterns(
      ["a", "a", "b", ".", "[ab]", "a?", ""].map((atom) => (atom.length === 1 ? atom : `(?:${atom})`)),
      2,
    ),
    texts,
    (source, cases) => {
      const program = compile(source);
      const searcher = { meter: meterWith(), mayGenerateCode: false };
      for (const text of cases) {
        const scan = linearScan(program, text);
        const found = [];
        while (searchOn(searcher, program, text, false, scan)) found.push(spansIn(program));
        expect(found).toEqual([...text.matchAll(new RegExp(source, "gd"))].map(({ indices }) => [...indices]));
      }
    },
  );
  fc.assert(property, { seed: Number(process.env.SEED ?? 4), numRuns: runs });
});

// The memo learns groups only at a distance, so these texts are long, and the patterns are easy enough for the host.
test("lookarounds give the host's groups where the matches of a text share a long way", { timeout: 600_000 }, () => {
  const looks = fc.constantFrom(
    ...`(?=(a|b)+$) (?=(.).*(b)) (?=(?:(a)|(b)|𝐀)*) (?=(.*?)(!|$)) (?=(?:(a+)|(b+)|𝐀)*) (?=(.{3})+$)
      (?=((a)|(?=(b+))b|.)*) (?=(?:(a*)(b?)𝐀?)*) (?=(?:(a){1,3}|(.))+?(?:!|$)) (?=([^!]*)(?<=(b).*)) (?<=(a).*) (?<=^(?:(a)|(.))*)
      (?<=(b*)(.{2})+?) (?=(?:(?<=(a))b|(?!(b)a).|.){2,}) (?=(𝐀*)[^b]*(b)?)`.split(/\s+/),
  );
  const stretch = fc.tuple(fc.constantFrom("a", "b", "ab", "aab", "𝐀"), fc.constantFrom(1, 2, 5, 40, 70));
  const texts = joined(
    stretch.map(([part, count]) => part.repeat(count)),
    4,
  );
  const property = fc.property(looks, looks, fc.constantFrom("", "a", ".."), texts, (one, other, middle, start) => {
    const source = one + middle + other;
    const program = compile(source, "u");
    const searcher = { meter: meterWith(), mayGenerateCode: false };
    for (const text of [start, `${start}!`]) {
      const scan = linearScan(program, text);
      const found = [];
      while (searchOn(searcher, program, text, false, scan)) found.push(spansIn(program));
      const expected = [...text.matchAll(new RegExp(source, "gdu"))].map(({ indices }) => [...indices]);
      expect(JSON.stringify(found)).toBe(JSON.stringify(expected));
    }
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 4), numRuns: runs / 4 });
});

function stepsOf(source, globals) {
  const box = new Sandbox({ globals });
  box.runSync(`${source}; 0`);
  return box.usage.steps;
}

const as = (length) => `${"a".repeat(length)}!`;
const hostile = [
  ["(a+)+$", as],
  ["^(a*)*$", as],
  ["^(a|a)*$", as],
  ["^(a|aa)+$", as],
  ["^(a|a?)+$", as],
  ["^(?:a+?)+?$", as],
  ["(.*a){12}$", as],
  ["a*a*a*a*a*$.", as],
  ["^(?:a{1,5}){1,}$", as],
  ["(?:aa)*\\d", as],
  ["\\s+$", (length) => `${" ".repeat(length)}x`],
  ["^\\s+|\\s+$", (length) => `x${" ".repeat(length)}x`],
  ["^(\\w+\\s?)*$", as],
  ["^([a-z0-9]+[._-]?)+@[a-z]+\\.[a-z]{2,6}$", (length) => `${as(length)}@.`],
  ["(x+x+)+y", (length) => `${"x".repeat(length)} y`],
  [".*.*=.*;", (length) => `;x=${"x".repeat(length)}`],
  ["<.*?>\\d", (length) => "<>".repeat(length / 2)],
  ["(?=(.*)!)\\d|(?=(a+)+!)!", as],
  ["(?!.*!).\\d|(?<=(a*))\\d|(?<!^a*)a", as],
  ["(?:(?=(a*))a)*$", as],
  ["(\\p{L}+)+\\d", (length) => "é𝐀".repeat(length / 2), "u"],
];

describe.each(hostile)("/%s/", (source, textOf, flags = "") => {
  const program = compile(source, flags);

  test("takes at most 15 times the steps for ten times the text", () => {
    const steps = [300, 3000, 30_000].map((length) =>
      stepsOf("RegExp(source, flags).test(s)", { source, flags, s: textOf(length) }),
    );
    expect(steps[1]).toBeLessThanOrEqual(15 * steps[0]);
    expect(steps[2]).toBeLessThanOrEqual(15 * steps[1]);
  });

  test("gives the host's answer, in the same steps on both tiers, wherever it stops", () => {
    const short = textOf(16);
    const expected = new RegExp(source, `${flags}d`).exec(short);
    expect(match(program, short).spans).toEqual(expected && [...expected.indices]);
    const whole = match(program, textOf(120));
    expect(match(program, textOf(120), { generated: true })).toEqual(whole);
    expect(match(program, textOf(120), { stops: true })).toEqual(whole);
  });
});

test.each([
  "s.replace(/a*b|a/g, '')",
  "s.match(/a*b|a/g)",
  "s.split(/a*b|a/)",
  "s.replace(/\\B(?=(a{3})+(?!a))/g, ',')",
  "s.replace(/(?=(a)a*)./g, '$1')",
  "s.match(/(?<=a*(a))a/g)",
  "s.split(/(?=(a).*?(a)$)/)",
  "[...'aaaaaaaaaaaaaaaaaaaaaaaa!'.repeat(s.length / 100).matchAll(/(a+)+b|!/g)]",
])("all the matches of %s are linear together", (source) => {
  const [few, many] = [5000, 50_000].map((length) => stepsOf(source, { s: "a".repeat(length) }));
  expect(many).toBeLessThanOrEqual(15 * few);
});

test("a search that was stored with another program starts again", () => {
  const program = compile("(a+)+\\1$|(!)");
  const forget = (scan) => {
    if (scan.stopped.start === 1 && !forget.isDone) scan.stamp++;
    forget.isDone ||= scan.stopped.start === 1;
  };
  const whole = match(program, as(11));
  const restarted = match(program, as(11), { stops: true, onStop: forget });
  expect(restarted.spans).toEqual(whole.spans);
  expect(restarted.steps).toBeGreaterThan(whole.steps);
});

test("a pattern with too many states only backtracks", () => {
  const program = compile("^(?:a|aa){0,1000000000}$");
  expect(match(program, as(19)).spans).toBeNull();
  expect(program.linear).toBeNull();
});
