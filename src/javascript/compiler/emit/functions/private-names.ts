/**
 * A private field is an own property under a private symbol. Private methods and accessors stay in the class's scope, so
 * an instance carries only one more property for all of them: the class's brand.
 */

import type { Operand } from "../../../../bytecode/builder.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import { type Binding, Hidden, Kind, NONE, type Reference, setterName } from "../../scopes/scope.ts";
import type { Emitter } from "../emitter.ts";
import { load } from "../variables.ts";

const isMethod = ({ kind }: Binding): boolean => kind === Kind.PrivateMethod || kind === Kind.StaticMethod;

/** The symbol that an object has if it has the member. */
export function privateKey(g: Emitter, { binding }: Reference): Operand {
  const { kind, scope } = binding as Binding;
  if (kind === Kind.PrivateField) return load(g, binding as Binding);
  return load(g, scope.own(kind >= Kind.StaticMethod ? Hidden.StaticBrand : Hidden.Brand));
}

function checkBrand(g: Emitter, object: Operand, reference: Reference): void {
  const unused = g.register();
  g.emit(Op.GetPrivate, unused, object, privateKey(g, reference));
  g.nextRegister = unused;
}

export function readPrivate(g: Emitter, object: Operand, reference: Reference, hint: number): Operand {
  const binding = reference.binding as Binding;
  // The hint may be a register that the caller has just released.
  const result = hint === NONE ? g.register() : hint;
  const mark = g.nextRegister;
  g.nextRegister = Math.max(mark, object + 1);
  g.at(reference.offset);
  if (binding.kind === Kind.PrivateField) g.emit(Op.GetPrivate, result, object, load(g, binding));
  else {
    checkBrand(g, object, reference);
    if (isMethod(binding)) g.move(result, load(g, binding, result));
    else {
      const getter = load(g, binding);
      g.skipIf(Op.JumpIfNotUndefined, getter, () => g.fail("privateGetterMissing", g.constant(binding.name)));
      g.emitList(Op.Call, [], result, getter, object);
    }
  }
  g.nextRegister = mark;
  return result;
}

export function writePrivate(g: Emitter, object: Operand, reference: Reference, value: Operand): void {
  const binding = reference.binding as Binding;
  const mark = g.nextRegister;
  g.at(reference.offset);
  if (binding.kind === Kind.PrivateField) g.emit(Op.SetPrivate, object, load(g, binding), value);
  else {
    const name = g.constant(binding.name);
    checkBrand(g, object, reference);
    if (isMethod(binding)) g.fail("privateMethodWrite", name);
    else {
      const setter = load(g, binding.scope.own(setterName(binding.name)));
      g.skipIf(Op.JumpIfNotUndefined, setter, () => g.fail("privateSetterMissing", name));
      g.emitList(Op.Call, [value], g.register(), setter, object);
    }
  }
  g.nextRegister = mark;
}
