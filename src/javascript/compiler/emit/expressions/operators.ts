import type { Operand } from "../../../../bytecode/builder.ts";
import { Op, TypeTest } from "../../../../bytecode/opcodes.ts";
import type { AnyNode, BinaryExpression, LogicalExpression, UnaryExpression } from "../../parse/tree.ts";
import { NONE, type Reference, referenceOf } from "../../scopes/scope.ts";
import type { Emitter } from "../emitter.ts";
import { privateKey } from "../functions/private-names.ts";
import { byHolder, findHolder, isGlobal, readFromHolder, readVariable } from "../variables.ts";
import { deleteMember } from "./chains.ts";
import { effect, into, value } from "./expressions.ts";

export const binaryOps: Readonly<Record<string, number>> = {
  "+": Op.Add,
  "-": Op.Subtract,
  "*": Op.Multiply,
  "/": Op.Divide,
  "**": Op.Power,
  "%": Op.Remainder,
  "<": Op.Less,
  "<=": Op.LessOrEqual,
  ">": Op.Greater,
  ">=": Op.GreaterOrEqual,
  "&": Op.BitAnd,
  "|": Op.BitOr,
  "^": Op.BitXor,
  "<<": Op.ShiftLeft,
  ">>": Op.ShiftRight,
  ">>>": Op.ShiftRightUnsigned,
  "==": Op.LooseEqual,
  "!=": Op.LooseEqual,
  "===": Op.StrictEqual,
  "!==": Op.StrictEqual,
  in: Op.In,
  instanceof: Op.InstanceOf,
};

/** The jump that passes over the right side. */
export const shortCircuits: Readonly<Record<string, number>> = {
  "&&": Op.JumpIfFalse,
  "||": Op.JumpIfTrue,
  "??": Op.JumpIfNotNullish,
};

const typeTests = new Map<unknown, TypeTest>([
  ["undefined", TypeTest.Undefined],
  ["boolean", TypeTest.Boolean],
  ["number", TypeTest.Number],
  ["string", TypeTest.String],
  ["symbol", TypeTest.Symbol],
  ["bigint", TypeTest.BigInt],
  ["function", TypeTest.Function],
  ["object", TypeTest.Object],
]);

export const isNegated = ({ operator }: BinaryExpression): boolean => operator === "!=" || operator === "!==";

export function binary(g: Emitter, node: BinaryExpression, hint: number): Operand {
  const result = positiveBinary(g, node, hint);
  if (isNegated(node)) g.emit(Op.Not, result, result);
  return result;
}

/** Compiles a last `!=` as `==`, which leaves the caller free to turn a jump round instead. */
export function positiveBinary(g: Emitter, last: BinaryExpression, hint: number): number {
  const mark = g.nextRegister;
  const links = [last];
  for (let { left } = last; left.type === "BinaryExpression"; left = left.left) links.push(left);
  let result = NONE;
  for (let i = links.length - 1; i >= 0; i--) {
    const node = links[i];
    const linkHint = i === 0 ? hint : NONE;
    const tested = result === NONE ? typeTest(g, node, linkHint) : NONE;
    if (tested !== NONE) result = tested;
    else {
      const left = result === NONE ? leftValue(g, node) : result;
      const right = value(g, node.right);
      result = g.result(mark, linkHint);
      g.at(node.left.end);
      g.emit(binaryOps[node.operator], result, left, right);
    }
    if (i > 0 && isNegated(node)) g.emit(Op.Not, result, result);
  }
  return result;
}

function leftValue(g: Emitter, { left, end }: BinaryExpression): Operand {
  return left.type === "PrivateIdentifier" ? privateKey(g, referenceOf(left)) : g.hold(value(g, left), left.end, end);
}

/** `typeof x === "number"` needs no string. Gives NONE for other expressions. */
function typeTest(g: Emitter, { operator, left, right }: BinaryExpression, hint: number): number {
  const asks = left.type === "Literal" ? right : left;
  if (asks.type !== "UnaryExpression" || asks.operator !== "typeof") return NONE;
  const answer = asks === left ? right : left;
  const test = answer.type === "Literal" ? typeTests.get(answer.value) : undefined;
  const op = binaryOps[operator];
  if (test === undefined || (op !== Op.StrictEqual && op !== Op.LooseEqual)) return NONE;
  const mark = g.nextRegister;
  const operand = typeofOperand(g, asks.argument);
  const result = g.result(mark, hint);
  g.emit(Op.IsType, result, operand, test);
  return result;
}

function typeofOperand(g: Emitter, node: AnyNode): Operand {
  if (node.type !== "Identifier") return value(g, node);
  const reference = referenceOf(node);
  if (reference.objects === undefined) return readIfDeclared(g, reference);
  return readFromHolder(g, reference, findHolder(g, reference), readIfDeclared);
}

function readIfDeclared(g: Emitter, reference: Reference): Operand {
  if (!isGlobal(reference) || g.isBuiltin) return readVariable(g, reference);
  const result = g.register();
  g.at(reference.offset);
  g.emit(Op.FindGlobal, result, g.constant(reference.name));
  return result;
}

/** The nodes of a chain of one logical operator, from the left. */
export function logicalLinks(last: LogicalExpression): LogicalExpression[] {
  const links = [last];
  for (let { left } = last; left.type === "LogicalExpression" && left.operator === last.operator; left = left.left) {
    links.push(left);
  }
  return links.reverse();
}

export function logical(g: Emitter, node: LogicalExpression, hint: number): Operand {
  const result = g.scratch(hint);
  const after = g.block();
  const links = logicalLinks(node);
  into(g, links[0].left, result);
  for (const { right } of links) {
    g.jumpIf(shortCircuits[node.operator], result, after);
    into(g, right, result);
  }
  g.enter(after);
  return result;
}

const unaryOps: Readonly<Record<string, number>> = {
  "-": Op.Negate,
  "+": Op.ToNumber,
  "!": Op.Not,
  "~": Op.BitNot,
  typeof: Op.TypeOf,
};

export function unary(g: Emitter, { operator, argument, start }: UnaryExpression, hint: number): Operand {
  if (operator === "delete") return deletion(g, argument);
  if (operator === "void") {
    effect(g, argument);
    return g.undefined;
  }
  if (argument.type === "Literal" && typeof argument.value === "number") {
    if (operator === "-") return g.constant(-argument.value);
    if (operator === "!") return g.constant(!argument.value);
  }
  const mark = g.nextRegister;
  const operand = operator === "typeof" ? typeofOperand(g, argument) : value(g, argument);
  const result = g.result(mark, hint);
  g.at(start);
  g.emit(unaryOps[operator], result, operand);
  return result;
}

function deletion(g: Emitter, node: AnyNode): Operand {
  const target = node.type === "ChainExpression" ? node.expression : node;
  if (target.type === "MemberExpression") return deleteMember(g, target);
  if (node.type !== "Identifier") {
    effect(g, node);
    return g.constant(true);
  }
  const reference = referenceOf(node);
  const name = g.constant(node.name);
  const result = g.register();
  const inScopes = (): void => {
    if (isGlobal(reference)) g.intrinsic("deleteGlobal", [name], result);
    else g.move(result, g.constant(false));
  };
  if (reference.objects === undefined) inScopes();
  else {
    const holder = findHolder(g, reference);
    byHolder(g, holder, () => g.emit(Op.Delete, result, holder, name), inScopes);
  }
  return result;
}
