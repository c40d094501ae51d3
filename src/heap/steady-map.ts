/**
 * A host Map that stays quick when a script deletes and adds the same key again and again. V8 leaves each deleted entry
 * in its hash chain until the table is full, so in a large Map that takes time in proportion to the size. Here the key
 * keeps its entry, with undefined for a value, and the gaps are closed when they are many or the entries are listed.
 */

/** A smaller host Map is soon full. */
const MIN_WITH_GAPS = 256;
/** Never written. Many maps stay empty, such as those of built-in functions, and an empty host Map is not small. */
const NO_ENTRIES = new Map<never, never>();

/** No value may be undefined. */
export class SteadyMap<Key, Item> {
  private map: Map<Key, Item | undefined> = NO_ENTRIES;
  /** Since the gaps were last closed. */
  private deletions = 0;
  /** The keys that have been added since the first of those, if order matters. */
  private arrivals: Key[] | undefined = undefined;
  size = 0;

  constructor(private readonly keepsOrder: boolean) {}

  get(key: Key): Item | undefined {
    return this.map.get(key);
  }

  set(key: Key, item: Item): void {
    if (this.map === NO_ENTRIES) this.map = new Map();
    const { map } = this;
    if (this.deletions === 0) {
      this.size = map.set(key, item).size;
      return;
    }
    if (map.get(key) === undefined) {
      this.size++;
      this.arrivals?.push(key);
    }
    map.set(key, item);
  }

  /** The key must be there. */
  delete(key: Key): void {
    this.size--;
    if (this.deletions === 0 && this.size < MIN_WITH_GAPS) {
      this.map.delete(key);
      return;
    }
    if (this.keepsOrder) this.arrivals ??= [];
    this.map.set(key, undefined);
    if (++this.deletions > this.size) this.entries();
  }

  /** Takes time in proportion to the size, and lets go of deleted keys. Do not add or delete while going through them. */
  entries(): ReadonlyMap<Key, Item> {
    if (this.deletions > 0) this.closeGaps();
    return this.map as Map<Key, Item>;
  }

  private closeGaps(): void {
    const { map, arrivals } = this;
    map.forEach((item, key) => {
      if (item === undefined) map.delete(key);
    });
    for (const key of [...new Set(arrivals?.reverse())].reverse()) {
      const item = map.get(key);
      if (map.delete(key)) map.set(key, item);
    }
    this.deletions = 0;
    this.arrivals = undefined;
  }
}
