import type { Operand } from "../../../../bytecode/builder.ts";
import type { Constant } from "../../../../bytecode/code.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import { isArrayIndex, keyText, setsPrototype } from "../../parse/syntax.ts";
import type {
  AnyNode,
  FunctionExpression,
  Literal,
  ObjectExpression,
  Property,
  TemplateLiteral,
} from "../../parse/tree.ts";
import { Hidden, NONE } from "../../scopes/scope.ts";
import type { Emitter } from "../emitter.ts";
import { type FunctionName, method, methodKindOf } from "../functions/functions.ts";
import { computedKey } from "../places.ts";
import { iterableName } from "../statements/iteration.ts";
import { initialize, inScope } from "../variables.ts";
import { held, namedValue, value } from "./expressions.ts";

/** Longer lists of elements or arguments are built piece by piece, so that they need few registers. */
export const MAX_OPERANDS = 255;
/** NewObject's own limit. */
const MAX_PROPERTIES = 64;

export function literal(g: Emitter, node: Literal, hint: number): Operand {
  if (node.regex === undefined) return g.constant(node.value as Constant);
  g.at(node.start);
  const args = [g.constant(node.regex.pattern), g.constant(node.regex.flags)];
  return g.intrinsic("newRegExp", args, g.result(g.nextRegister, hint));
}

export function templateLiteral(g: Emitter, { quasis, expressions }: TemplateLiteral, hint: number): Operand {
  const textAt = (i: number): string => quasis[i].value.cooked as string;
  if (expressions.length === 0) return g.constant(textAt(0));
  const result = g.scratch(hint);
  const mark = g.nextRegister;
  let sum = textAt(0) === "" ? undefined : g.constant(textAt(0));
  for (const [i, expression] of expressions.entries()) {
    const operand = value(g, expression);
    const text = g.result(mark, sum === undefined ? result : NONE);
    g.at(expression.start);
    g.emit(Op.ToText, text, operand);
    if (sum !== undefined) g.emit(Op.Add, result, sum, text);
    sum = result;
    if (textAt(i + 1) !== "") g.emit(Op.Add, result, result, g.constant(textAt(i + 1)));
    g.nextRegister = mark;
  }
  return result;
}

export function listOf(g: Emitter, operands: readonly Operand[]): number {
  const list = g.register();
  g.emitList(Op.NewArray, operands.slice(0, MAX_OPERANDS), list);
  for (const operand of operands.slice(MAX_OPERANDS)) g.emit(Op.Append, list, operand);
  return list;
}

export function arrayLiteral(g: Emitter, elements: readonly (AnyNode | null)[], end: number, hint: number): number {
  const mark = g.nextRegister;
  const leading: Operand[] = [];
  for (const element of elements) {
    if (element === null || element.type === "SpreadElement" || leading.length === MAX_OPERANDS) break;
    leading.push(held(g, element, end));
  }
  g.nextRegister = mark;
  const result = leading.length === elements.length ? g.result(mark, hint) : g.scratch(hint);
  g.emitList(Op.NewArray, leading, result);
  const free = g.nextRegister;
  for (let i = leading.length; i < elements.length; i++) {
    const element = elements[i];
    if (element?.type === "SpreadElement") {
      const iterable = value(g, element.argument);
      g.at(element.argument.start);
      g.perform("appendSpread", result, iterable, iterableName(g, element.argument));
    } else g.emit(Op.Append, result, element === null ? g.unset : value(g, element));
    g.nextRegister = free;
  }
  return result;
}

export function objectLiteral(g: Emitter, node: ObjectExpression, hint: number): Operand {
  const leading = countLeadingNames(node);
  const home = node.scope?.own(Hidden.InstanceHome);
  const isOneStep = leading === node.properties.length && !home?.used && !node.scope?.exposed;
  const result = isOneStep && hint !== NONE ? hint : g.scratch(hint);
  const build = (): void => {
    const mark = g.nextRegister;
    const pairs: Operand[] = [];
    for (const part of node.properties.slice(0, leading) as Property[]) {
      const name = keyText(part.key);
      pairs.push(g.constant(name), g.hold(propertyValue(g, part, name), part.end, node.end));
    }
    g.emitList(Op.NewObject, pairs, result);
    if (home !== undefined) initialize(g, home, result);
    for (const part of node.properties.slice(leading)) {
      g.nextRegister = mark;
      if (part.type === "Property") addProperty(g, result, part);
      else {
        const source = value(g, part.argument);
        g.at(part.start);
        g.perform("copyProperties", result, source, g.undefined);
      }
    }
    g.nextRegister = mark;
  };
  if (node.scope === undefined) build();
  else inScope(g, node.scope, build);
  return result;
}

/** How many properties NewObject can make at once. */
function countLeadingNames({ properties }: ObjectExpression): number {
  const names = new Set<string>();
  for (const part of properties) {
    if (part.type !== "Property" || part.computed || part.kind !== "init" || setsPrototype(part)) break;
    const name = keyText(part.key);
    if (names.has(name) || isArrayIndex(name) || names.size === MAX_PROPERTIES) break;
    names.add(name);
  }
  return names.size;
}

function propertyValue(g: Emitter, part: Property, name: FunctionName): Operand {
  if (!part.method && part.kind === "init") return namedValue(g, part.value, name);
  return method(g, part.value as FunctionExpression, name, methodKindOf(part.kind), part.start);
}

function addProperty(g: Emitter, object: number, part: Property): void {
  if (setsPrototype(part)) {
    g.perform("setLiteralPrototype", object, value(g, part.value));
    return;
  }
  const name = part.computed ? computedKey(g, part.key, part.end) : keyText(part.key);
  const operand = propertyValue(g, part, name);
  if (part.kind === "init") defineProperty(g, object, name, operand);
  else
    g.perform(
      "defineMethod",
      object,
      keyOperand(g, name),
      operand,
      g.constant(methodKindOf(part.kind)),
      g.constant(true),
    );
}

export function keyOperand(g: Emitter, name: FunctionName): Operand {
  return typeof name === "string" ? g.constant(isArrayIndex(name) ? Number(name) : name) : name;
}

export function defineProperty(g: Emitter, object: Operand, name: FunctionName, operand: Operand): void {
  g.emit(
    typeof name === "string" && !isArrayIndex(name) ? Op.DefineNamed : Op.DefineKeyed,
    object,
    keyOperand(g, name),
    operand,
  );
}
