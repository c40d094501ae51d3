import type { Cell, CellClass } from "../../../heap/cell.ts";
import { Registry } from "../library/library.ts";
import type { Realm } from "./realm.ts";

/** State that a family of built-ins keeps for each realm, made when it is first needed. */
export interface RealmState<T extends Cell> {
  /** Stored in snapshots. */
  readonly name: string;
  readonly type: CellClass<T>;
  make(realm: Realm): T;
}

export const realmStates = new Registry<RealmState<Cell>>("state of a realm");

export function defineState<T extends Cell>(
  name: string,
  type: CellClass<T>,
  make: (realm: Realm) => T,
): RealmState<T> {
  const state = { name, type, make };
  realmStates.add(name, state);
  return state;
}
