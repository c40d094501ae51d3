/**
 * A list is a window on a host array, or a rope of such windows. The rope is the general form, in which every operation
 * takes logarithmic time whatever else holds the list. The window is what makes the usual cases fast:
 *
 * - Taking `[x ~xs]` apart only moves the window. Building it claims the free slot beside the window, if there is one.
 * - An array may be copied whole once, to grow or to be written to, because making it has paid for that. A list that
 *   would need a second copy becomes a rope.
 * - Each use of a rope earns a little credit, and once that pays for a copy the rope turns back into a window.
 *
 * No apfl value is `undefined`, so that marks a free slot.
 */

import { Bytes, blank, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import type { Meter } from "../../heap/meter.ts";
import { apflError } from "./errors.ts";

export const MAX_LIST = 2 ** 26;
export const LIST_BYTES = Bytes.Cell + 5 * Bytes.Word;
export const SMALL_CELL_BYTES = Bytes.Cell + 2 * Bytes.Word;
export const BRANCH_BYTES = Bytes.Cell + 4 * Bytes.Word;
/** The elements that may be copied for each operation that went without a copy. */
export const CREDIT_PER_USE = 16;
/** The `start` of a rope. */
const NO_WINDOW = -1;
export const NO_ITEMS: Value[] = [];

export const arrayBytes = (length: number): number => Bytes.Array + length * Bytes.Word;

/**
 * An array of free slots. V8 has a class of array for integers, one for doubles and one for anything, and discards
 * optimised code whenever that meets a new one. The store makes this one general from the start.
 */
export function blankItems(length: number): Value[] {
  const items = new Array<Value>(length);
  if (length > 0) items[0] = undefined;
  return items;
}

export class List implements Cell {
  mark = 0;
  /** 0 unless one variable owns this list: see ownership.ts. */
  owned = 0;

  constructor(
    public items: Value[],
    /** Negative for a rope. */
    public start: number,
    public length: number,
    /** Undefined while this list is the whole of `items`, and the only window on them. */
    public store: Store | Rope | undefined,
  ) {}

  bytes(): number {
    return this.store === undefined ? LIST_BYTES + arrayBytes(this.length) : LIST_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.store);
    if (this.store === undefined) tracer.values(this.items);
  }

  restored(): void {
    const { store, start, length } = this;
    if (store instanceof Store) this.items = store.items;
    const fits =
      store instanceof Rope
        ? start === NO_WINDOW && length === store.tree.length
        : start >= 0 && length >= 0 && start + length <= this.items.length;
    if (!fits) throw new Error("a list lies outside its elements");
  }
}
registerCell(
  "List",
  List,
  () => new List(NO_ITEMS, 0, 0, undefined),
  () => ({
    store: field.value,
    items: field.computed(
      field.optional(field.values),
      ({ store, items }) => (store === undefined ? items : undefined),
      (list, items) => {
        list.items = (items ?? NO_ITEMS) as Value[];
      },
    ),
    start: field.number,
    length: field.number,
    owned: field.number,
  }),
);

/** An array with several windows on it, or with free slots. */
export class Store implements Cell {
  mark = 0;

  constructor(
    public items: Value[],
    /** Its one copy has been made. */
    public spent: boolean,
  ) {}

  bytes(): number {
    return SMALL_CELL_BYTES + arrayBytes(this.items.length);
  }

  traceChildren(tracer: Tracer): void {
    tracer.values(this.items);
  }
}
registerCell(
  "ListStore",
  Store,
  () => new Store(NO_ITEMS, false),
  () => ({
    items: field.values,
    spent: field.boolean,
  }),
);

/** An AVL tree. Its leaves are windows, and none is empty. */
export type Tree = List | Branch;

export const heightOf = (tree: Tree): number => (tree instanceof Branch ? tree.height : 0);

export class Branch implements Cell {
  mark = 0;

  constructor(
    public left: Tree,
    public right: Tree,
    public length: number,
    public height: number,
  ) {}

  bytes(): number {
    return BRANCH_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.left);
    tracer.value(this.right);
  }

  restored(): void {
    const { left, right, length, height } = this;
    const isSound = length === left.length + right.length && height === Math.max(heightOf(left), heightOf(right)) + 1;
    if (!isSound || height > Math.log2(MAX_LIST) * 2) throw new Error("a list's tree is malformed");
  }
}
registerCell(
  "ListBranch",
  Branch,
  () => new Branch(blank, blank, 0, 0),
  () => ({
    left: field.value,
    right: field.value,
    length: field.number,
    height: field.number,
  }),
);

