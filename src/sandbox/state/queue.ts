/** First in, first out, in constant time: a host array's `shift` is not, once the array is long. */
export class Queue<T> {
  private front: T[] = [];
  private back: T[] = [];

  get size(): number {
    return this.front.length + this.back.length;
  }

  add(item: T): void {
    this.back.push(item);
  }

  peek(): T | undefined {
    return this.front.length > 0 ? this.front.at(-1) : this.back[0];
  }

  take(): T | undefined {
    if (this.front.length === 0 && this.back.length > 0) [this.front, this.back] = [this.back.reverse(), this.front];
    return this.front.pop();
  }

  toArray(): T[] {
    return [...this.front].reverse().concat(this.back);
  }
}

/** A set that knows its oldest item in constant time: a new iterator of a host set first walks over all deleted items. */
export class OrderedSet<T> {
  first: T | undefined = undefined;
  private items: Set<T> | undefined = undefined;
  private cursor: Iterator<T, undefined> | undefined = undefined;

  get size(): number {
    return this.items?.size ?? 0;
  }

  has(item: T): boolean {
    return this.items?.has(item) ?? false;
  }

  add(item: T): void {
    this.items ??= new Set();
    this.items.add(item);
    if (this.first !== undefined) return;
    this.cursor = this.items.values();
    this.first = this.cursor.next().value;
  }

  delete(item: T): void {
    if (this.first === undefined) return;
    this.items?.delete(item);
    if (item === this.first) this.first = this.cursor?.next().value;
  }

  [Symbol.iterator](): Iterator<T> {
    return (this.items ?? []).values();
  }
}
