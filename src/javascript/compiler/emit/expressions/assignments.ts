import type { Operand } from "../../../../bytecode/builder.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import type { AnyNode, AssignmentExpression, UpdateExpression } from "../../parse/tree.ts";
import { NONE } from "../../scopes/scope.ts";
import type { Emitter } from "../emitter.ts";
import { hintFor, preparePlace, readPlace, writePlace } from "../places.ts";
import { namedValue, value } from "./expressions.ts";
import { binaryOps, shortCircuits } from "./operators.ts";
import { destructure, isPattern } from "./patterns.ts";

/** What `left = right` stores. A function takes the name of a variable, unless that is in parentheses. */
export function assignedValue(g: Emitter, whole: AnyNode, left: AnyNode, right: AnyNode, hint: number): Operand {
  const lendsName = left.type === "Identifier" && left.start === whole.start;
  return lendsName ? namedValue(g, right, left.name, hint) : value(g, right, hint);
}

/** Also serves declarations: the references in `left` know whether they initialise. */
export function assign(g: Emitter, whole: AnyNode, left: AnyNode, right: AnyNode): Operand {
  if (isPattern(left)) {
    const source = g.hold(value(g, right), left.start, left.end);
    destructure(g, left, source, right);
    return source;
  }
  const place = preparePlace(g, left, whole.end);
  const result = assignedValue(g, whole, left, right, hintFor(g, place));
  writePlace(g, place, result);
  return result;
}

export function assignment(g: Emitter, node: AssignmentExpression): Operand {
  const { left, right } = node;
  if (node.operator === "=") return assign(g, node, left, right);
  const operator = node.operator.slice(0, -1);
  const place = preparePlace(g, left, node.end, true);
  const hint = hintFor(g, place);
  if (operator in shortCircuits) {
    const result = hint === NONE ? g.register() : hint;
    g.move(result, readPlace(g, place, result));
    g.skipIf(shortCircuits[operator], result, () => {
      g.move(result, assignedValue(g, node, left, right, result));
      writePlace(g, place, result);
    });
    return result;
  }
  const mark = g.nextRegister;
  const old = g.hold(readPlace(g, place), left.end, node.end);
  const operand = value(g, right);
  const result = g.result(mark, hint);
  g.at(left.end);
  g.emit(binaryOps[operator], result, old, operand);
  writePlace(g, place, result);
  return result;
}

export function update(g: Emitter, node: UpdateExpression, givesOld: boolean): Operand {
  const kept = givesOld ? g.register() : NONE;
  const place = preparePlace(g, node.argument, node.end, true);
  const mark = g.nextRegister;
  const old = readPlace(g, place);
  const result = g.result(mark, hintFor(g, place));
  g.at(node.start);
  if (givesOld) g.emit(Op.ToNumeric, kept, old);
  g.emit(node.operator === "++" ? Op.Increment : Op.Decrement, result, givesOld ? kept : old);
  writePlace(g, place, result);
  if (!givesOld) return result;
  g.nextRegister = kept + 1;
  return kept;
}
