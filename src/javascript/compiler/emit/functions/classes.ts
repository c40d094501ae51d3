/**
 * Classes. A constructor sets its fields up inline, unless `super` is called in several places or may be called from
 * elsewhere: then one function does so. Another runs all static fields and blocks.
 */

import type { Operand } from "../../../../bytecode/builder.ts";
import { type Code, Form, Register } from "../../../../bytecode/code.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import { keyText } from "../../parse/syntax.ts";
import type { Class, ClassMember, MethodDefinition, PropertyDefinition } from "../../parse/tree.ts";
import { fieldKeyName, isDecoratedMember, isStaticMember, storageName } from "../../scopes/analyze-functions.ts";
import {
  type ClassLayout,
  type FunctionScope,
  Hidden,
  Kind,
  NONE,
  type Reference,
  type Scope,
  scopeOf,
  setterName,
} from "../../scopes/scope.ts";
import type { Emitter } from "../emitter.ts";
import { namedValue, value } from "../expressions/expressions.ts";
import { defineProperty, keyOperand } from "../expressions/literals.ts";
import { MethodKind } from "../intrinsics.ts";
import { computedKey } from "../places.ts";
import { scopeBody } from "../statements/statements.ts";
import type { Unit } from "../unit.ts";
import { initialize, inScope, load, readVariable } from "../variables.ts";
import { accessorPair, addDecoratedMember, decorateMembers, decorationsOf, evaluateDecorators } from "./decorators.ts";
import {
  applyComputedName,
  deferFunction,
  type FunctionName,
  type Heading,
  makeClosure,
  method,
  methodKindOf,
  newEmitter,
  staticName,
} from "./functions.ts";

// https://tc39.es/ecma262/#sec-runtime-semantics-classdefinitionevaluation
export function classValue(g: Emitter, node: Class, name: FunctionName, hint: number): Operand {
  const { outer, inner } = node.layout as ClassLayout;
  const result = g.scratch(hint);
  const mark = g.nextRegister;
  const decorators = evaluateDecorators(g, node.decorators);
  inScope(g, outer, () => {
    if (!node.superClass) defineClass(g, node, name, g.unset, decorators, result);
    else {
      const heritage = value(g, node.superClass);
      inScope(g, inner, () => defineClass(g, node, name, heritage, decorators, result));
    }
  });
  g.nextRegister = mark;
  return result;
}

function defineClass(
  g: Emitter,
  node: Class,
  name: FunctionName,
  heritage: Operand,
  decorators: Operand,
  result: number,
): void {
  const { outer, inner, construct, instanceFields, staticFields } = node.layout as ClassLayout;
  const members = node.body.body;
  const form = node.superClass ? Form.DerivedClass : Form.BaseClass;
  const heading = { name: staticName(name), form, start: node.start, end: node.end };
  const code = construct.node
    ? deferFunction(g.unit, construct.node, heading)
    : defaultConstructor(g.unit, construct, heading);
  applyComputedName(g, makeClosure(g, code, result), name);
  g.at(node.superClass?.start ?? node.start);
  const prototype = g.intrinsic("makeClass", [result, heritage]);
  initialize(g, inner.own(Hidden.InstanceHome), prototype);
  initialize(g, inner.own(Hidden.StaticHome), result);
  makePrivateNames(g, inner, heading.name);
  const decorations = inner.bindings.get(Hidden.Decorations);
  if (decorations !== undefined) initialize(g, decorations, g.intrinsic("newDecorations", [result, prototype]));

  for (const member of members) {
    g.nextRegister = prototype + 1;
    if (member.type !== "StaticBlock") defineMember(g, member, member.static ? result : prototype);
  }
  g.nextRegister = prototype + 1;
  if (instanceFields !== undefined && instanceFields.owner !== construct) {
    initialize(g, inner.own(Hidden.Fields), fieldsFunction(g, node, instanceFields, "<instance_members_initializer>"));
  }
  if (decorations !== undefined) {
    g.at(node.start);
    decorateMembers(g, members);
    const className = typeof name === "string" ? g.constant(name) : g.getNamed(result, "name");
    g.intrinsic("decorateClass", [decorationsOf(g, inner), decorators, className], result);
  }
  if (node.id) initialize(g, outer.own(node.id.name), result);
  if (staticFields !== undefined) {
    const run = fieldsFunction(g, node, staticFields, "<static_initializer>");
    g.at(node.start);
    g.emitList(Op.Call, [], run, run, result);
  }
  if (decorations !== undefined) g.perform("runInitializers", decorationsOf(g, inner), g.constant("class"), result);
}

function makePrivateNames(g: Emitter, scope: Scope, className: string): void {
  for (const binding of scope.bindings.values()) {
    const isBrand = binding.name === Hidden.Brand || binding.name === Hidden.StaticBrand;
    if (!isBrand && binding.kind !== Kind.PrivateField) continue;
    // Errors quote the description as the member's name.
    const description = isBrand
      ? `of class ${className || "(anonymous)"}`
      : binding.name.replace(/^%.*/, "of an accessor");
    const symbol = g.intrinsic("newPrivateName", [g.constant(description)]);
    initialize(g, binding, symbol);
    g.nextRegister = symbol;
  }
}

