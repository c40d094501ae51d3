/** Runs the same function in a sandbox and on the host. */

import { Sandbox } from "cordon";
import fc from "fast-check";
import { expect, test } from "vitest";

const numRuns = Number(process.env.RUNS ?? 400);
const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((items) => items.join(""));

function outcomeOf(body, args) {
  try {
    return { value: body(...args) };
  } catch (error) {
    return { error: error.name };
  }
}

/** Gives a function that checks one call of `body`. */
function comparing(body) {
  const box = new Sandbox();
  box.runSync(`function attempt(args) { return (${outcomeOf})(${body}, args) }`);
  return (...args) => void expect(box.callSync("attempt", args)).toEqual(outcomeOf(body, args));
}

const words = joined([..."ab ,Σß😀\n", "\ud83d", "\u0301", "ab".repeat(150)], 6);
const templates = joined(["$", "$$", "$&", "$`", "$'", "$1", "$2", "$01", "$10", "$<n>", "$<", "x"], 4);

test("the methods of strings", () => {
  const names = Object.getOwnPropertyNames(String.prototype).filter(
    (name) => !/^(length|constructor|match)/.test(name),
  );
  const argument = fc.oneof(
    words,
    templates,
    fc.integer({ min: -4, max: 310 }),
    fc.constantFrom(undefined, null, NaN, 1.5),
  );
  const check = comparing((name, text, args) => text[name](...args.slice(0, /ocale/.test(name) ? 0 : 2)));
  const property = fc.property(fc.constantFrom(...names), words, fc.array(argument, { maxLength: 2 }), check);
  fc.assert(property, { seed: 1, numRuns: 5 * numRuns });
});

test("the methods of regular expressions, untouched and subclassed", () => {
  const check = comparing((source, flags, subclassed, lastIndex, text, template) => {
    const Maker = subclassed ? class extends RegExp {} : RegExp;
    const flat = (match) => match && [...match, match.index, { ...match.groups }];
    const uses = [
      (regexp) => flat(regexp.exec(text)),
      (regexp) => regexp.test(text),
      (regexp) => flat(text.match(regexp)),
      (regexp) => [...regexp[Symbol.matchAll](text)].map(flat),
      (regexp) => regexp.global && [...text.matchAll(regexp)].map(flat),
      (regexp) => text.search(regexp),
      (regexp) => [text.split(regexp), text.split(regexp, lastIndex)],
      (regexp) => text.replace(regexp, template),
      (regexp) => text.replace(regexp, (...args) => JSON.stringify(args)),
    ];
    return uses.map((use) => {
      const regexp = Object.assign(new Maker(source, flags), { lastIndex });
      return [use(regexp), regexp.lastIndex];
    });
  });
  const sources = fc.constantFrom("", "a", "a*", "(a)|(b)", "(?<n>b)?,", "\\b", "^|$", ".", "(?=a)", "[^a]+?");
  const flags = fc.subarray([..."gmy"]).map((letters) => letters.join(""));
  const texts = joined([..."aab,\n"], 6);
  fc.assert(fc.property(sources, flags, fc.boolean(), fc.nat(3), texts, templates, check), { seed: 2, numRuns });
});

test("JSON values, written and read again", () => {
  const check = comparing((text, gap) => {
    const same = (_, value) => value;
    const value = JSON.parse(text);
    const revived = [same, (...args) => args[1]].map((reviver) => JSON.parse(text, reviver));
    return [value, JSON.stringify(value, null, gap), JSON.stringify(revived, same, gap)];
  });
  // Repeated, so that objects meet shapes that the parser has seen.
  const texts = fc
    .jsonValue({ stringUnit: "binary", maxDepth: 3 })
    .map((value) => JSON.stringify([value, value, value]));
  fc.assert(fc.property(texts, fc.constantFrom(0, 2, "\t"), check), { seed: 3, numRuns });
});

test("a JSON text too long for the host's parser", () => {
  const values = fc.sample(fc.jsonValue({ stringUnit: "binary", maxDepth: 3 }), { seed: 6, numRuns: 100 });
  comparing((text) => JSON.stringify(JSON.parse(text)))(JSON.stringify([values, values]).padEnd(2 ** 17 + 1));
});

/** A reviver that could ask for the source makes the engine read the text itself. */
const parseBothWays = (text) => [JSON.parse(text), JSON.parse(text, (...args) => args[1])];

test("decimal numbers in JSON", () => {
  const texts = fc.tuple(fc.integer(), joined([..."0123456789"], 12)).map(([whole, digits]) => `${whole}.${digits}`);
  fc.assert(fc.property(texts, comparing(parseBothWays)), { seed: 4, numRuns });
});

test("any text is JSON or a SyntaxError", () => {
  const texts = joined([...'{}[]:,,"\\ \n-.e+01u', '"a"', '"a":', "\\u00e9", "true", "nul", "null"], 7);
  fc.assert(fc.property(texts, comparing(parseBothWays)), { seed: 5, numRuns: 5 * numRuns });
});

test("conversions of long texts do not depend on where they are cut", () => {
  const check = comparing((unit, offset) => {
    const text = "a".repeat(offset) + unit.repeat(Math.ceil(9000 / unit.length));
    const encoded = encodeURIComponent(text);
    const cases = [text.toLowerCase(), text.toUpperCase(), text.normalize("NFKC"), text.toWellFormed()];
    const decoded = [decodeURIComponent(encoded), unescape(escape(text)), atob(btoa(encoded))];
    const bytes = new TextEncoder().encode(text.repeat(8));
    return [
      ...cases,
      ...decoded,
      btoa(encoded),
      JSON.stringify(text),
      new TextDecoder().decode(bytes) === text.repeat(8),
    ];
  });
  for (const unit of ["😀", "𐐀", "aΣ", "aΣ. ", "e\u0301\u0323", "\u1100\u1161\u11a8", "€%"]) {
    for (const offset of [0, 1, 2, 3]) check(unit, offset);
  }
});
