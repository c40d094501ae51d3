/** What the iterators of arrays, Maps and Sets share. A loop can step them without making result objects. */

import { UNSET } from "../../../bytecode/code.ts";
import type { Cell, Slot, Value } from "../../../heap/cell.ts";
import { describe } from "../errors/describe.ts";
import { messages } from "../errors/messages/core.ts";
import { defineObject, method, tag } from "../library/library.ts";
import { makeIteratorResult } from "../model/create.ts";
import { isObject, type JsObject } from "../model/object.ts";
import type { Realm } from "../realm/realm.ts";
import { executableOf, isCallable } from "./executable.ts";

/** Stored in snapshots. */
export const enum Yields {
  Keys,
  Values,
  Entries,
}

/** The intrinsic name of an iterator's original `next`. */
export type NextName = `${string}IteratorPrototype.next`;

/** The payload of such an iterator. */
export interface BuiltinIterator extends Cell {
  readonly nextName: NextName;
  /** The next value, or UNSET. */
  step(realm: Realm): Slot;
}

const nextNameOf = (value: Value): NextName | undefined =>
  isObject(value) ? (value.payload as BuiltinIterator | undefined)?.nextName : undefined;

/** Whether `stepBuiltinIterator` does what calling `next` would. */
export function isBuiltinStep(iterator: Value, next: Value): boolean {
  const name = nextNameOf(iterator);
  return name !== undefined && isCallable(next) && executableOf(next).realm.intrinsics.get(name) === next;
}

export const stepBuiltinIterator = (realm: Realm, iterator: JsObject): Slot =>
  (iterator.payload as BuiltinIterator).step(realm);

/** Defines the intrinsic `${kind}IteratorPrototype`. */
export function defineIteratorPrototype(kind: string): void {
  const nextName: NextName = `${kind}IteratorPrototype.next`;
  defineObject(`${kind}IteratorPrototype`, () => ({
    parent: "Iterator.prototype",
    members: {
      next: method(0, (realm, receiver) => {
        if (nextNameOf(receiver) !== nextName) {
          throw realm.typeError(messages.wrongReceiver(`${kind} Iterator.prototype.next`, describe(receiver)));
        }
        const value = stepBuiltinIterator(realm, receiver as JsObject);
        return value === UNSET ? makeIteratorResult(realm, undefined, true) : makeIteratorResult(realm, value, false);
      }),
      "@@toStringTag": tag(`${kind} Iterator`),
    },
  }));
}
