/** The entries of natives. They stand between a native, which throws, and bytecode of either tier, which unwinds. */

import type { Slot, Value } from "../heap/cell.ts";
import { describe } from "../objects/js/describe.ts";
import type { FixedBody, Native, Operation, VariadicBody } from "../objects/js/library.ts";
import { messages } from "../objects/js/messages/core.ts";
import type { JsObject } from "../objects/js/object.ts";
import type { Realm } from "../objects/js/realm.ts";
import type { Entry, Routine } from "../objects/js/routine.ts";
import type { Machine } from "./machine.ts";

type Select = (native: Native) => unknown;

const fixedEntry = (select: Select): Entry =>
  function (this: Routine, room, _callee, self, a, b, c, d, e, f) {
    const { realm } = this;
    const machine = realm.runtime as Machine;
    machine.room = room;
    try {
      return machine.checked((select(this.native as Native) as FixedBody)(realm, self, a, b, c, d, e, f)) as Value;
    } catch (error) {
      return machine.fail(error);
    }
  };

/** `args` becomes the native's own. */
export function callVariadic(
  realm: Realm,
  body: unknown,
  room: number,
  callee: JsObject,
  self: Value,
  args: Value[],
): Value {
  const machine = realm.runtime as Machine;
  machine.room = room;
  try {
    return machine.checked((body as VariadicBody)(realm, self, args, callee)) as Value;
  } catch (error) {
    return machine.fail(error);
  }
}

const fixedCall = fixedEntry((native) => native.call);
const fixedConstruct = fixedEntry((native) => native.construct);

const variadicCall: Entry = function (this: Routine, room, callee, self, ...args) {
  return callVariadic(this.realm, (this.native as Native).call, room, callee, self, args);
};

const variadicConstruct: Entry = function (this: Routine, room, callee, newTarget, ...args) {
  return callVariadic(this.realm, (this.native as Native).construct, room, callee, newTarget, args);
};

/** For classes too. */
export const needsNew: Entry = function (this: Routine, _room, callee) {
  const { realm, code } = this;
  const name = describe(callee).replace(/^function /, "");
  const message = code === undefined ? messages.needsNew(name) : messages.classNeedsNew(name);
  return (realm.runtime as Machine).fail(realm.typeError(message));
};

export function linkNative(routine: Routine, { variadic, call }: Native): void {
  routine.call = call === undefined ? needsNew : variadic ? variadicCall : fixedCall;
  routine.construct = variadic ? variadicConstruct : fixedConstruct;
}

/** Operations with few arguments get them one by one, as many as there are. */
export function callOperation(
  realm: Realm,
  { body, isLeaf }: Operation,
  room: number,
  count: number,
  a: unknown,
  b: unknown,
  c: unknown,
  d: unknown,
  all: unknown[] | undefined,
): Slot {
  const machine = realm.runtime as Machine;
  machine.room = room;
  try {
    let result: unknown;
    if (count === 1) result = body(realm, a);
    else if (count === 2) result = body(realm, a, b);
    else if (count === 3) result = body(realm, a, b, c);
    else if (count === 4) result = body(realm, a, b, c, d);
    else result = all === undefined ? body(realm) : body(realm, ...all);
    return isLeaf ? (result as Slot) : machine.checked(result as Slot);
  } catch (error) {
    return machine.fail(error);
  }
}
