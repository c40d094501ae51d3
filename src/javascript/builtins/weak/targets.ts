import type { Cell, Marks, Value } from "../../../heap/cell.ts";
import { GuestSymbol, SymbolKind } from "../../../heap/symbols.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { collectionMessages } from "../../../objects/js/errors/messages/collections.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { isLiveWrapper } from "../../../objects/js/kinds/live.ts";
import { isObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

/** https://tc39.es/ecma262/#sec-canbeheldweakly. `use` ends the sentence "Invalid value used …". */
export function requireWeakTarget(realm: Realm, value: Value, use: string): Cell {
  if (isObject(value) || (value instanceof GuestSymbol && value.kind !== SymbolKind.Registered)) return value;
  throw realm.typeError(collectionMessages.cannotHoldWeakly(describe(value), use));
}

/** A well-known symbol never dies, even while nothing holds it, and only the host knows when a live object does. */
export function markIfImmortal(marks: Marks, target: Cell | undefined): void {
  if (target instanceof GuestSymbol ? target.kind === SymbolKind.WellKnown : isLiveWrapper(target)) marks.value(target);
}

/** The receiver's payload. `method` is the whole name, for the error. */
export function thisPayload<T extends Cell>(
  realm: Realm,
  receiver: Value,
  type: abstract new (...args: never[]) => T,
  method: string,
): T {
  if (isObject(receiver) && receiver.payload instanceof type) return receiver.payload;
  throw realm.typeError(messages.wrongReceiver(method, describe(receiver)));
}
