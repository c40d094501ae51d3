import type { Cell, CellClass } from "../../../heap/cell.ts";
import { Registry } from "../library/library.ts";
import type { Realm } from "./realm.ts";

/** State that a family of built-ins keeps for each realm, made when it is first needed. */
export interface RealmState<T extends Cell> {
  /** Stored in snapshots. */
  readonly name: string;
  readonly type: CellClass<T>;
  make(realm: Realm): T;
  onRunEnd?(realm: Realm, state: T): void;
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

/**
 * Has `hook` called whenever the code of a run has been dropped, at its end or by a limit, if the realm has this state.
 * `host.scope` is still that run's, and other runs may be in progress. It must not run guest code, or throw.
 */
export function onRunEnd<T extends Cell>(kind: RealmState<T>, hook: (realm: Realm, state: T) => void): void {
  kind.onRunEnd = hook;
}
