/** Destructuring, in declarations, parameters and assignments alike. */

import type { Operand } from "../../../../bytecode/builder.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import { isArrayIndex, isInert, isSpread, keyText } from "../../parse/syntax.ts";
import type { AnyNode, ArrayPattern, ObjectPattern } from "../../parse/tree.ts";
import { Access, NONE, referenceOf } from "../../scopes/scope.ts";
import type { Emitter } from "../emitter.ts";
import { computedKey, hintFor, preparePlace, writePlace } from "../places.ts";
import { closeAfter, type Iteration, iterableName, openIteration, step } from "../statements/iteration.ts";
import { directRegister } from "../variables.ts";
import { assignedValue } from "./assignments.ts";
import { value } from "./expressions.ts";
import { keyOperand, listOf, MAX_OPERANDS } from "./literals.ts";

const DEEPEST_SIMPLE = 4;

export const isPattern = (node: AnyNode): node is ArrayPattern | ObjectPattern =>
  node.type === "ArrayPattern" || node.type === "ObjectPattern";

/** The source operand must be safe from the pattern's own assignments. `origin` is the expression that gave it. */
export function destructure(
  g: Emitter,
  pattern: ArrayPattern | ObjectPattern,
  source: Operand,
  origin?: AnyNode,
): void {
  const mark = g.nextRegister;
  g.at(pattern.start);
  if (pattern.type === "ObjectPattern") destructureObject(g, pattern, source);
  else {
    const name = origin === undefined ? g.undefined : iterableName(g, origin);
    if (pattern.elements.every((element) => bindsUnseen(g, element))) unpack(g, pattern, source, name);
    else destructureIterable(g, pattern, source, name);
  }
  g.nextRegister = mark;
}

/** Stores what `fetch` gives, or the default, in a target or pattern. The target is evaluated first. */
export function bindElement(g: Emitter, element: AnyNode, fetch: (hint: number) => Operand): void {
  const mark = g.nextRegister;
  const target = element.type === "AssignmentPattern" ? element.left : element;
  const place = isPattern(target) ? undefined : preparePlace(g, target, element.end);
  const hint = place === undefined ? NONE : hintFor(g, place);
  let operand: Operand;
  if (element.type === "AssignmentPattern") {
    const register = g.scratch(hint);
    g.move(register, fetch(register));
    g.skipIf(Op.JumpIfNotUndefined, register, () => {
      g.move(register, assignedValue(g, element, target, element.right, register));
    });
    operand = register;
  } else operand = fetch(hint === NONE ? g.register() : hint);
  if (place !== undefined) writePlace(g, place, operand);
  else destructure(g, target as ArrayPattern | ObjectPattern, operand);
  g.nextRegister = mark;
}

/** A variable whose moment of assignment no code can observe, perhaps with a default that runs none. */
function bindsUnseen(g: Emitter, element: AnyNode | null): boolean {
  if (element?.type === "AssignmentPattern") return isInert(element.right) && bindsUnseen(g, element.left);
  if (element?.type !== "Identifier") return element === null;
  const reference = referenceOf(element);
  const { access, binding } = reference;
  if (binding === undefined || binding.global) return false;
  if (access === Access.Initialize) return !binding.checked;
  return g.tryDepth === 0 && !binding.captured && directRegister(g, reference) !== NONE;
}

function destructureObject(g: Emitter, { properties }: ObjectPattern, source: Operand): void {
  const first = properties[0];
  const firstTarget = first?.type === "Property" && !first.computed ? first.value : undefined;
  const readsAtOnce = firstTarget?.type === "Identifier" && referenceOf(firstTarget).objects === undefined;
  if (!readsAtOnce) g.skipIf(Op.JumpIfNotNullish, source, () => g.fail("destructureNullish", source));
  const taken = properties[properties.length - 1]?.type === "RestElement" ? listOf(g, []) : NONE;
  const mark = g.nextRegister;
  for (const part of properties) {
    if (part.type === "RestElement") {
      bindElement(g, part.argument, (hint) => {
        const rest = g.register();
        g.emitList(Op.NewObject, [], rest);
        g.at(part.start);
        return g.intrinsic("copyProperties", [rest, source, taken], hint);
      });
    } else {
      const name = part.computed ? computedKey(g, part.key, part.end) : keyText(part.key);
      const key = keyOperand(g, name);
      if (taken !== NONE) g.emit(Op.Append, taken, key);
      bindElement(g, part.value, (hint) => {
        g.at(part.start);
        g.emit(typeof name === "string" && !isArrayIndex(name) ? Op.GetNamed : Op.GetKeyed, hint, source, key);
        return hint;
      });
    }
    g.nextRegister = mark;
  }
}

