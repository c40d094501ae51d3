import type { Value } from "../../../heap/cell.ts";
import { sliceOf, unitOf } from "../../../heap/host-strings.ts";
import { type GuestString, lengthOfString, substringOf, textOf } from "../../../heap/strings.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { toGuestString, toIntegerOrInfinity } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

export function requireReceiver(realm: Realm, receiver: Value, name: string): void {
  if (receiver === undefined || receiver === null) {
    throw realm.typeError(messages.nullishReceiver(`String.prototype.${name}`));
  }
}

/** The receiver of a method of String.prototype. A long one is not flattened. */
export function thisString(realm: Realm, receiver: Value, name: string): GuestString {
  if (typeof receiver === "string") return receiver;
  requireReceiver(realm, receiver, name);
  return toGuestString(realm, receiver);
}

export const thisText = (realm: Realm, receiver: Value, name: string): string =>
  typeof receiver === "string" ? receiver : textOf(realm.meter, thisString(realm, receiver, name));

/** An argument such as those of `substring`, brought within the length. */
export function toPosition(realm: Realm, value: Value, length: number, ifUndefined: number): number {
  return value === undefined ? ifUndefined : Math.min(Math.max(toIntegerOrInfinity(realm, value), 0), length);
}

/** The index must be in range. */
export const unitAt = ({ meter }: Realm, string: GuestString, index: number): number =>
  typeof string === "string" ? unitOf(string, index) : string.codeAt(meter, index);

/** A host slice. The range must be in order and in bounds. */
export const textBetween = ({ meter }: Realm, string: GuestString, start: number, end: number): string =>
  typeof string === "string" ? sliceOf(string, start, end) : string.slice(meter, start, end);

/** The range must be in bounds. */
export function substring(realm: Realm, string: GuestString, start: number, end: number): GuestString {
  if (start >= end) return "";
  return end - start === lengthOfString(string) ? string : substringOf(realm.meter, string, start, end);
}
