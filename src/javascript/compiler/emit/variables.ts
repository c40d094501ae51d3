/** Where bindings live, and the code that reads and writes them. */

import type { Operand } from "../../../bytecode/builder.ts";
import { Register } from "../../../bytecode/code.ts";
import { Op } from "../../../bytecode/opcodes.ts";
import { describeScope } from "../scopes/eval-scopes.ts";
import {
  Access,
  type Binding,
  Hidden,
  isFolded,
  isSetOnce,
  Kind,
  NONE,
  type Reference,
  type Scope,
  ScopeKind,
  startsUnset,
} from "../scopes/scope.ts";
import type { Emitter } from "./emitter.ts";

/** Further variables go to environments, so that no function runs out of registers. */
const MAX_VARIABLE_REGISTERS = 4096;
/** A captured variable that never changes also stays in a register, while the frame is this small. */
const MAX_MIRRORED_REGISTERS = 48;

/** Gives a scope's bindings their places. With `mapped`, so many parameters take the first slots. */
export function enterScope(g: Emitter, scope: Scope, mapped = 0): void {
  const { parent } = scope;
  const isFirst = scope === g.functionScope.scope;
  g.scope = scope;
  scope.environment = parent?.owner === scope.owner ? parent.environment : Register.Environment;
  scope.depth = parent?.depth ?? 0;
  if (scope.bindings.size === 0) return;

  let plain = mapped;
  const unset: Binding[] = [];
  for (const binding of scope.bindings.values()) {
    if (binding.global) continue;
    if (scope.exposed) expose(binding);
    if (!binding.used) continue;
    if (mapped > 0 && binding.kind === Kind.Parameter) {
      binding.slot = binding.arrivesIn - Register.FirstParameter;
      continue;
    }
    if (binding.arrivesIn === NONE && g.nextRegister > MAX_VARIABLE_REGISTERS) binding.captured = true;
    if (binding.captured) {
      if (binding.checked) unset.push(binding);
      else binding.slot = plain++;
    }
    if (!binding.captured || isWorthMirroring(g, binding)) placeInRegister(g, binding, isFirst);
  }
  for (let i = 0; i < unset.length; i++) unset[i].slot = plain + i;
  if (plain + unset.length > 0) makeEnvironment(g, scope, plain + unset.length, plain);

  for (const binding of scope.bindings.values()) {
    const arrives = binding.arrivesIn !== NONE && (binding.kind === Kind.Hidden || binding.kind === Kind.Callee);
    if (arrives) initialize(g, binding, binding.arrivesIn);
    else if (binding.copyOf !== undefined && binding.used) {
      const mark = g.nextRegister;
      initialize(g, binding, readVariable(g, binding.copyOf, binding.register));
      g.nextRegister = mark;
    }
  }
}

function expose(binding: Binding): void {
  binding.used = binding.captured = binding.assigned = binding.mayHoldObject = true;
  if (startsUnset(binding.kind) || binding.setFrom !== NONE) binding.checked = true;
}

const isWorthMirroring = (g: Emitter, binding: Binding): boolean =>
  binding.readLocally && !binding.assigned && g.nextRegister < MAX_MIRRORED_REGISTERS;

function placeInRegister(g: Emitter, binding: Binding, isFresh: boolean): void {
  const startsEmpty = binding.checked && !binding.captured && binding.link === NONE;
  const arrives = binding.arrivesIn !== NONE && !startsEmpty;
  binding.register = arrives ? binding.arrivesIn : g.register();
  if (startsEmpty || binding.writes !== undefined) g.variables[binding.register] = binding;
  if (startsEmpty) g.move(binding.register, g.unset);
  else if (!arrives && !isFresh && (binding.kind === Kind.Var || binding.name === Hidden.NewTarget)) {
    g.move(binding.register, g.undefined);
  }
}

function makeEnvironment(g: Emitter, scope: Scope, size: number, plain: number): void {
  const environment = g.register();
  g.emit(Op.NewEnvironment, environment, scope.environment, scope.exposed ? size + 1 : size, plain);
  if (scope.exposed) {
    g.emit(Op.SetSlot, environment, 0, size, g.constant(describeScope(scope)));
    g.showScope(environment);
  }
  scope.hasEnvironment = true;
  scope.environment = environment;
  scope.depth++;
}

/** Runs `emit` inside a scope. Its registers are free again afterwards. */
export function inScope(g: Emitter, scope: Scope, emit: () => void): void {
  const outer = g.scope;
  const mark = g.nextRegister;
  enterScope(g, scope);
  emit();
  g.forgetVariables(mark);
  g.nextRegister = mark;
  g.scope = outer;
}

const environmentOf = (g: Emitter, { scope }: Binding): number =>
  scope.owner === g.functionScope ? scope.environment : Register.Environment;

const hopsTo = (g: Emitter, { scope }: Binding): number =>
  scope.owner === g.functionScope ? 0 : g.outerDepth - scope.depth;

const isInRegister = (g: Emitter, binding: Binding): boolean =>
  binding.register !== NONE && binding.scope.owner === g.functionScope;

function loadSlot(g: Emitter, binding: Binding, hint: number): number {
  const result = hint === NONE ? g.register() : hint;
  const op = isSetOnce(binding) ? Op.GetConstantSlot : Op.GetSlot;
  g.emit(op, result, environmentOf(g, binding), hopsTo(g, binding), binding.slot);
  return result;
}

/** What the binding's register or slot holds, without a check. */
export const load = (g: Emitter, binding: Binding, hint = NONE): Operand =>
  isInRegister(g, binding) ? binding.register : loadSlot(g, binding, hint);

