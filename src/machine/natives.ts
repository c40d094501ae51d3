/** The entries of natives. They stand between a native, which throws, and bytecode of either tier, which unwinds. */

import type { Slot, Value } from "../heap/cell.ts";
import { describe } from "../objects/js/errors/describe.ts";
import { messages } from "../objects/js/errors/messages/core.ts";
import type { Entry, Executable } from "../objects/js/kinds/executable.ts";
import type { FixedBody, Native, Operation, VariadicBody } from "../objects/js/library/library.ts";
import type { JsObject } from "../objects/js/model/object.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import type { Machine } from "./machine.ts";
import { Entered } from "./replay.ts";

type Select = (native: Native) => unknown;

const fixedEntry = (select: Select, entered: Entered): Entry =>
  function (this: Executable, stackBudget, callee, self, a, b, c, d, e, f) {
    const { realm } = this;
    const machine = realm.runtime as Machine;
    machine.enter(stackBudget);
    try {
      const result = (select(this.native as Native) as FixedBody)(realm, self, a, b, c, d, e, f);
      return machine.checked(result, callee) as Value;
    } catch (error) {
      return machine.failIn(error, realm, entered, callee, self, a, b, c, d, e, f);
    }
  };

/** `args` becomes the native's own, but it must not change them before its last call of guest code. */
export function callVariadic(
  { realm, native }: Executable,
  isConstruct: boolean,
  stackBudget: number,
  callee: JsObject,
  self: Value,
  args: Value[],
): Value {
  const machine = realm.runtime as Machine;
  const { name, call, construct } = native as Native;
  machine.enter(stackBudget);
  // A closure has state of its own, and may be the host's.
  if (name !== undefined) machine.journal.forgo();
  try {
    const result = ((isConstruct ? construct : call) as VariadicBody)(realm, self, args, callee);
    return machine.checked(result, callee) as Value;
  } catch (error) {
    return machine.failWith(
      error,
      realm,
      isConstruct ? Entered.ByConstruct : Entered.ByCall,
      callee,
      [self].concat(args),
    );
  }
}

const fixedCall = fixedEntry((native) => native.call, Entered.ByCall);
const fixedConstruct = fixedEntry((native) => native.construct, Entered.ByConstruct);

const variadicCall: Entry = function (this: Executable, stackBudget, callee, self, ...args) {
  return callVariadic(this, false, stackBudget, callee, self, args);
};

const variadicConstruct: Entry = function (this: Executable, stackBudget, callee, newTarget, ...args) {
  return callVariadic(this, true, stackBudget, callee, newTarget, args);
};

/** For classes too. */
export const needsNew: Entry = function (this: Executable, _stackBudget, callee) {
  const { realm, code } = this;
  const name = describe(callee).replace(/^function /, "");
  const message = code === undefined ? messages.needsNew(name) : messages.classNeedsNew(name);
  return (realm.runtime as Machine).fail(realm.typeError(message));
};

export function linkNative(executable: Executable, { variadic, call }: Native): void {
  executable.call = call === undefined ? needsNew : variadic ? variadicCall : fixedCall;
  executable.construct = variadic ? variadicConstruct : fixedConstruct;
}

/** Operations with few arguments get them one by one, as many as there are. */
export function callOperation(
  realm: Realm,
  { body, isLeaf }: Operation,
  stackBudget: number,
  count: number,
  a: unknown,
  b: unknown,
  c: unknown,
  d: unknown,
  all: unknown[] | undefined,
): Slot {
  const machine = realm.runtime as Machine;
  machine.enter(stackBudget);
  try {
    let result: unknown;
    if (count === 1) result = body(realm, a);
    else if (count === 2) result = body(realm, a, b);
    else if (count === 3) result = body(realm, a, b, c);
    else if (count === 4) result = body(realm, a, b, c, d);
    else result = all === undefined ? body(realm) : body(realm, ...all);
    return isLeaf ? (result as Slot) : machine.checked(result as Slot);
  } catch (error) {
    return machine.failWith(error, realm, Entered.AsOperation, body, all ?? [a, b, c, d].slice(0, count));
  }
}
