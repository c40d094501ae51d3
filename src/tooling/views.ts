/** A source at each stage of compiling, as text for people. The command line and the playground show these. */

import { printTokens, printTree } from "../apfl/index.ts";
import type { Source } from "../bytecode/code.ts";
import { listing } from "../bytecode/listing.ts";
import { placeOf, SourceError, unlimited } from "../bytecode/source.ts";
import { type Mode, parseTree, tokensOf } from "../javascript/compiler/index.ts";
import type { Node } from "../javascript/compiler/parse/tree.ts";
import { syntaxError } from "../sandbox/marshal/host-errors.ts";
import { compileSource, sourceOf } from "../sandbox/program/compile.ts";
import { compiledOf, type Program } from "../sandbox/program/program.ts";
import type { SourceOptions } from "../sandbox/types/options.ts";

export type View = "tokens" | "tree" | "bytecode";

/** A chain of operators nests without limit, and indenting all of it would take quadratic room. */
const DEEPEST_INDENTATION = 60;

/** A syntax error is a ScriptError. */
export function showView(view: View, text: string, options: SourceOptions): string {
  const source = sourceOf(text, options);
  const { mode = "auto" } = options;
  try {
    if (view === "bytecode") return listing(compileSource(source, mode, unlimited).code);
    if (source.language === "apfl") return (view === "tokens" ? printTokens : printTree)(source, unlimited);
    return (view === "tokens" ? javascriptTokens : javascriptTree)(source, mode);
  } catch (error) {
    throw error instanceof SourceError ? syntaxError(error) : error;
  }
}

export const showBytecode = (program: Program): string => listing(compiledOf(program).code);

function javascriptTokens(source: Source, mode: Mode): string {
  const lines = tokensOf(source, mode).map(({ kind, start, end }) => {
    const { line, column } = placeOf(source, start);
    const text = source.text.slice(start, end).replace(/\r\n?|\n/g, "\\n");
    return `${`${line}:${column} `.padEnd(8)}${`${kind} `.padEnd(12)}${text}`.trimEnd();
  });
  return lines.join("\n");
}

const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === "string";

/** One line for each node, with its children indented under it, each after the name of its field in ESTree. */
function javascriptTree(source: Source, mode: Mode): string {
  const lines: string[] = [];
  const work: [label: string, node: Node | null, depth: number][] = [["", parseTree(source, mode), 0]];
  for (let next = work.pop(); next !== undefined; next = work.pop()) {
    const [label, node, depth] = next;
    const margin =
      "  ".repeat(Math.min(depth, DEEPEST_INDENTATION)) + (depth > DEEPEST_INDENTATION ? `(${depth}) ` : "");
    lines.push(margin + label + (node === null ? "hole" : [node.type, ...detailsOf(node, source)].join(" ")));
    for (const [field, child] of childrenOf(node).reverse()) work.push([`${field}: `, child, depth + 1]);
  }
  return lines.join("\n");
}

function childrenOf(node: Node | null): [field: string, child: Node | null][] {
  return Object.entries(node ?? {}).flatMap(([field, value]): [string, Node | null][] => {
    if (Array.isArray(value)) return value.map((child) => [field, child]);
    return isNode(value) ? [[field, value]] : [];
  });
}

/** Names and operators as they are, and the flags that are set by their names. */
function detailsOf(node: Node & { value?: { raw?: string } }, { text }: Source): string[] {
  if (node.type === "Literal")
    return [(text.slice(node.start, node.end) || JSON.stringify(node.value)).replace(/\r\n?|\n/g, "\\n")];
  if (node.type === "TemplateElement") return [JSON.stringify(node.value?.raw)];
  return Object.entries(node).flatMap(([field, value]) => {
    if (value === true) return [field];
    return typeof value === "string" && field !== "type" ? [value] : [];
  });
}