export function store(g: Emitter, binding: Binding, value: Operand): void {
  if (isInRegister(g, binding)) g.move(binding.register, value);
  if (binding.slot !== NONE) g.emit(Op.SetSlot, environmentOf(g, binding), hopsTo(g, binding), binding.slot, value);
}

export function initialize(g: Emitter, binding: Binding, value: Operand): void {
  if (binding.global) g.perform("initializeGlobalLexical", g.constant(binding.name), value);
  else if (binding.link === NONE) store(g, binding, value);
  else {
    const mark = g.nextRegister;
    g.emit(Op.SetSlot, load(g, binding), 0, 0, value);
    g.nextRegister = mark;
  }
}

export const isGlobal = ({ binding }: Reference): boolean => binding === undefined || binding.global;

/** A name that can only mean a property of the global object, or in a built-in an intrinsic. */
export const isFree = ({ binding, objects }: Reference): boolean => binding === undefined && objects === undefined;

/** Reads the binding itself, whatever objects stand before it. */
export function readVariable(g: Emitter, reference: Reference, hint = NONE): Operand {
  const { binding, checked } = reference;
  if (isFolded(reference)) return g.constant(binding?.literal);
  if (binding === undefined || binding.global) return readGlobal(g, reference, hint);
  if (!checked && binding.link === NONE) return load(g, binding, hint);
  let value: Operand;
  if (binding.link !== NONE) {
    value = g.scratch(hint);
    g.emit(Op.GetSlot, value, load(g, binding, value), 0, 0);
  } else value = binding.slot === NONE ? binding.register : loadSlot(g, binding, g.scratch(hint));
  if (checked) {
    g.at(reference.offset);
    g.emit(Op.CheckSet, value, g.constant(binding.name));
  }
  return value;
}

function readGlobal(g: Emitter, { name, offset, binding }: Reference, hint: number): Operand {
  if (binding === undefined) {
    if (name === "undefined") return g.undefined;
    if (name === "NaN" || name === "Infinity") return g.constant(Number(name));
  }
  const result = hint === NONE ? g.register() : hint;
  g.at(offset);
  if (name === Hidden.This) g.emit(Op.CoerceThis, result, g.undefined);
  else g.emit(g.isBuiltin ? Op.GetIntrinsic : Op.GetGlobal, result, g.constant(name));
  return result;
}

const isImmutable = (kind: Kind): boolean => kind === Kind.Const || kind === Kind.Import || kind === Kind.Callee;

/** The register into which a new value can be computed directly, if there is one. */
export function directRegister(g: Emitter, { binding, objects, checked, access }: Reference): number {
  if (binding === undefined || objects !== undefined || binding.link !== NONE || !isInRegister(g, binding)) return NONE;
  return access === Access.Initialize || !(checked || isImmutable(binding.kind)) ? binding.register : NONE;
}

/** Writes the binding itself, whatever objects stand before it. */
export function writeVariable(g: Emitter, reference: Reference, value: Operand): void {
  const { binding, name, offset } = reference;
  if (binding !== undefined && reference.access === Access.Initialize) initialize(g, binding, value);
  else if (binding === undefined || binding.global) {
    g.at(offset);
    g.emit(Op.SetGlobal, g.constant(name), value);
  } else {
    const mark = g.nextRegister;
    if (reference.checked && binding.kind !== Kind.Import) readVariable(g, reference);
    g.nextRegister = mark;
    if (!isImmutable(binding.kind)) initialize(g, binding, value);
    else if (binding.kind !== Kind.Callee || g.scope.strict) {
      g.at(offset);
      g.fail("assignToConstant", g.constant(name));
    }
  }
}

/**
 * Looks for a name in the objects of `with` and eval. Gives the register of the one that has it, or of undefined.
 * `receiver` gets the `this` for calling what was found.
 */
export function findHolder(g: Emitter, reference: Reference, receiver = NONE): number {
  const holder = g.register();
  const found = g.block();
  const { objects = [] } = reference;
  g.at(reference.offset);
  g.payForBlocks(objects.length);
  for (const object of objects) {
    g.move(holder, load(g, object, holder));
    if (receiver !== NONE) g.move(receiver, object.scope.kind === ScopeKind.With ? holder : g.undefined);
    g.nextRegister = g.intrinsic("hasBinding", [holder, g.constant(reference.name)]);
    g.jumpIf(Op.JumpIfTrue, g.nextRegister, found);
  }
  g.move(holder, g.undefined);
  if (receiver !== NONE) g.move(receiver, g.undefined);
  g.enter(found);
  return holder;
}

/** Emits one of two paths, by whether `findHolder` found an object. */
export function byHolder(g: Emitter, holder: number, inObject: () => void, inScopes: () => void): void {
  const missing = g.block();
  g.jumpIf(Op.JumpIfUndefined, holder, missing);
  inObject();
  g.aside(missing, inScopes);
}

export function readFromHolder(g: Emitter, reference: Reference, holder: number, otherwise = readVariable): number {
  const result = g.register();
  byHolder(
    g,
    holder,
    () => g.intrinsic("getBinding", [holder, g.constant(reference.name), g.constant(g.scope.strict)], result),
    () => g.move(result, otherwise(g, reference, result)),
  );
  return result;
}

export function readName(g: Emitter, reference: Reference, hint: number): Operand {
  if (reference.objects === undefined) return readVariable(g, reference, hint);
  return readFromHolder(g, reference, findHolder(g, reference));
}
