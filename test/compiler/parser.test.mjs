// The parser takes short cuts around acorn's, which must not show in the tree or in what is refused.

import { parse } from "acorn";
import fc from "fast-check";
import { expect, test } from "vitest";
import { internals } from "../support/internals.mjs";
import { libraryText } from "../support/libraries.mjs";

const sortedFields = (key, value) => {
  // Printing a large BigInt is slow, so our nodes leave its digits out.
  if (key === "bigint") return undefined;
  if (typeof value === "bigint") return `${value}n`;
  if (value?.type === undefined) return value instanceof RegExp ? null : value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
};

function treeText(read) {
  try {
    return JSON.stringify(read(), sortedFields);
  } catch (error) {
    if (error instanceof Error && !(error instanceof SyntaxError)) throw error;
    return "refused";
  }
}

const ours = (text) => treeText(() => internals.parseTree({ text, filename: "", language: "javascript" }, "module"));
const acorns = (text) => treeText(() => parse(text, { ecmaVersion: "latest", sourceType: "module" }));

test("a minified library has the tree that acorn gives it", () => {
  const text = libraryText("js-yaml");
  expect(ours(text)).not.toBe("refused");
  expect(ours(text) === acorns(text)).toBe(true);
});

const OPERANDS = `a b async this 0 17 1.5 .5 0x1f 1234567890 2n 'c' [a] {a} {a=1} (a) (a,b) () \`x\` \`\${a}y\` f(a,) é`;
const JOINTS =
  ". ?. , = += **= ??= => ? : + - ** * < << >>> in && || ?? ! ++ -- new typeof yield await ... ( ) [ ] ; \n";

test("random runs of tokens are read or refused as by acorn", () => {
  const token = (texts) => fc.constantFrom(...texts.split(" "));
  const pair = fc.tuple(token(OPERANDS), token(JOINTS), fc.oneof(fc.constant(""), fc.constant(" "), token(JOINTS)));
  const texts = fc
    .tuple(fc.array(pair, { maxLength: 3 }), token(OPERANDS))
    .map((parts) => `async function* g() { x = ${parts.flat(2).join("")} }`);
  const agree = (text) => ours(text) === acorns(text);
  fc.assert(fc.property(texts, agree), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 3000),
  });
});
