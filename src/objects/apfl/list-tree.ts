/** The rope form of a list. Nothing here throws, and the recursion is as deep as a balanced tree is high. */

import type { Value } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";
import { arrayBytes, BRANCH_BYTES, Branch, copyOf, heightOf, LIST_BYTES, List, type Tree, wrapList } from "./list.ts";
import { claimAfter, claimBefore, growAfter, growBefore, narrow, SHORT_WINDOW } from "./list-window.ts";

/** A write to a longer leaf cuts a piece of this length out of it. */
const WRITTEN_LEAF = 64;

function branch(meter: Meter, left: Tree, right: Tree): Branch {
  meter.allocate(BRANCH_BYTES);
  return new Branch(left, right, left.length + right.length, Math.max(heightOf(left), heightOf(right)) + 1);
}

/** Joins trees whose heights differ by at most two. */
function balance(meter: Meter, left: Tree, right: Tree): Branch {
  const lean = heightOf(left) - heightOf(right);
  if (lean > 1) {
    const { left: outer, right: inner } = left as Branch;
    if (heightOf(outer) >= heightOf(inner)) return branch(meter, outer, branch(meter, inner, right));
    return branch(meter, branch(meter, outer, (inner as Branch).left), branch(meter, (inner as Branch).right, right));
  }
  if (lean < -1) {
    const { left: inner, right: outer } = right as Branch;
    if (heightOf(outer) >= heightOf(inner)) return branch(meter, branch(meter, left, inner), outer);
    return branch(meter, branch(meter, left, (inner as Branch).left), branch(meter, (inner as Branch).right, outer));
  }
  return branch(meter, left, right);
}

/** Neither tree is empty. */
export function join(meter: Meter, left: Tree, right: Tree): Branch {
  const lean = heightOf(left) - heightOf(right);
  if (lean > 1) return balance(meter, (left as Branch).left, join(meter, (left as Branch).right, right));
  if (lean < -1) return balance(meter, join(meter, left, (right as Branch).left), (right as Branch).right);
  return branch(meter, left, right);
}

/** The range is not empty. */
export function cut(meter: Meter, tree: Tree, from: number, to: number): Tree {
  if (from === 0 && to === tree.length) return tree;
  if (tree instanceof List) return narrow(meter, tree, from, to);
  const { left, right } = tree;
  const middle = left.length;
  if (to <= middle) return cut(meter, left, from, to);
  if (from >= middle) return cut(meter, right, from - middle, to - middle);
  return join(meter, cut(meter, left, from, middle), cut(meter, right, 0, to - middle));
}

export function withFirst(meter: Meter, value: Value, tree: Tree): Tree {
  if (tree instanceof Branch) return join(meter, withFirst(meter, value, tree.left), tree.right);
  const claimed = claimBefore(meter, value, tree);
  if (claimed !== undefined) return claimed;
  if (tree.length < SHORT_WINDOW) return growBefore(meter, value, tree, SHORT_WINDOW);
  return branch(meter, growBefore(meter, value, wrapList([]), SHORT_WINDOW), tree);
}

export function withLast(meter: Meter, tree: Tree, value: Value): Tree {
  if (tree instanceof Branch) return join(meter, tree.left, withLast(meter, tree.right, value));
  const claimed = claimAfter(meter, tree, value);
  if (claimed !== undefined) return claimed;
  if (tree.length < SHORT_WINDOW) return growAfter(meter, tree, value, SHORT_WINDOW);
  return branch(meter, tree, growAfter(meter, wrapList([]), value, SHORT_WINDOW));
}

export function withItem(meter: Meter, tree: Tree, index: number, value: Value): Tree {
  if (tree instanceof Branch) {
    const { left, right } = tree;
    return index < left.length
      ? join(meter, withItem(meter, left, index, value), right)
      : join(meter, left, withItem(meter, right, index - left.length, value));
  }
  const { length } = tree;
  const from = index - (index % WRITTEN_LEAF);
  const to = Math.min(from + WRITTEN_LEAF, length);
  meter.allocate(LIST_BYTES + arrayBytes(to - from));
  const items = copyOf(cut(meter, tree, from, to) as List);
  items[index - from] = value;
  const start = from === 0 ? wrapList(items) : branch(meter, narrow(meter, tree, 0, from), wrapList(items));
  return to === length ? start : join(meter, start, narrow(meter, tree, to, length));
}
