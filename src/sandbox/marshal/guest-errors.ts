/**
 * Turns what the host throws into guest errors. A name and a message cross, and the fields that `errorFields` lists:
 * never a stack, never the object itself.
 */

import type { Value } from "../../heap/cell.ts";
import { copyOf } from "../../heap/host-strings.ts";
import { Halt } from "../../heap/meter.ts";
import { makeString } from "../../heap/strings.ts";
import { apflError, type ErrorTag } from "../../objects/apfl/errors.ts";
import { captureErrorData, type ErrorData, Thrown } from "../../objects/js/errors/errors.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { keyOfText } from "../../objects/js/model/keys.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { addOwn } from "../../objects/js/model/storage.ts";
import { defineData } from "../../objects/js/operations/access.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Engine } from "../engine.ts";
import type { Language } from "../types/options.ts";
import { describeHostValue } from "../types/validation.ts";
import { isObjectLike } from "./host-kind.ts";

/** A value that cannot cross. To the host it is a plain TypeError. */
export class Refusal extends TypeError {}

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

const LONGEST_TEXT = 2 ** 24;

/** A getter that fails must not hide the error that it belongs to. */
function fieldOf(thrown: unknown, name: string): unknown {
  try {
    return typeof thrown === "object" ? (thrown as Record<string, unknown> | null)?.[name] : undefined;
  } catch {
    return undefined;
  }
}

function messageOf(thrown: unknown): string {
  const message = typeof thrown === "string" ? thrown : fieldOf(thrown, "message");
  return typeof message === "string" ? copyOf(message.slice(0, LONGEST_TEXT)) : describeHostValue(thrown);
}

function kindOf(thrown: unknown, name: string): string {
  if (Object.hasOwn(standardErrors, name) || name === "AggregateError") return name;
  return Object.keys(standardErrors).findLast((kind) => thrown instanceof standardErrors[kind]) ?? "Error";
}

/** A JavaScript error with the name and message of a host's. Its frames are those of `site`, or else the present ones. */
export function errorLike(realm: Realm, thrown: unknown, site?: ErrorData): JsObject {
  const given = fieldOf(thrown, "name");
  const name = typeof given === "string" ? copyOf(given.slice(0, LONGEST_TEXT)) : "Error";
  const kind = kindOf(thrown, name);
  const error = makeObject(realm, realm.intrinsic(`${kind}.prototype`), site ?? captureErrorData(realm, undefined));
  addOwn(realm, error, "message", makeString(realm.meter, messageOf(thrown)), Attribute.Hidden);
  if (name !== kind) addOwn(realm, error, "name", makeString(realm.meter, name), Attribute.Hidden);
  return error;
}

/** What a script of this language catches for an error of the border's own. `tag` is apfl's. */
export const raise = (realm: Realm, thrown: unknown, language: Language, tag: ErrorTag = "host-error"): Thrown =>
  language === "apfl" ? apflError(realm.meter, tag, messageOf(thrown)) : new Thrown(errorLike(realm, thrown));

function addFields({ realm, border, settings: { errorFields } }: Engine, error: JsObject, thrown: unknown): void {
  if (!errorFields || !isObjectLike(thrown)) return;
  const takesAll = errorFields === true;
  for (const name of takesAll ? Object.keys(thrown) : errorFields) {
    const value = fieldOf(thrown, name);
    realm.meter.charge(1);
    const isUnwanted = takesAll ? isObjectLike(value) || name === "stack" : value === undefined;
    if (isUnwanted || name === "name" || name === "message") continue;
    try {
      defineData(realm, error, keyOfText(name), border.toGuest(value, "javascript", name));
    } catch (failure) {
      // A field that cannot cross is left out, for the same reason as in `fieldOf`.
      if (failure instanceof Halt) throw failure;
    }
  }
}

export function guestError(engine: Engine, thrown: unknown, language: Language, site?: ErrorData): Thrown | Halt {
  if (thrown instanceof Halt || thrown instanceof Thrown) return thrown;
  const { realm, border, run } = engine;
  const { escaped } = run;
  if (escaped !== undefined && escaped.error === thrown && escaped.language === language) return escaped.thrown;
  const isRefusal = thrown instanceof Refusal;
  const error: Value =
    language === "apfl"
      ? raise(realm, thrown, language, isRefusal ? "type-error" : "host-error").value
      : errorLike(realm, thrown, site);
  if (language === "javascript") addFields(engine, error as JsObject, thrown);
  if (!isRefusal) border.noteCause(error, thrown);
  return new Thrown(error);
}
