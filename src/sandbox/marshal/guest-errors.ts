/** Turns what the host throws into guest errors. Only a name and a message cross: never a stack, never an object. */

import type { Value } from "../../heap/cell.ts";
import { makeString } from "../../heap/strings.ts";
import { apflError, type ErrorTag } from "../../objects/apfl/errors.ts";
import { makeError, Thrown } from "../../objects/js/errors/errors.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { addOwn } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Language } from "../types/options.ts";
import { describeHostValue } from "../types/validation.ts";

/** The error classes that every host has. */
export const standardErrors: Readonly<Record<string, ErrorConstructor>> = {
  Error,
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
};

const LONGEST_MESSAGE = 2 ** 24;

export function messageOf(thrown: unknown): string {
  const message = typeof thrown === "object" ? (thrown as Partial<Error> | null)?.message : thrown;
  return typeof message === "string" ? message.slice(0, LONGEST_MESSAGE) : describeHostValue(thrown);
}

function kindOf(thrown: unknown, name: string): string {
  if (Object.hasOwn(standardErrors, name) || name === "AggregateError") return name;
  return Object.keys(standardErrors).findLast((kind) => thrown instanceof standardErrors[kind]) ?? "Error";
}

/** A JavaScript error with the name and message of a host's. */
export function errorLike(realm: Realm, thrown: unknown): JsObject {
  const given = typeof thrown === "object" ? (thrown as Partial<Error> | null)?.name : undefined;
  const name = typeof given === "string" ? given : "Error";
  const kind = kindOf(thrown, name);
  const error = makeError(realm, kind, messageOf(thrown));
  if (name !== kind) addOwn(realm, error, "name", makeString(realm.meter, name), Attribute.Hidden);
  return error;
}

/** What a script of this language catches when the host throws. `tag` is apfl's. */
export function guestError(realm: Realm, thrown: unknown, language: Language, tag: ErrorTag = "host-error"): Value {
  return language === "apfl" ? apflError(realm.meter, tag, messageOf(thrown)).value : errorLike(realm, thrown);
}

export const raise = (realm: Realm, thrown: unknown, language: Language, tag?: ErrorTag): Thrown =>
  new Thrown(guestError(realm, thrown, language, tag));
