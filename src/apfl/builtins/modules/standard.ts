import type { Value } from "../../../heap/cell.ts";
import type { Dict } from "../../../objects/apfl/dict.ts";
import { makeDict } from "../../../objects/apfl/dict-edits.ts";
import { defineObject, type Members, objectDefinitions } from "../../../objects/js/library/library.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { intrinsicName } from "../../compiler/builtins.ts";

/** Gives the members that are not in the table, or undefined if the sandbox does not have the module. */
type Extras = (realm: Realm) => Record<string, Value> | undefined;

const extrasOf = new Map<Value, Extras>();

const holderOf = (name: string): string => intrinsicName(`modules.${name}`);

export function defineModule(name: string, members: () => Members, extras: Extras = () => ({})): void {
  defineObject(holderOf(name), () => ({ members: members() }));
  extrasOf.set(name, extras);
}

/**
 * Such a module serves only if no searcher has one of its name, because older programs may have their own. A sandbox
 * from version 1 of the format lacks it. Every new module belongs here.
 */
export const isFallback = (name: Value): boolean => name === "time";

export function standardModule(realm: Realm, name: Value): Dict | undefined {
  if (isFallback(name) && realm.level === 1) return undefined;
  const values = extrasOf.get(name)?.(realm);
  if (values === undefined) return undefined;
  const holder = holderOf(name as string);
  for (const key in objectDefinitions.find(holder)().members) values[key] = realm.intrinsic(`${holder}.${key}`);
  return makeDict(realm.meter, Object.keys(values), Object.values(values));
}
