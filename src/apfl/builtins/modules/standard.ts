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

export function standardModule(realm: Realm, name: Value): Dict | undefined {
  const values = extrasOf.get(name)?.(realm);
  if (values === undefined) return undefined;
  const holder = holderOf(name as string);
  for (const key in objectDefinitions.find(holder)().members) values[key] = realm.intrinsic(`${holder}.${key}`);
  return makeDict(realm.meter, Object.keys(values), Object.values(values));
}
