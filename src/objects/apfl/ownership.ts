/**
 * Lets `d@k = v` write in place. Such a store leaves the variable with a copy that it *owns*: nothing else refers to
 * it, so later stores may change it. Compiled code calls `share` wherever the value of such a variable can come to be
 * held twice, and a part of an owned value is owned only if the whole is. So everything else, built-ins included,
 * sees only values that never change.
 *
 * `owned` is 0 for a shared value, else about the number of writes, and at least 1. It is negated while the value is
 * *pinned*: compiled code is about to read from it, but first runs code that might store into the variable. A list with
 * the count 1 holds no owned part, unless it is the values of a dict that has just outgrown a record.
 */

import type { Slot } from "../../heap/cell.ts";
import { Dict, MAX_RECORD } from "./dict.ts";
import { CREDIT_PER_USE, List, Store } from "./list.ts";

/** Gives up the ownership of a value and its parts. The copies that made them owned have paid for the walk. */
export function share<T extends Slot>(value: T): T {
  if (typeof value === "object" && isOwned(value)) release(value);
  return value;
}

export const isOwned = (value: Slot): value is List | Dict =>
  (value instanceof List || value instanceof Dict) && value.owned !== 0;

/** Takes the ownership of a list that has just been made. It counts as written, so sharing it leaves it its one copy. */
export function adopt(list: List): List {
  list.owned = list.length;
  return list;
}

function release(root: List | Dict): void {
  let pending: (List | Dict)[] | undefined;
  for (let value: List | Dict | undefined = root; value !== undefined; value = pending?.pop()) {
    let parts: List | Dict = value;
    if (value instanceof Dict && value.entries !== undefined) {
      value.owned = 0;
      parts = value.entries.values;
    }
    const { items } = parts;
    const writes = Math.abs(parts.owned);
    parts.owned = 0;
    if (writes === 0) continue;
    if (parts instanceof List && writes * CREDIT_PER_USE < parts.length) parts.store = new Store(items, true);
    if (writes === 1 && items.length > MAX_RECORD + 1) continue;
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (typeof item !== "object" || !isOwned(item)) continue;
      pending ??= [];
      pending.push(item);
    }
  }
}

/** Gives what `unpin` needs. A store into a pinned value shares it first. */
export function pin(value: Slot): List | Dict | null {
  if (!isOwned(value) || value.owned < 0) return null;
  value.owned = -value.owned;
  return value;
}

export function unpin(pinned: List | Dict | null): void {
  if (pinned !== null && pinned.owned < 0) pinned.owned = -pinned.owned;
}
