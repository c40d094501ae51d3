/** Questions about the syntax tree that need no scopes. */

import type {
  AnyNode,
  ArrowFunctionExpression,
  CallExpression,
  ClassExpression,
  Expression,
  FunctionExpression,
  Identifier,
  ImportSpecifier,
  Literal,
  Pattern,
  Property,
  Statement,
} from "./tree.ts";

export type Body = readonly Statement[];

const LONGEST_SMALL_STRING = 32;

export const boundNames = (pattern: Pattern): Identifier[] =>
  pattern.type === "Identifier" ? [pattern] : addNames(pattern, []);

function addNames(pattern: Pattern, names: Identifier[]): Identifier[] {
  if (pattern.type === "Identifier") names.push(pattern);
  else if (pattern.type === "AssignmentPattern") addNames(pattern.left, names);
  else if (pattern.type === "RestElement") addNames(pattern.argument, names);
  else if (pattern.type === "ArrayPattern") {
    for (const element of pattern.elements) if (element !== null) addNames(element, names);
  } else if (pattern.type === "ObjectPattern") {
    for (const part of pattern.properties) addNames(part.type === "Property" ? part.value : part, names);
  }
  return names;
}

/** https://tc39.es/ecma262/#sec-static-semantics-containsexpression */
export function containsExpression(pattern: Pattern | null): boolean {
  switch (pattern?.type) {
    case "AssignmentPattern":
      return true;
    case "RestElement":
      return containsExpression(pattern.argument);
    case "ArrayPattern":
      return pattern.elements.some(containsExpression);
    case "ObjectPattern":
      return pattern.properties.some(
        (part) => part.type === "Property" && (part.computed || containsExpression(part.value)),
      );
    default:
      return false;
  }
}

export function hasUseStrict(body: Body): boolean {
  for (const statement of body) {
    if (statement.type !== "ExpressionStatement" || statement.directive === undefined) break;
    if (statement.directive === "use strict") return true;
  }
  return false;
}

export function isAnonymousFunction(
  node: AnyNode,
): node is ArrowFunctionExpression | FunctionExpression | ClassExpression {
  if (node.type === "ArrowFunctionExpression") return true;
  return (node.type === "FunctionExpression" || node.type === "ClassExpression") && !node.id;
}

/** Whether the value is sure to be no object. */
export function givesPrimitive(node: AnyNode): boolean {
  switch (node.type) {
    case "Literal":
      return node.regex === undefined;
    case "BinaryExpression":
    case "UnaryExpression":
    case "UpdateExpression":
    case "TemplateLiteral":
      return true;
    default:
      return false;
  }
}

/** The value of a number, with or without a minus, of a boolean, or of a short string. Undefined for all else. */
export function smallLiteral(node: AnyNode): number | boolean | string | undefined {
  if (node.type === "UnaryExpression" && node.operator === "-" && node.argument.type === "Literal") {
    return typeof node.argument.value === "number" ? -node.argument.value : undefined;
  }
  if (node.type !== "Literal") return undefined;
  const { value } = node;
  if (typeof value === "string") return value.length <= LONGEST_SMALL_STRING ? value : undefined;
  return typeof value === "number" || typeof value === "boolean" ? value : undefined;
}

/** Evaluating it runs no other code, reads no variable and throws nothing. */
export function isInert(node: AnyNode | null): boolean {
  switch (node?.type) {
    case undefined:
    case "Literal":
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return true;
    case "ArrayExpression":
      return node.elements.every(isInert);
    case "ObjectExpression":
      return node.properties.every((part) => part.type === "Property" && !part.computed && isInert(part.value));
    default:
      return smallLiteral(node as AnyNode) !== undefined;
  }
}

/** Where the first statement starts that may run other code, or fail. */
export function firstActionIn(body: Body): number {
  for (const node of body) {
    if (node.type === "VariableDeclaration" && (node.kind === "const" || node.kind === "let")) {
      const active = node.declarations.find(({ id, init }) => id.type !== "Identifier" || !isInert(init ?? null));
      if (active !== undefined) return active.start;
    } else if (node.type === "ExpressionStatement" ? !isInert(node.expression) : node.type !== "FunctionDeclaration") {
      return node.start;
    }
  }
  return body[body.length - 1].end;
}

export const isNamed = (node: AnyNode, name: string): node is Identifier =>
  node.type === "Identifier" && node.name === name;

export const isDirectEval = (node: CallExpression): boolean => isNamed(node.callee, "eval") && !node.optional;

/** `f.apply(x, arguments)` */
export function forwardsArguments({ callee, arguments: args, optional }: CallExpression): boolean {
  if (args.length !== 2 || !isNamed(args[1], "arguments") || args[0].type === "SpreadElement" || optional) return false;
  return callee.type === "MemberExpression" && !callee.computed && isNamed(callee.property, "apply");
}

export const isSpread = (node: AnyNode | null): boolean => node?.type === "SpreadElement";

/** The text of a key that is not computed, or of a name in an import or export. */
export function keyText(key: AnyNode): string {
  if (key.type === "Identifier") return key.name;
  return key.type === "PrivateIdentifier" ? `#${key.name}` : String((key as Literal).value);
}

/** Null for the namespace. */
export const importedName = ({ type, imported }: ImportSpecifier): string | null =>
  imported ? keyText(imported) : type === "ImportDefaultSpecifier" ? "default" : null;

export const setsPrototype = ({ computed, shorthand, method, kind, key }: Property): boolean =>
  !computed && !shorthand && !method && kind === "init" && keyText(key) === "__proto__";

const LARGEST_INDEX = 2 ** 32 - 2;

export function isArrayIndex(text: string): boolean {
  const first = text.charCodeAt(0);
  return first >= 48 && first <= 57 && /^(0|[1-9]\d*)$/.test(text) && Number(text) <= LARGEST_INDEX;
}

/** The operand that a chain of operators, member accesses or calls goes on in. Such chains can be of any length. */
export function leftOperand(node: AnyNode): Expression | undefined {
  switch (node.type) {
    case "MemberExpression":
      return node.object as Expression;
    case "CallExpression":
      return node.callee as Expression;
    case "TaggedTemplateExpression":
      return node.tag;
    case "BinaryExpression":
    case "LogicalExpression":
      return node.left as Expression;
    default:
      return undefined;
  }
}