/** The credit of all ropes that derive from one. They share it, so that none can spend it twice. */
export class Ledger implements Cell {
  mark = 0;
  credit = 0;

  bytes(): number {
    return Bytes.Cell + Bytes.Word;
  }

  traceChildren(): void {}
}
registerCell(
  "ListLedger",
  Ledger,
  () => new Ledger(),
  () => ({
    credit: field.number,
  }),
);

export class Rope implements Cell {
  mark = 0;

  constructor(
    public tree: Branch,
    public ledger: Ledger,
  ) {}

  bytes(): number {
    return SMALL_CELL_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.tree);
    tracer.value(this.ledger);
  }
}
registerCell(
  "ListRope",
  Rope,
  () => new Rope(blank, blank),
  () => ({
    tree: field.cell(Branch),
    ledger: field.cell(Ledger),
  }),
);

/** Pays for a list of this length before its array is made. Follow it with `wrapList`. */
export function reserveList(meter: Meter, length: number): void {
  checkLength(meter, length);
  meter.reserve(LIST_BYTES + arrayBytes(length));
}

export function checkLength(meter: Meter, length: number): void {
  if (length <= MAX_LIST) return;
  if (meter.memoryLimit !== Infinity) meter.reserve(arrayBytes(length));
  throw apflError(meter, "value-error", `a list cannot have more than ${MAX_LIST} elements`);
}

/** Takes over an array that has been paid for. It must not hold `undefined`. */
export const wrapList = (items: Value[]): List => new List(items, 0, items.length, undefined);

/** Counts an array, and takes it over. It must not hold `undefined`. */
export function makeList(meter: Meter, items: Value[]): List {
  reserveList(meter, items.length);
  return wrapList(items);
}

export function emptyList(meter: Meter): List {
  meter.allocate(LIST_BYTES + Bytes.Array);
  return wrapList(NO_ITEMS);
}

export const treeOf = (list: List): Tree => (list.start < 0 ? (list.store as Rope).tree : list);

/** The list of a tree that was made from `origin`. */
export function listOfTree(meter: Meter, tree: Tree, origin: List): List {
  if (tree instanceof List) return tree;
  meter.allocate(LIST_BYTES + 2 * SMALL_CELL_BYTES);
  const ledger = origin.start < 0 ? (origin.store as Rope).ledger : new Ledger();
  return new List(NO_ITEMS, NO_WINDOW, tree.length, new Rope(tree, ledger));
}

/** The store of a window, which is made when it is first needed. */
export function storeOf(meter: Meter, window: List): Store {
  if (window.store === undefined) {
    meter.allocate(SMALL_CELL_BYTES);
    window.store = new Store(window.items, false);
  }
  return window.store as Store;
}

/** The index must be in range. */
export function itemAt(list: List, index: number): Value {
  const { start } = list;
  return start >= 0 ? list.items[start + index] : treeItem((list.store as Rope).tree, index);
}

function treeItem(root: Tree, index: number): Value {
  let tree = root;
  let at = index;
  while (tree instanceof Branch) {
    const { left } = tree;
    if (at < left.length) tree = left;
    else {
      at -= left.length;
      tree = tree.right;
    }
  }
  return tree.items[tree.start + at];
}

export function copyInto(target: Value[], offset: number, tree: Tree): void {
  if (tree instanceof Branch) {
    copyInto(target, offset, tree.left);
    copyInto(target, offset + tree.left.length, tree.right);
  } else {
    const { items, start, length } = tree;
    for (let i = 0; i < length; i++) target[offset + i] = items[start + i];
  }
}

/** A new array of the elements, which the caller has paid for. */
export function copyOf(list: List): Value[] {
  const { start, length } = list;
  if (start >= 0) return list.items.slice(start, start + length);
  const items = blankItems(length);
  copyInto(items, 0, treeOf(list));
  return items;
}

/** The elements, to read at once. Charges a pass over them. */
export function itemsOf(meter: Meter, list: List): readonly Value[] {
  const { length } = list;
  meter.charge(length / 4);
  if (list.start < 0) meter.reserve(arrayBytes(length));
  return list.start === 0 && length === list.items.length ? list.items : copyOf(list);
}

/** Charges one use of a rope, and turns it into a window if its credit allows. True if it did. */
export function useRope(meter: Meter, list: List): boolean {
  const { tree, ledger } = list.store as Rope;
  meter.charge(tree.height / 2);
  ledger.credit += CREDIT_PER_USE;
  if (ledger.credit < list.length) return false;
  meter.reserve(arrayBytes(list.length));
  ledger.credit -= list.length;
  list.items = copyOf(list);
  list.start = 0;
  list.store = undefined;
  return true;
}