/** Its code is small and has no scopes, so it can be emitted twice. */
function isSimple(node: AnyNode | null, depth = 0): boolean {
  if (node === null || depth > DEEPEST_SIMPLE) return false;
  if (node.type === "MemberExpression") return isSimple(node.object, depth + 1) && isSimple(node.property, depth + 1);
  if (node.type === "BinaryExpression") return isSimple(node.left, depth + 1) && isSimple(node.right, depth + 1);
  if (node.type === "UpdateExpression") return isSimple(node.argument, depth + 1);
  return /^(Identifier|Literal|ThisExpression|PrivateIdentifier)$/.test(node.type);
}

/** `[a, b] = [b, a]` as a statement makes no array. False if the assignment is of another form. */
export function assignInParallel(g: Emitter, left: ArrayPattern, right: AnyNode): boolean {
  if (right.type !== "ArrayExpression") return false;
  const { length } = left.elements;
  if (right.elements.length !== length || length > MAX_OPERANDS) return false;
  if (right.elements.some((node) => node === null || isSpread(node)) || !left.elements.every((node) => isSimple(node)))
    return false;
  const values = right.elements.map((node) => g.hold(value(g, node as AnyNode), left.start, right.end));
  const observed = g.block();
  g.jumpIf(Op.JumpIfFalse, g.intrinsic("literalsUnpackPlainly", []), observed);
  for (const [i, target] of left.elements.entries()) bindElement(g, target as AnyNode, () => values[i]);
  g.aside(observed, () => destructure(g, left, listOf(g, values)));
  return true;
}

/** Takes all values first, which for a plain array is no work at all. */
function unpack(g: Emitter, { elements }: ArrayPattern, source: Operand, name: Operand): void {
  const list = g.copy(source);
  const wanted = g.constant(elements.map((element) => (element === null ? "," : "x")).join(""));
  g.skipIf(Op.JumpIfTrue, g.intrinsic("unpacksByIndex", [list]), () =>
    g.intrinsic("unpack", [list, wanted, name], list),
  );
  for (const [index, element] of elements.entries()) {
    if (element === null) continue;
    bindElement(g, element, (hint) => {
      g.emit(Op.GetKeyed, hint, list, g.constant(index));
      return hint;
    });
  }
}

/** The iterator's register becomes undefined once it must not be closed. */
function destructureIterable(g: Emitter, { elements, start }: ArrayPattern, source: Operand, name: Operand): void {
  const iteration = openIteration(g, source, name, false);
  closeAfter(g, iteration, () => {
    for (const element of elements) {
      const fetch = (hint: number): Operand => {
        g.at(start);
        return element?.type === "RestElement" ? takeRest(g, iteration) : takeOne(g, iteration, hint, element !== null);
      };
      if (element === null) g.nextRegister = fetch(g.register());
      else bindElement(g, element.type === "RestElement" ? element.argument : element, fetch);
    }
  });
}

function takeOne(g: Emitter, iteration: Iteration, hint: number, wantsValue: boolean): number {
  const result = g.scratch(hint);
  const exhausted = g.block();
  step(g, iteration, result, exhausted, wantsValue);
  g.aside(exhausted, () => g.move(result, g.undefined));
  return result;
}

function takeRest(g: Emitter, iteration: Iteration): number {
  const rest = listOf(g, []);
  const element = g.register();
  const head = g.block();
  const exhausted = g.block();
  g.enter(head);
  step(g, iteration, element, exhausted, true);
  g.emit(Op.Append, rest, element);
  g.jump(head);
  g.enter(exhausted);
  return rest;
}
