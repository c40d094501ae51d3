/** Tokens and trees as text, for the command line and the playground. */

import type { Source } from "../../bytecode/code.ts";
import { type Budget, placeOf } from "../../bytecode/source.ts";
import { parse } from "./parser.ts";
import { tokenize } from "./tokenizer.ts";
import type { Clause, Expression, Literal, Pattern } from "./tree.ts";

const show = (value: Literal): string =>
  value === null ? "nil" : typeof value === "string" ? JSON.stringify(value) : String(value);

/** One line for each token: its place, its kind and its value. */
export function printTokens(source: Source, budget: Budget): string {
  const lines = tokenize(source, budget).map(({ kind, start, value }) => {
    const { line, column } = placeOf(source, start);
    const label = kind === "constant" && value !== null && typeof value !== "boolean" ? typeof value : kind;
    const detail = kind === "name" ? value : kind === "constant" || kind.startsWith("text") ? show(value) : "";
    return `${`${line}:${column}`.padEnd(8)}${label.padEnd(12)}${detail}`.trimEnd();
  });
  return lines.join("\n");
}

/** A line of the outline, and what is indented under it. */
type Outline = readonly [label: string, children?: readonly (Expression | Pattern | Outline)[]];

function outlineOfClause({ parameters, body }: Clause): Outline {
  return parameters === undefined ? ["block", body.statements] : ["clause", [parameters, ["body", body.statements]]];
}

function outlineOf(node: Expression | Pattern): Outline {
  switch (node.kind) {
    case "constant":
      return [`constant ${show(node.value)}`];
    case "name":
      return [`name ${node.name}`];
    case "wildcard":
      return [node.kind];
    case "text":
      return [node.kind, node.parts];
    case "insertion":
      return [node.kind, node.statements];
    case "spread":
      return [node.kind, [node.list]];
    case "list":
    case "dict":
    case "pair":
      return [node.kind, node.items];
    case "index":
      return [node.kind, [node.target, ...node.keys]];
    case "call":
      return [node.kind, [node.callee, ...node.items]];
    case "function":
      return [node.kind, node.clauses.map(outlineOfClause)];
    case "assignment":
      return [node.kind, [...node.targets.map((to): Outline => [to.declares ? ":=" : "=", [to.pattern]]), node.value]];
    case "path":
      return [`path ${node.name}`, node.keys];
    case "list-pattern":
      return [node.kind, node.elements.map((element, i) => (i === node.rest ? ["rest", [element]] : element))];
    case "dict-pattern":
      return [node.kind, node.entries.flatMap(({ key, pattern }) => [key, pattern])];
    case "pair-pattern":
      return [node.kind, [node.left, node.right]];
    case "tagged":
      return [node.kind, [node.tag, node.pattern]];
    case "tested":
      return [node.kind, [node.pattern, ...node.tests]];
  }
}

/** One line for each node, with its children indented under it. */
export function printTree(source: Source, budget: Budget): string {
  const lines: string[] = [];
  const print = ([label, children = []]: Outline, indent: string): void => {
    budget.reserve(indent.length + label.length);
    lines.push(indent + label);
    for (const child of children) print("kind" in child ? outlineOf(child) : child, `${indent}  `);
  };
  print(["body", parse(source, budget).statements], "");
  return lines.join("\n");
}
