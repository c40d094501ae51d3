/**
 * Most functions that name `arguments` only read its length and elements, or pass it to `apply`. They keep the machine's
 * plain list of arguments in its register, and replace that with the real object only if a use turns out to need it.
 */

import type { Operand } from "../../../../bytecode/builder.ts";
import { Register } from "../../../../bytecode/code.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import type { AnyNode, CallExpression, MemberExpression } from "../../parse/tree.ts";
import { type Binding, type FunctionScope, Kind, referenceOf } from "../../scopes/scope.ts";
import type { Emitter } from "../emitter.ts";
import { callOffset } from "../expressions/calls.ts";
import type { Callable } from "../expressions/chains.ts";
import { value } from "../expressions/expressions.ts";
import { initialize } from "../variables.ts";

export function argumentsBinding({ scope }: FunctionScope): Binding | undefined {
  const binding = scope.bindings.get("arguments");
  return binding?.kind === Kind.Arguments && (binding.used || scope.exposed) ? binding : undefined;
}

const hasCallee = (functionScope: FunctionScope): boolean =>
  functionScope.hasSimpleParameters && !functionScope.scope.strict;

const listRegister = (g: Emitter): number => Register.FirstParameter + g.signature.parameterCount;

/** Decides the form of `arguments` before the function's scope is entered. Gives the number of mapped parameters. */
export function planArguments(g: Emitter, binding: Binding, hasRest: boolean): number {
  const { functionScope } = g;
  const mapped = hasCallee(functionScope) ? g.signature.parameterCount : 0;
  const parameters = [...functionScope.scope.bindings.values()].filter(({ kind }) => kind === Kind.Parameter);
  const diverges = mapped > 0 && parameters.some(({ assigned }) => assigned);
  if (!functionScope.needsArgumentsObject && !hasRest && !diverges) {
    g.lazyArguments = binding;
    binding.arrivesIn = listRegister(g);
    return 0;
  }
  if (mapped > 0) for (const parameter of parameters) parameter.used = parameter.mayHoldObject = true;
  return mapped;
}

export function bindArguments(g: Emitter, binding: Binding, mapped: number): void {
  if (binding === g.lazyArguments) return;
  const result = g.register();
  const { environment } = g.scope;
  if (mapped === 0) makeUnmapped(g, result);
  else {
    // A parameter that a later one hides keeps a slot of its own.
    for (let i = 0; i < mapped; i++) g.emit(Op.SetSlot, environment, 0, i, Register.FirstParameter + i);
    g.intrinsic("mappedArguments", [listRegister(g), Register.Callee, environment, g.constant(mapped)], result);
  }
  initialize(g, binding, result);
  g.nextRegister = result;
}

function makeUnmapped(g: Emitter, result: number): number {
  return g.intrinsic(
    "argumentsObject",
    [listRegister(g), hasCallee(g.functionScope) ? Register.Callee : g.undefined],
    result,
  );
}

export const isLazyArguments = (g: Emitter, node: AnyNode): boolean =>
  g.lazyArguments !== undefined && node.type === "Identifier" && referenceOf(node).binding === g.lazyArguments;

/** `arguments[key]` */
export function peekArgument(g: Emitter, node: MemberExpression): Operand {
  const result = g.register();
  const list = listRegister(g);
  const key = value(g, node.property);
  g.intrinsic("argumentAt", [list, key], result);
  g.skipIf(Op.JumpIfSet, result, () => {
    g.at(node.property.start);
    g.emit(Op.GetKeyed, result, makeUnmapped(g, list), key);
  });
  g.nextRegister = result + 1;
  return result;
}

/** `f.apply(self, arguments)` */
export function forwardArguments(g: Emitter, node: CallExpression, { value: apply, receiver }: Callable): Operand {
  const result = g.register();
  const list = listRegister(g);
  const self = value(g, node.arguments[0]);
  const replaced = g.block();
  g.at(callOffset(node.callee));
  g.jumpIf(Op.JumpIfFalse, g.intrinsic("canForwardArguments", [apply, list], result), replaced);
  g.emit(Op.CallList, result, receiver, self, list);
  g.aside(replaced, () => g.emitList(Op.Call, [self, makeUnmapped(g, list)], result, apply, receiver));
  g.nextRegister = result + 1;
  return result;
}
