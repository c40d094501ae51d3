// Compares our parser with acorn's: what is refused, and the trees of the rest, in the form that both can have.

import { parse } from "acorn";

/** What only one of the parsers notes. */
const IGNORED = new Set(["raw", "bigint", "textStart", "nesting", "tokenCount"]);

function plain(node) {
  if (typeof node === "bigint") return `${node}n`;
  if (node === null || typeof node !== "object" || node instanceof RegExp) return node instanceof RegExp ? null : node;
  if (Array.isArray(node)) return node.map(plain);
  // We put a function that is the branch of an `if` into a block.
  const only = node.type === "BlockStatement" && node.body.length === 1 && node.body[0];
  if (only && only.start === node.start) return plain(only);
  const copy = {};
  for (const key of Object.keys(node).sort()) {
    const value = node[key];
    const isIgnored = node.type !== undefined && IGNORED.has(key);
    if (!isIgnored && value !== undefined && value !== null && value !== false && value.length !== 0)
      copy[key] = plain(value);
  }
  if (copy.regex !== undefined) delete copy.value;
  return copy;
}

export const treeText = (tree) => JSON.stringify(plain(tree));

function outcome(read) {
  try {
    return treeText(read());
  } catch (error) {
    if (error instanceof Error && !(error instanceof SyntaxError)) throw error;
    return "refused";
  }
}

const unlimited = { charge() {}, reserve() {}, chargeTimeOnly() {} };

/** `front` has the functions of src/javascript/compiler/index.ts. */
export const ourOutcome = (front, text, mode) =>
  outcome(() => {
    const source = { text, filename: "", language: "javascript", builtin: false };
    if (mode === "module") front.compileModule(source, unlimited);
    else front.compileScript(source, mode, unlimited);
    return front.parseTree(source, mode);
  });

export const acornOutcome = (text, sourceType) => outcome(() => parse(text, { ecmaVersion: "latest", sourceType }));