/** Evaluates its decorators and its key, and defines the functions that it has. */
function defineMember(g: Emitter, member: MethodDefinition | PropertyDefinition, target: number): void {
  if (member.type === "MethodDefinition" && member.kind === "constructor") return;
  const decorators = member.decorators.length === 0 ? undefined : evaluateDecorators(g, member.decorators);
  const name = member.computed ? computedKey(g, member.key, member.end) : keyText(member.key);
  const functions: number[] = [];
  const define = (made: number, kind: MethodKind): void => {
    functions.push(made);
    if (member.key.type === "PrivateIdentifier") {
      initialize(g, g.scope.own(kind === MethodKind.Setter ? setterName(name as string) : (name as string)), made);
    } else {
      g.at(member.start);
      g.perform("defineMethod", target, keyOperand(g, name), made, g.constant(kind), g.constant(false));
    }
  };
  if (member.type === "MethodDefinition") {
    const kind = methodKindOf(member.kind);
    define(method(g, member.value, name, kind, member.textStart), kind);
  } else {
    if (typeof name !== "string") initialize(g, g.scope.own(fieldKeyName(member)), name);
    if (member.accessor) {
      const [getter, setter] = accessorPair(g, member, name);
      define(getter, MethodKind.Getter);
      define(setter, MethodKind.Setter);
    }
  }
  if (decorators !== undefined) addDecoratedMember(g, member, decorators, name, functions);
}

function defaultConstructor(unit: Unit, functionScope: FunctionScope, heading: Heading): Code {
  const g = newEmitter(unit, functionScope, heading, 0, functionScope.isDerived ? 0 : NONE);
  inScope(g, functionScope.scope, () => {
    if (functionScope.isDerived) {
      const parent = g.intrinsic("parentOf", [Register.Callee]);
      g.emit(Op.ConstructList, Register.Receiver, parent, Register.NewTarget, Register.FirstParameter);
    }
    addInstanceFields(g);
    g.emit(Op.Return, Register.Receiver);
  });
  return g.finish();
}

function fieldsFunction(outer: Emitter, node: Class, scope: Scope, name: string): number {
  const g = newEmitter(outer.unit, scope.owner, { name, form: Form.Method, start: node.start, end: node.end });
  addFields(g, scope, node.body.body);
  return makeClosure(outer, g.finish(), NONE);
}

/** TypeScript's parameter properties come before the fields, whose values may use them. */
export function addParameterProperties(g: Emitter, properties: readonly Reference[] = []): void {
  const mark = g.nextRegister;
  for (const reference of properties) {
    const initial = readVariable(g, reference);
    g.at(reference.offset);
    defineProperty(g, Register.Receiver, reference.name, initial);
    g.nextRegister = mark;
  }
}

/** Does nothing unless this is a constructor that sets its fields up inline. */
export function addInstanceFields(g: Emitter): void {
  const { fields } = g.functionScope;
  if (fields?.scope.owner === g.functionScope) addFields(g, fields.scope, fields.members);
}

/** Adds them to the object in the receiver register. */
function addFields(g: Emitter, scope: Scope, members: readonly ClassMember[]): void {
  const statics = scope.home === Hidden.StaticHome;
  const classScope = scope.parent as Scope;
  inScope(g, scope, () => {
    const mark = g.nextRegister;
    const brand = classScope.bindings.get(statics ? Hidden.StaticBrand : Hidden.Brand);
    if (brand !== undefined) g.emit(Op.DefinePrivate, Register.Receiver, load(g, brand), g.constant(true));
    if (classScope.bindings.has(Hidden.Decorations)) {
      const placement = g.constant(statics ? "static" : "instance");
      g.perform("runInitializers", decorationsOf(g, classScope), placement, Register.Receiver);
    }
    for (const member of members) {
      g.nextRegister = mark;
      if (isStaticMember(member) !== statics) continue;
      if (member.type === "PropertyDefinition") addField(g, classScope, member);
      else if (member.type === "StaticBlock") inScope(g, scopeOf(member), () => scopeBody(g, g.scope, member.body));
    }
  });
}

function addField(g: Emitter, classScope: Scope, field: PropertyDefinition): void {
  if (field.value) g.mark(field.start);
  const name = field.computed ? load(g, classScope.own(fieldKeyName(field))) : keyText(field.key);
  let initial = field.value ? namedValue(g, field.value, name) : g.undefined;
  g.at(field.start);
  const member = isDecoratedMember(field)
    ? [decorationsOf(g, classScope), g.constant(field.start), Register.Receiver]
    : undefined;
  if (member !== undefined) initial = g.intrinsic("initializeDecorated", [...member, initial]);
  if (field.accessor || field.key.type === "PrivateIdentifier") {
    const key = load(g, classScope.own(field.accessor ? storageName(field) : (name as string)));
    g.emit(Op.DefinePrivate, Register.Receiver, key, initial);
  } else defineProperty(g, Register.Receiver, name, initial);
  if (member !== undefined) g.perform("runInitializers", ...member);
}
