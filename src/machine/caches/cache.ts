/** Inline caches. Each site holds a short chain of what it has seen; crowded sites share one table. */

import type { Marks, Slot, Value } from "../../heap/cell.ts";
import { hashText } from "../../heap/strings.ts";
import { Executable } from "../../objects/js/kinds/executable.ts";
import { ordinary } from "../../objects/js/kinds/ordinary.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { Attribute, Property, STALE } from "../../objects/js/model/property.ts";
import { Shape } from "../../objects/js/model/shape.ts";
import type { Runtime } from "../../objects/js/realm/runtime.ts";

export const enum Found {
  Nothing,
  /** Own data in `slot`. */
  Slot,
  /** Data in `property`: inherited, in a dictionary, or global. An absent key reads as undefined. */
  Property,
  /** An Accessor in `slot`, or else in `property`. */
  Accessor,
  /** The `length` of a dense array. */
  Length,
  /** A store adds `slot` and moves to the shape `after`, as long as `property` is not stale. */
  Addition,
  /** Indexed properties in `elements`. */
  Element,
  TypedElement,
  /** What the instruction wants is in `target`. */
  Target,
}

/** The usual case of a built-in, which gives undefined if the native must run. */
export type Shortcut = (runtime: Runtime, self: Slot, a: Slot, b: Slot) => Value;

/** Stand in for the shapes that primitives do not have. */
export const STRINGS = new Shape(null, ordinary, false, undefined);
export const NUMBERS = new Shape(null, ordinary, false, undefined);
const NO_SHAPE = new Shape(null, ordinary, false, undefined);

/** For a cache that depends on no property. */
export const ALWAYS = new Property(undefined, Attribute.None);

/** One class for all kinds of site, so that the interpreter's loads meet only one. */
export class Cache {
  other: Cache | undefined = undefined;
  target: unknown = undefined;
  /** The one function that a call has met. */
  callee: JsObject | undefined = undefined;
  /** A call has met several executables. */
  isCrowded = false;
  shortcut: Shortcut | undefined = undefined;
  after = NO_SHAPE;

  constructor(
    readonly found: Found,
    readonly shape = NO_SHAPE,
    readonly key: Key | undefined = undefined,
    public slot = -1,
    readonly property = ALWAYS,
  ) {}
}

/** Where a site has seen nothing. */
export const EMPTY = new Cache(Found.Nothing, NO_SHAPE, undefined, -1, new Property(STALE, Attribute.None));

export function targetCache(target: unknown, key?: Key): Cache {
  const cache = new Cache(Found.Target, NO_SHAPE, key);
  cache.target = target;
  return cache;
}

export const LONGEST_CHAIN = 4;
/** The cache of a call counts in its `slot`, under this mask. */
export const MAX_COUNTED_CALLS = 2 ** 30 - 1;

export function entriesOf(first: Cache): Cache[] {
  const entries: Cache[] = [];
  for (let cache: Cache | undefined = first; cache !== undefined; cache = cache.other) {
    if (cache.property.value !== STALE) entries.push(cache);
  }
  return entries;
}

export function chain(entries: readonly Cache[]): Cache {
  entries.forEach((cache, i) => {
    cache.other = entries[i + 1];
  });
  return entries[0] ?? EMPTY;
}

export function isWorthKeeping({ shape, after, key, target }: Cache, marks: Marks): boolean {
  if (target instanceof Executable && !marks.isLive(target)) return false;
  return shape.isWorthKeeping(marks) && after.isWorthKeeping(marks) && marks.isLive(key);
}

export function pruned(first: Cache, marks: Marks): Cache {
  if (!marks.isLive(first.callee)) first.callee = undefined;
  if (first === EMPTY || (first.other === undefined && isWorthKeeping(first, marks))) return first;
  return chain(entriesOf(first).filter((cache) => isWorthKeeping(cache, marks)));
}

const TABLE_SIZE = 4096;

export const hashOfName = (name: string): number => hashText(name.slice(0, 64)) & (TABLE_SIZE - 1);

/** By shape and name. */
export class SharedCaches {
  private readonly table = new Array<Cache>(TABLE_SIZE).fill(EMPTY);

  find(shape: Shape, name: Key | undefined, hash: number): Cache | undefined {
    const cache = this.table[(shape.id ^ hash) & (TABLE_SIZE - 1)];
    return cache.shape === shape && cache.key === name ? cache : undefined;
  }

  add(cache: Cache, hash: number): void {
    this.table[(cache.shape.id ^ hash) & (TABLE_SIZE - 1)] = cache;
  }

  prune(marks: Marks): void {
    const { table } = this;
    for (let i = 0; i < TABLE_SIZE; i++) if (!isWorthKeeping(table[i], marks)) table[i] = EMPTY;
  }
}
