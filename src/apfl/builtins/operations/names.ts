/** Names that no variable has. */

import { UNSET } from "../../../bytecode/code.ts";
import type { Value } from "../../../heap/cell.ts";
import { type GuestString, textOf } from "../../../heap/strings.ts";
import { apflError } from "../../../objects/apfl/errors.ts";
import { defineOperations } from "../../../objects/js/library/library.ts";
import type { Property } from "../../../objects/js/model/property.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { builtinNames, constantBuiltins, intrinsicName, keptBuiltins } from "../../compiler/builtins.ts";
import { hintFor } from "../../syntax/hints.ts";
import { quote } from "../../syntax/tokenizer.ts";

/** The variable of the top scope, if it has been set. */
export function apflVariable(realm: Realm, name: string): Property | undefined {
  const variable = realm.top.get(name);
  return variable?.value === UNSET ? undefined : variable;
}

/** Whether the top scope or the host has a variable of this name. */
export const isBound = (realm: Realm, name: string): boolean =>
  apflVariable(realm, name) !== undefined || realm.runtime.host.hasApflGlobal(name);

/** A sandbox from version 1 of the format has only the built-ins of that release. */
export const builtinsOf = (realm: Realm): ReadonlySet<string> => (realm.level > 1 ? builtinNames : keptBuiltins);

/** What a name means outside all scopes: a global of the host, or else a built-in. Undefined if neither. */
export function globalNamed(realm: Realm, name: string): Value {
  const given = realm.runtime.host.apflGlobal(name);
  if (given !== undefined || !builtinsOf(realm).has(name)) return given;
  return name in constantBuiltins
    ? constantBuiltins[name as keyof typeof constantBuiltins]
    : realm.intrinsic(intrinsicName(name));
}

function orNameError(realm: Realm, name: GuestString, value: Value, problem: string): Value {
  if (value !== undefined) return value;
  const text = textOf(realm.meter, name);
  throw apflError(realm.meter, "name-error", `${quote(text)} ${problem}${hintFor(text)}`);
}

defineOperations({
  apflFreeName: (realm, name: GuestString) =>
    orNameError(realm, name, globalNamed(realm, textOf(realm.meter, name)), "has not been set"),
  apflHostVariable(realm, name: GuestString) {
    const value = realm.runtime.host.apflGlobal(textOf(realm.meter, name));
    return orNameError(realm, name, value, "must be a variable before a path can store into it");
  },
  apflIsHostGlobal: (realm, name: GuestString) => realm.runtime.host.hasApflGlobal(textOf(realm.meter, name)),
});
