/** Reading and setting variables: in registers, in environments, or in the sandbox's top scope. */

import type { Operand } from "../../bytecode/builder.ts";
import { Register, UNSET } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import { constantBuiltins, intrinsicName } from "./builtins.ts";
import type { Emitter } from "./emitter.ts";
import { type Description, type Reference, type Scope, soleVariable, type Variable } from "./scope.ts";

/** Gives the scope's variables their places. One in `given` has its value in that register already. */
export function enterScope(emitter: Emitter, scope: Scope, given: ReadonlyMap<Variable, number>): void {
  const { code } = emitter;
  emitter.scope = scope;
  if (scope.slotCount > 0) {
    const environment = code.register();
    code.emit(Op.NewEnvironment, environment, emitter.environment, scope.slotCount, 0);
    emitter.environments.set(scope, environment);
    emitter.environment = environment;
    if (code.hasMarks) {
      const kind = scope.parent === undefined ? "module" : scope.parent.owner === scope.owner ? "block" : "local";
      const description: Description = [kind, ...scope.variables.keys()];
      code.emit(Op.SetSlot, environment, 0, scope.slotCount - 1, code.constant(JSON.stringify(description)));
    }
  }
  for (const variable of scope.variables.values()) {
    if (!variable.isInRegister) continue;
    variable.register = given.get(variable) ?? code.register();
    if (variable.isTested && !given.has(variable)) code.emit(Op.Move, variable.register, code.constant(UNSET));
  }
}

/** The register of an environment, and the number of its parents up to the variable's. */
function locate(emitter: Emitter, { scope }: Variable): [environment: number, hops: number] {
  const own = emitter.environments.get(scope);
  if (own !== undefined) return [own, 0];
  let hops = 0;
  for (let around = emitter.outer as Scope; around !== scope; around = around.parent as Scope) {
    if (around.slotCount > 0) hops++;
  }
  return [Register.Environment, hops];
}

function load(emitter: Emitter, variable: Variable, result: number): void {
  const { code } = emitter;
  if (variable.isInRegister) emitter.deliver(variable.register, result);
  else if (variable.scope.isTop) code.emit(Op.GetTop, result, code.constant(variable.name));
  else code.emit(Op.GetSlot, result, ...locate(emitter, variable), variable.slot);
}

function store(emitter: Emitter, variable: Variable, value: Operand): void {
  const { code } = emitter;
  if (variable.isInRegister) emitter.deliver(value, variable.register);
  else if (variable.scope.isTop) code.emit(Op.SetTop, code.constant(variable.name), value);
  else code.emit(Op.SetSlot, ...locate(emitter, variable), variable.slot, value);
}

/** The register that holds a name's value, if it certainly means a variable that is in one. */
export function registerOf(reference: Reference): number | undefined {
  const variable = soleVariable(reference);
  return variable?.isInRegister ? variable.register : undefined;
}

export function readBuiltin(emitter: Emitter, name: string): Operand {
  const { code } = emitter;
  if (Object.hasOwn(constantBuiltins, name))
    return code.constant(constantBuiltins[name as keyof typeof constantBuiltins]);
  return emitter.compute(Op.GetIntrinsic, code.constant(intrinsicName(name)));
}

/** The value, still owned if it was. `otherwise` is the operation for a name that no variable has. */
export function read(emitter: Emitter, reference: Reference, otherwise = "apflFreeName"): Operand {
  const { code } = emitter;
  const { name, candidates, isCertain } = reference;
  if (reference.isBuiltin) return readBuiltin(emitter, name);
  const register = registerOf(reference);
  if (register !== undefined) return register;
  const result = code.register();
  if (soleVariable(reference) !== undefined) {
    load(emitter, candidates[0], result);
    return result;
  }
  const found = code.block();
  for (const variable of candidates) {
    load(emitter, variable, result);
    if (!isCertain || variable !== candidates.at(-1)) code.jumpIf(Op.JumpIfSet, result, found);
  }
  if (!isCertain) emitter.operation(otherwise, [code.constant(name)], result);
  code.enter(found);
  return result;
}

/** Sets the first candidate that is set, or else the last. */
export function write(emitter: Emitter, { name, candidates }: Reference, value: Operand): void {
  const { code } = emitter;
  if (candidates.length === 0) return;
  const done = candidates.length > 1 ? code.block() : undefined;
  for (const variable of candidates.slice(0, -1)) {
    const present = code.register();
    const [isSet, isUnset] = [code.block(), code.block()];
    load(emitter, variable, present);
    code.jumpIf(Op.JumpIfSet, present, isSet);
    // A global of the host is a variable of the top scope that has not been needed yet.
    if (variable.scope.isTop) {
      code.jumpIf(Op.JumpIfFalse, emitter.operation("apflIsHostGlobal", [code.constant(name)], present), isUnset);
    } else code.jump(isUnset);
    code.enter(isSet);
    store(emitter, variable, value);
    code.jump(done ?? isUnset);
    code.enter(isUnset);
    code.nextRegister = present;
  }
  store(emitter, candidates[candidates.length - 1], value);
  if (done !== undefined) code.enter(done);
}
