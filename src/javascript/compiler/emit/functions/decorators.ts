/** Decorators and `accessor` fields. operations/decorators.guest.ts does what needs no private name or scope. */

import type { Operand } from "../../../../bytecode/builder.ts";
import { Form, Register } from "../../../../bytecode/code.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import { keyText } from "../../parse/syntax.ts";
import type { ClassMember, Expression, MethodDefinition, PropertyDefinition } from "../../parse/tree.ts";
import { storageName } from "../../scopes/analyze-functions.ts";
import { Access, FunctionScope, Hidden, NONE, Reference, Scope, ScopeKind, setterName } from "../../scopes/scope.ts";
import type { Emitter } from "../emitter.ts";
import { callable } from "../expressions/chains.ts";
import { listOf } from "../expressions/literals.ts";
import { initialize, inScope, load } from "../variables.ts";
import { applyComputedName, type FunctionName, makeClosure, newEmitter, staticName } from "./functions.ts";
import { privateKey, readPrivate, writePrivate } from "./private-names.ts";

type Member = MethodDefinition | PropertyDefinition;

const FIRST = Register.FirstParameter;

export const decorationsOf = (g: Emitter, classScope: Scope): Operand => load(g, classScope.own(Hidden.Decorations));

/** A list of each decorator and its receiver, or undefined if there are none. */
export function evaluateDecorators(g: Emitter, decorators: readonly Expression[]): Operand {
  if (decorators.length === 0) return g.undefined;
  const list = listOf(g, []);
  for (const decorator of decorators) {
    const { value, receiver } = callable(g, decorator);
    g.emit(Op.Append, list, value);
    g.emit(Op.Append, list, receiver);
    g.nextRegister = list + 1;
  }
  return list;
}

/** A function that has no text of its own, inside the class's scope. */
function helper(outer: Emitter, member: Member, name: string, count: number, result: (g: Emitter) => Operand): number {
  const { start, end } = member;
  const owner = new FunctionScope(undefined, NONE);
  owner.scope = owner.body = new Scope(ScopeKind.Function, outer.scope, owner, start, true);
  const g = newEmitter(outer.unit, owner, { name, form: Form.Method, start, end }, count);
  inScope(g, owner.scope, () => g.emit(Op.Return, result(g)));
  return makeClosure(outer, g.finish(), NONE);
}

function privateReference({ scope }: Emitter, name: string, member: Member): Reference {
  const reference = new Reference(name, scope, member.start, Access.Read);
  reference.binding = scope.own(name);
  return reference;
}

function setPrivate(g: Emitter, object: Operand, reference: Reference, value: Operand): Operand {
  writePrivate(g, object, reference, value);
  return g.undefined;
}

/** The getter and the setter of an `accessor` field. */
export function accessorPair(outer: Emitter, field: PropertyDefinition, name: FunctionName): [number, number] {
  const storage = privateReference(outer, storageName(field), field);
  const make = (prefix: string, count: number, result: (g: Emitter) => Operand): number =>
    applyComputedName(outer, helper(outer, field, staticName(name, prefix), count, result), name, prefix);
  return [
    make("get ", 0, (g) => readPrivate(g, Register.Receiver, storage, NONE)),
    make("set ", 1, (g) => setPrivate(g, Register.Receiver, storage, FIRST)),
  ];
}

/** The functions `has`, `get` and `set` with which a decorator can reach a private member. */
function privateAccess(outer: Emitter, member: Member): number {
  const reference = privateReference(outer, keyText(member.key), member);
  const has = (g: Emitter): Operand => {
    const result = g.register();
    g.emit(Op.In, result, privateKey(g, reference), FIRST);
    return result;
  };
  return listOf(outer, [
    helper(outer, member, "has", 1, has),
    helper(outer, member, "get", 1, (g) => readPrivate(g, FIRST, reference, NONE)),
    helper(outer, member, "set", 2, (g) => setPrivate(g, FIRST, reference, FIRST + 1)),
  ]);
}

const METHOD_KINDS = { constructor: "method", method: "method", get: "getter", set: "setter" };

export function addDecoratedMember(
  g: Emitter,
  member: Member,
  decorators: Operand,
  name: FunctionName,
  functions: readonly Operand[],
): void {
  const kind = member.type === "MethodDefinition" ? METHOD_KINDS[member.kind] : member.accessor ? "accessor" : "field";
  const key = typeof name === "string" ? g.constant(name) : name;
  const access = member.key.type === "PrivateIdentifier" ? privateAccess(g, member) : g.undefined;
  const [first = g.undefined, second = g.undefined] = functions;
  const facts = [g.constant(member.start), decorators, g.constant(kind), g.constant(member.static)];
  g.perform("addDecoratedMember", decorationsOf(g, g.scope), ...facts, key, access, first, second);
}

/** Calls the decorators of all members, and gives the private ones what they have become. */
export function decorateMembers(g: Emitter, members: readonly ClassMember[]): void {
  const decorations = decorationsOf(g, g.scope);
  g.perform("decorateMembers", decorations);
  for (const member of members) {
    if (member.type === "StaticBlock" || member.key.type !== "PrivateIdentifier" || member.decorators.length === 0)
      continue;
    const name = keyText(member.key);
    const update = (bindingName: string, isSecond: boolean): void => {
      const made = g.intrinsic("decoratedFunction", [decorations, g.constant(member.start), g.constant(isSecond)]);
      initialize(g, g.scope.own(bindingName), made);
      g.nextRegister = made;
    };
    if (member.type === "MethodDefinition") update(member.kind === "set" ? setterName(name) : name, false);
    else if (member.accessor) {
      update(name, false);
      update(setterName(name), true);
    }
  }
}
