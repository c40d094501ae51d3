/** Lists made from other lists. list.ts says how these keep their costs. */

import { Bytes, type Value } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";
import {
  arrayBytes,
  blankItems,
  checkLength,
  copyInto,
  copyOf,
  emptyList,
  itemAt,
  LIST_BYTES,
  type List,
  listOfTree,
  reserveList,
  storeOf,
  treeOf,
  useRope,
  wrapList,
} from "./list.ts";
import { cut, join, withFirst, withItem, withLast } from "./list-tree.ts";
import { claimAfter, claimBefore, growAfter, growBefore, narrow, SHORT_WINDOW } from "./list-window.ts";
import { isOwned, share } from "./ownership.ts";

/** Copying a list up to this length is quicker than making it a rope. */
const ALWAYS_COPIED = 128;
const MIN_ROOM = 3;

/** Uses up the one copy that a window's array has paid for. False if that is gone. */
function spendCopy(meter: Meter, window: List): boolean {
  const store = storeOf(meter, window);
  if (store.spent) return false;
  store.spent = true;
  return true;
}

/** Whether a list with no free slot beside it should move to a larger array, which is then reserved. */
function mayGrow(meter: Meter, list: List, isAtEdge: boolean): boolean {
  checkLength(meter, list.length + 1);
  if (list.start < 0) {
    if (!useRope(meter, list)) return false;
  } else if (list.length >= SHORT_WINDOW && !(isAtEdge && spendCopy(meter, list))) return false;
  if (list.length >= SHORT_WINDOW) meter.reserve(arrayBytes(2 * list.length));
  return true;
}

/** `[value ~list]` */
export function prepend(meter: Meter, value: Value, list: List): List {
  return claimBefore(meter, value, list) ?? prependApart(meter, value, list);
}

function prependApart(meter: Meter, value: Value, list: List): List {
  if (mayGrow(meter, list, list.start === 0)) return growBefore(meter, value, list, list.length + MIN_ROOM);
  return listOfTree(meter, withFirst(meter, value, treeOf(list)), list);
}

/** `[~list value]` */
export function append(meter: Meter, list: List, value: Value): List {
  return claimAfter(meter, list, value) ?? appendApart(meter, list, value);
}

function appendApart(meter: Meter, list: List, value: Value): List {
  const isAtEdge = list.start + list.length === list.items.length;
  if (mayGrow(meter, list, isAtEdge)) return growAfter(meter, list, value, list.length + MIN_ROOM);
  return listOfTree(meter, withLast(meter, treeOf(list), value), list);
}

/** Shares the elements with `list`. The range must be in bounds. Never throws. */
export function sublist(meter: Meter, list: List, from: number, to: number): List {
  if (from >= to) return emptyList(meter);
  if (list.start >= 0) return narrow(meter, list, from, to);
  return listOfTree(meter, cut(meter, treeOf(list), from, to), list);
}

/** `[~left ~right]`. A short side is added one by one, so that a list that grows by pieces stays a window. */
export function concatenate(meter: Meter, left: List, right: List): List {
  const length = left.length + right.length;
  if (left.length === 0) return right;
  if (right.length === 0) return left;
  if (length <= ALWAYS_COPIED) {
    reserveList(meter, length);
    const items = blankItems(length);
    copyInto(items, 0, treeOf(left));
    copyInto(items, left.length, treeOf(right));
    return wrapList(items);
  }
  checkLength(meter, length);
  meter.charge(Math.min(left.length, right.length, SHORT_WINDOW));
  if (right.length < SHORT_WINDOW) {
    let list = left;
    for (let i = 0; i < right.length; i++) list = append(meter, list, itemAt(right, i));
    return list;
  }
  if (left.length < SHORT_WINDOW) {
    let list = right;
    for (let i = left.length - 1; i >= 0; i--) list = prepend(meter, itemAt(left, i), list);
    return list;
  }
  return listOfTree(meter, join(meter, treeOf(left), treeOf(right)), left.length < right.length ? right : left);
}

/** An owned copy of a list that is not owned, if one has been paid for. */
function ownedCopy(meter: Meter, list: List): List | undefined {
  const { length } = list;
  const isPaid = length <= ALWAYS_COPIED || (list.start < 0 ? useRope(meter, list) : spendCopy(meter, list));
  if (!isPaid) return undefined;
  meter.reserve(LIST_BYTES + arrayBytes(length));
  const copy = wrapList(copyOf(list));
  copy.owned = 1;
  return copy;
}

/** `list@index = value`: in place if the list is owned. The result may be owned. The index must be in range. */
export function storeItem(meter: Meter, list: List, index: number, value: Value): List {
  const target = list.owned > 0 ? list : ownedCopy(meter, share(list));
  if (target === undefined) return listOfTree(meter, withItem(meter, treeOf(list), index, share(value)), list);
  if (target === list || isOwned(value)) target.owned++;
  target.items[index] = value;
  return target;
}

/** Cuts an owned list down to its first elements. */
export function truncate(list: List, length: number): List {
  list.items.length = length;
  list.length = length;
  return list;
}

/** Like `append`, but in place if the list is owned. */
export function storeLast(meter: Meter, list: List, value: Value): List {
  if (list.owned <= 0) return append(meter, share(list), share(value));
  checkLength(meter, list.length + 1);
  meter.allocate(Bytes.Word);
  list.owned++;
  list.length = list.items.push(value);
  return list;
}
