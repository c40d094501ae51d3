/** Checks of arguments. `who` is the name of the built-in, for the message. */

import type { Value } from "../../heap/cell.ts";
import { type GuestString, isString, textOf } from "../../heap/strings.ts";
import { Dict } from "../../objects/apfl/dict.ts";
import { apflError } from "../../objects/apfl/errors.ts";
import { List } from "../../objects/apfl/list.ts";
import { briefly } from "../../objects/apfl/repr.ts";
import { describeType } from "../../objects/apfl/types.ts";
import type { Thrown } from "../../objects/js/errors/errors.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";

export const describe = ({ meter }: Realm, value: Value): string =>
  value === null ? "nil" : `${describeType(value)}: ${briefly(meter, value)}`;

export const wrongType = (realm: Realm, who: string, expected: string, found: Value): Thrown =>
  apflError(realm.meter, "type-error", `\`${who}\` needs ${expected}, but got ${describe(realm, found)}`);

export const unusable = ({ meter }: Realm, who: string, expected: string, found: Value): Thrown =>
  apflError(meter, "value-error", `\`${who}\` needs ${expected}, but got ${briefly(meter, found)}`);

export function wrongCount({ meter }: Realm, who: string, least: number, most: number, found: number): Thrown {
  const range = most === Infinity ? `at least ${least}` : least === most ? `${least}` : `${least} to ${most}`;
  const noun = (most === Infinity ? least : most) === 1 ? "argument" : "arguments";
  return apflError(meter, "type-error", `\`${who}\` takes ${range} ${noun}, but got ${found > most ? "more" : found}`);
}

export function asNumber(realm: Realm, who: string, value: Value): number {
  if (typeof value === "number") return value;
  throw wrongType(realm, who, "a number", value);
}

export function asWhole(realm: Realm, who: string, value: Value): number {
  if (Number.isInteger(asNumber(realm, who, value))) return value as number;
  throw unusable(realm, who, "a whole number", value);
}

export function asString(realm: Realm, who: string, value: Value): GuestString {
  if (isString(value)) return value;
  throw wrongType(realm, who, "a string", value);
}

/** The host text of a string. */
export const asText = (realm: Realm, who: string, value: Value): string =>
  typeof value === "string" ? value : textOf(realm.meter, asString(realm, who, value));

export function asList(realm: Realm, who: string, value: Value): List {
  if (value instanceof List) return value;
  throw wrongType(realm, who, "a list", value);
}

export function asDict(realm: Realm, who: string, value: Value): Dict {
  if (value instanceof Dict) return value;
  throw wrongType(realm, who, "a dict", value);
}

export function asFunction(realm: Realm, who: string, value: Value): JsObject {
  if (isCallable(value)) return value;
  throw wrongType(realm, who, "a function", value);
}
