/**
 * Lets `d@k = v` write in place. Such a store leaves the variable with a copy that it *owns*: nothing else refers to
 * it, so later stores may change it. Compiled code calls `share` wherever the value of such a variable can come to be
 * held twice, and a part of an owned value is owned only if the whole is. So everything else, built-ins included,
 * sees only values that never change.
 *
 * `owned` is 0 for a shared value, else one more than the number of writes. It is negated while the value is *pinned*:
 * compiled code is about to read from it, but first runs code that might store into the variable.
 */

import type { Slot } from "../../heap/cell.ts";
import { Dict } from "./dict.ts";
import { CREDIT_PER_USE, List, Store } from "./list.ts";

/** Gives up the ownership of a value and its parts. The copies that made them owned have paid for the walk. */
export function share<T extends Slot>(value: T): T {
  if (typeof value === "object" && isOwned(value)) release(value);
  return value;
}

const isOwned = (value: Slot): value is List | Dict =>
  (value instanceof List || value instanceof Dict) && value.owned !== 0;

function release(root: List | Dict): void {
  const pending = [root];
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    if (value instanceof Dict) {
      if (value.entries !== undefined && isOwned(value.entries.values)) pending.push(value.entries.values);
    } else if (Math.abs(value.owned) * CREDIT_PER_USE < value.length) value.store = new Store(value.items, true);
    value.owned = 0;
    const { items } = value;
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (typeof item === "object" && isOwned(item)) pending.push(item);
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
