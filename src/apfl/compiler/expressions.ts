import type { Operand } from "../../bytecode/builder.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Expression, Index, Name } from "../syntax/tree.ts";
import { assignment } from "./assignments.ts";
import { call } from "./calls.ts";
import type { Emitter, Goal } from "./emitter.ts";
import { closure } from "./functions.ts";
import { dict, list, pairs, text } from "./literals.ts";
import { Effect } from "./scope.ts";
import { read, registerOf } from "./variables.ts";

/** Compiles an expression. Its value is shared, and so may go anywhere. `name` is for a function literal. */
export function evaluate(emitter: Emitter, node: Expression, goal: Goal, name = ""): void {
  const { code } = emitter;
  const { nextRegister } = code;
  code.position = node.at;
  if (node.kind === "constant") emitter.deliverConstant(node.value, goal);
  else if (node.kind === "call") call(emitter, node, goal);
  else if (node.kind === "assignment") assignment(emitter, node, goal);
  else if (node.kind === "insertion") statements(emitter, node.statements, goal);
  else if (node.kind === "name" || node.kind === "index") variableOrPart(emitter, node, goal);
  else {
    const result = emitter.registerFor(goal);
    if (node.kind === "function") closure(emitter, node, name, result);
    else if (node.kind === "list") list(emitter, node.items, result);
    else if (node.kind === "dict") dict(emitter, node, result);
    else if (node.kind === "pair") pairs(emitter, node.items, result);
    else if (node.kind === "text") text(emitter, node.parts, result);
    emitter.deliver(result, goal);
  }
  code.nextRegister = nextRegister;
}

export function statements(emitter: Emitter, nodes: readonly Expression[], goal: Goal): void {
  if (nodes.length === 0) emitter.deliverConstant(null, goal);
  for (let i = 0; i < nodes.length; i++) evaluate(emitter, nodes[i], i === nodes.length - 1 ? goal : "discard");
}

/** Where an expression's value is, and stays while code with the effect `later` runs. */
export function operand(emitter: Emitter, node: Expression, later = Effect.None): Operand {
  if (node.kind === "constant") return emitter.code.constant(node.value);
  if (node.kind === "name" && !mayOwn(emitter, node)) return borrow(emitter, node, later).value;
  const result = emitter.code.register();
  evaluate(emitter, node, result);
  return result;
}

/** For each expression, the effect of those after it. */
export function laterEffects({ resolver }: Emitter, nodes: readonly Expression[]): Effect[] {
  const effects = new Array<Effect>(nodes.length).fill(Effect.None);
  for (let i = nodes.length - 2; i >= 0; i--) effects[i] = effects[i + 1] | resolver.effectOf(nodes[i + 1]);
  return effects;
}

export function operands(emitter: Emitter, nodes: readonly Expression[]): Operand[] {
  const later = laterEffects(emitter, nodes);
  return nodes.map((node, i) => operand(emitter, node, later[i]));
}

const rootOf = (node: Expression): Expression => (node.kind === "index" ? node.target : node);

/** Whether the expression reads a variable, or a part of one, that may own its value: see objects/apfl/ownership.ts. */
export function mayOwn({ resolver }: Emitter, node: Expression): boolean {
  const root = rootOf(node);
  return root.kind === "name" && resolver.referenceOf(root).candidates.some((variable) => variable.mayOwn);
}

/** A value that may still be owned. It must not be kept, and no guest code may run between `release` and its use. */
export interface Loan {
  readonly value: Operand;
  readonly pin: number | undefined;
}

export function release(emitter: Emitter, { pin }: Loan): void {
  if (pin !== undefined) emitter.operation("apflUnpin", [pin], pin);
}

/** Like `operand`, without sharing. Unless `isLookedInto`, the value is of use only if it is no list or dict. */
export function borrow(emitter: Emitter, node: Expression, later: Effect, isLookedInto = true, last?: number): Loan {
  if (node.kind !== "name" && node.kind !== "index") return { value: operand(emitter, node), pin: undefined };
  const { code, resolver } = emitter;
  const root = rootOf(node);
  const keys = node.kind === "index" ? node.keys : [];
  let value: Operand;
  let pin: number | undefined;
  if (root.kind === "name") {
    const reference = resolver.referenceOf(root);
    const isInRegister = registerOf(reference) !== undefined;
    code.position = root.at;
    value = read(emitter, reference);
    const meanwhile = keys.length === 0 ? later : resolver.effectOf(keys[0]);
    if (isInRegister && meanwhile & Effect.Assigns) value = emitter.compute(Op.Move, value);
    const threat = resolver.effectOf(node) | (isLookedInto ? later : Effect.None);
    const isThreatened = isInRegister ? threat & Effect.Assigns : threat;
    if (isThreatened && mayOwn(emitter, root)) pin = emitter.operation("apflPin", [value]);
  } else value = operand(emitter, root);
  const part = keys.length > 1 || (keys.length > 0 && last === undefined) ? code.register() : -1;
  for (const key of keys) {
    const { nextRegister } = code;
    const args = [value, glance(emitter, key, Effect.None)];
    code.position = node.at;
    value = key === keys.at(-1) ? (last ?? part) : part;
    emitter.operation(isField(key) ? "apflField" : "apflIndex", args, value);
    code.nextRegister = nextRegister;
  }
  return { value, pin };
}

/** Borrows a value that is used before any guest code runs, or is of use only if it is no list or dict. */
export function glance(emitter: Emitter, node: Expression, later: Effect): Operand {
  const loan = borrow(emitter, node, later, false);
  release(emitter, loan);
  return loan.value;
}

/** Longer strings may be cells, which a record never has as keys. */
const LONGEST_FIELD = 64;

export const isField = (key: Expression): boolean =>
  key.kind === "constant" && typeof key.value === "string" && key.value.length <= LONGEST_FIELD;

function variableOrPart(emitter: Emitter, node: Name | Index, goal: Goal): void {
  const isShared = goal !== "discard" && typeof goal !== "object" && mayOwn(emitter, node) && !emitter.moves.has(node);
  const loan = borrow(emitter, node, Effect.None, true, typeof goal === "number" && !isShared ? goal : undefined);
  release(emitter, loan);
  emitter.deliver(
    isShared ? emitter.operation("apflShare", [loan.value], emitter.registerFor(goal)) : loan.value,
    goal,
  );
}
