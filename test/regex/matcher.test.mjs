import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Halt } from "../../src/heap/meter.ts";
import { findLastSoon, findText } from "../../src/regex/match/find-text.ts";
import { splitsPair } from "../../src/regex/match/reading.ts";
import { withAllCases } from "../../src/regex/sets/case-folding.ts";
import { propertyRanges } from "../../src/regex/sets/unicode.ts";
import { isPlainlyValid } from "../../src/regex/syntax/quick-check.ts";
import { validatePattern } from "../../src/regex/syntax/syntax.ts";
import { compile, groups, joined, match, meterWith, patterns } from "./support.mjs";

const runs = Number(process.env.RUNS ?? 600);
const atoms = String.raw`a a b b c A é Ω 😀 . \w \W \d \s \S [ab] [^a] [a-c😀] [^\n] \n \ud83d \1 \2`.split(" ");
const texts = joined(fc.constantFrom(..."aaabbcAB1 \néÉωΩ😀", "\ud83d"), 9);

function hostPattern(source, flags) {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/** Sticky attempts one by one, because V8's own search also starts inside surrogate pairs. */
function hostSpans(host, text, from, sticky) {
  for (let start = from; start <= (sticky ? from : text.length); start++) {
    if (host.unicode && splitsPair(text, start)) continue;
    host.lastIndex = start;
    const found = host.exec(text);
    if (found !== null) return [...found.indices];
  }
  return null;
}

test("both tiers match as the host does, in the same steps, and so does the linear program", {
  timeout: 600_000,
}, () => {
  const flagSets = fc.subarray([..."imsu"]).map((letters) => letters.join(""));
  const inputs = fc.array(fc.tuple(texts, fc.nat(2), fc.nat(4)), { minLength: 4, maxLength: 4 });
  const property = fc.property(patterns(atoms, 2), flagSets, inputs, (source, flags, cases) => {
    const host = hostPattern(source, `${flags}dy`);
    const program = compile(source, flags);
    expect(typeof program === "string").toBe(host === undefined);
    if (host === undefined) return;
    for (const [text, offset, kind] of cases) {
      const from = offset > text.length || splitsPair(text, offset) ? 0 : offset;
      const options = { from, sticky: kind === 0 };
      const interpreted = match(program, text, options);
      expect(interpreted.spans).toEqual(hostSpans(host, text, from, options.sticky));
      expect(match(program, text, { ...options, generated: true })).toEqual(interpreted);
      if (program.linear !== null)
        expect(match(program, text, { ...options, linear: true }).spans).toEqual(interpreted.spans);
    }
  });
  fc.assert(property, { seed: 1, numRuns: runs });
});

test("any text is a pattern or a syntax error, as it is to the host", { timeout: 600_000 }, () => {
  const pieces = String.raw`( ) (?: (?= (?<n> \k<n> [ ] [^ { } {1} , | * + ? ^ $ - -- && \ \q{ \p{L} \u \c \1 \b a 1 .`;
  const property = fc.property(
    joined(fc.constantFrom(...pieces.split(" ")), 7),
    fc.constantFrom("", "u", "v"),
    (source, flags) => {
      fc.pre(source.split("(?<n>").length <= 2);
      const message = validatePattern(source, flags);
      const program = compile(source, flags);
      expect(message === undefined).toBe(hostPattern(source, flags) !== undefined);
      if (message === undefined) expect(match(program, "a1-a").steps).toBeGreaterThan(0);
      else expect(program).toBe(message);
    },
  );
  fc.assert(property, { seed: 2, numRuns: 2 * runs });
});

test("the quick check passes only valid patterns, and most of the ordinary ones", () => {
  const pieces = String.raw`( ) ) (?: (?= (?<! (?<n> [ [ ] ] [^ { } {1} {2,1} {1,} | * ? ^ $ - - \ \k \c \1 \0 \b \d \r \x41 \u0100 \x a z 1`;
  const sources = fc.sample(joined(fc.constantFrom(...pieces.split(" ")), 6), { seed: 3, numRuns: 40 * runs });
  const ranges = fc.sample(joined(fc.constantFrom(...pieces.split(" ").slice(17)), 4), { seed: 4, numRuns: 20 * runs });
  for (const list of [sources, ranges.map((members) => `[${members}]`)]) {
    const passed = list.filter((source) => isPlainlyValid(source, 0));
    expect(passed.filter((source) => hostPattern(source, "") === undefined)).toEqual([]);
    expect(passed.length).toBeGreaterThan(list.filter((source) => hostPattern(source, "")).length / 2);
  }
});

test.each(["L", "Cn", "Script=Han", "Ideographic", "Changes_When_NFKC_Casefolded", "NChar", "Extended_Pictographic"])(
  "the property %s has the host's code points, also in the planes that are only sampled",
  (property) => {
    const host = new RegExp(`\\p{${property}}`, "u");
    const edges = [];
    for (let point = 0; point <= 0x110000; point++) {
      const isMember = point < 0x110000 && host.test(String.fromCodePoint(point));
      if (isMember !== (edges.length % 2 === 1)) edges.push(point);
    }
    expect(propertyRanges(property)).toEqual(edges);
  },
);

test.each([
  ["(?:.|\\n)*", "[^\\r\\u2028\\u2029]*"],
  ['(?:(?!"|b)(?=\\w)[a-z])+', "[ac-z]+"],
])("%s takes the steps of the class that it spells out", (source, equal) => {
  const text = "a".repeat(1000);
  expect(match(compile(source), text)).toEqual(match(compile(equal), text));
});

test.each(["i", "iu"])("with %s, each letter has the cases that it has to the host", (flags) => {
  const cased = Array.from({ length: 0x1f000 }, (_, point) => String.fromCodePoint(point)).filter(
    (letter) => /[\p{CWCM}\p{CWCF}]/u.test(letter) && (flags === "iu" || letter.length === 1),
  );
  const all = cased.join("");
  const differing = cased.filter((letter) => {
    const point = letter.codePointAt(0);
    const ranges = withAllCases([point, point + 1], flags === "iu");
    const count = ranges.reduce((sum, edge, i) => sum + (i % 2 ? edge : -edge), 0);
    return count !== all.match(new RegExp(letter, `g${flags}`)).length;
  });
  expect(differing).toEqual([]);
});

test.each([
  ["(?i:a)b", "", "Ab AB", ["Ab"]],
  ["(?-i:a)b", "i", "AB aB", ["aB"]],
  ["(?s:.)(?m:$)", "", "a\n\nb", ["a"]],
  [String.raw`(?:(?<x>a)|(?<x>b))\k<x>`, "", "abb", ["bb", undefined, "b"]],
  [String.raw`[\p{L}--[a-z]]+`, "v", "abÉΩc", ["ÉΩ"]],
  [String.raw`[\w&&[^\d]&&[^_]]+`, "v", "1_ab2", ["ab"]],
  [String.raw`[\q{ab|abc|}x]`, "vi", "ABC", ["ABC"]],
  [String.raw`\p{RGI_Emoji}`, "v", "a👨‍👩‍👧‍👦b", ["👨‍👩‍👧‍👦"]],
  [String.raw`(?<=(\p{RGI_Emoji}))b`, "v", "a🇧🇪b", ["b", "🇧🇪"]],
  [String.raw`[\p{RGI_Emoji_Flag_Sequence}--\q{🇧🇪}]`, "v", "🇧🇪 🇫🇷", ["🇫🇷"]],
  [String.raw`\P{Lu}`, "iu", "A", ["A"]],
  [String.raw`\P{Lu}`, "iv", "A", null],
  [String.raw`\p{Co}\p{Cn}\p{Cf}`, "u", "\u{100000}\u{10ffff}\u{e0001}", ["\u{100000}\u{10ffff}\u{e0001}"]],
])("/%s/%s on %j", (source, flags, text, expected) => {
  expect(groups(source, flags, text)).toEqual(expected);
});

describe("limits", () => {
  function haltOf(source, text, limits, generated) {
    const meter = meterWith(limits);
    try {
      return match(compile(source), text, { meter, generated });
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      return { limit: error.limit, steps: meter.steps };
    }
  }

  test.each([
    [String.raw`^(a+)+\1$`, `${"a".repeat(60)}!`, { stepLimit: 1e5 }, "steps"],
    [String.raw`(a*)\1*\1*\1*[bc]`, "a".repeat(5000), { stepLimit: 1e5 }, "steps"],
    ["(?:(a)|ab)*.[cd]", "a".repeat(1e6), { memoryLimit: 2 ** 20 }, "memory"],
    ["(?:){1000000000}", "", { memoryLimit: 2 ** 20 }, "memory"],
  ])("/%s/ stops at the same step on both tiers", (source, text, limits, limit) => {
    const interpreted = haltOf(source, text, limits, false);
    expect(interpreted.limit).toBe(limit);
    expect(haltOf(source, text, limits, true)).toEqual(interpreted);
  });

  test("a text that lacks what every match holds is not tried", () => {
    expect(haltOf("(a+)+b", "a".repeat(60), { stepLimit: 100 }, false).spans).toBeNull();
  });

  test("a long run needs no stack", () => {
    expect(haltOf("^.*(a)$", "a".repeat(1e6), { memoryLimit: 1 }, false).spans[1]).toEqual([999_999, 1e6]);
  });

  test.each([
    ["(".repeat(100_000) + ")".repeat(100_000), "", "Nested more than"],
    ["[".repeat(100_000) + "]".repeat(100_000), "v", "Nested more than"],
    ["a".repeat(1e6), "", "Longer than"],
    ["()".repeat(40_000), "", "More than 32767 groups"],
    ["(?<a>)|".repeat(10_000), "", "repeat a name"],
    [String.raw`\p{L}`.repeat(50_000), "u", "too large"],
    [`${"(?:".repeat(100)}${"()".repeat(30_000)}${")*".repeat(100)}`, "", "Too large"],
  ])("oversized pattern %# is a syntax error", (source, flags, reason) => {
    expect(compile(source, flags)).toContain(reason);
  });
});

test("plain text is found where the host finds it", () => {
  const words = (maxLength) => joined(fc.constantFrom("a", "a".repeat(9), "b"), maxLength);
  const property = fc.property(
    words(12),
    words(4),
    fc.nat(),
    fc.constantFrom(0, 2 ** 17 - 20),
    (middle, part, at, padding) => {
      const text = "-".repeat(padding) + middle + "-".repeat(padding);
      const from = [0, at % (text.length + 1), text.length][at % 3];
      expect(findText(meterWith(), text, part, from)).toBe(text.indexOf(part, from));
      let last = findLastSoon(meterWith(), text, part, from);
      while (last < -1) last = findLastSoon(meterWith(), text, part, ~last - 1);
      expect(last).toBe(text.lastIndexOf(part, from));
    },
  );
  fc.assert(property, { seed: 3, numRuns: 300 });
});
