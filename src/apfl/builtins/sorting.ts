/**
 * A stable merge sort. It is ours because the host's makes different comparisons in different engines, and so would not
 * take the same steps.
 */

import { Bytes, blank, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { itemAt, List, wrapList } from "../../objects/apfl/list.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Task } from "../../objects/js/realm/runtime.ts";
import { isLess } from "./comparison.ts";

const PIECE = 1024;

/** By the items, or by their keys. A native must return the result at once. */
export const sortList = (realm: Realm, list: List, keys: List | undefined): Value => new Sort(list, keys).resume(realm);

class Sort implements Task {
  mark = 0;
  /** The items, or if there are keys their indices, in sorted parts of this width. */
  private from: Value[] = [];
  private width = 1;
  /** What this pass has merged of them up to `next`, and where it is on the left side of a merge. */
  private to: Value[] = [];
  private next = 0;
  private left = 0;
  private keys: Value[] = [];

  constructor(
    private list: List,
    private keyList: List | undefined,
  ) {}

  resume(realm: Realm): Value {
    const { meter } = realm;
    const { list, keyList } = this;
    const { length } = list;
    do {
      const { from, keys, next } = this;
      const count = Math.min(length - (from.length < length ? from.length : next), PIECE);
      meter.charge(count / 2);
      if (from.length < length) {
        meter.allocate(3 * count * Bytes.Word);
        for (let i = from.length, end = i + count; i < end; i++) {
          from.push(keyList === undefined ? itemAt(list, i) : i);
          if (keyList !== undefined) keys.push(itemAt(keyList, i));
        }
      } else if (this.width < length) this.merge(realm, next + count);
      else {
        if (keyList !== undefined) for (let i = next; i < next + count; i++) from[i] = itemAt(list, from[i] as number);
        this.next += count;
        // A list has no spare capacity.
        if (this.next >= length) return wrapList(from.slice());
      }
    } while (!meter.shouldYield());
    return realm.runtime.suspend(realm, this);
  }

  private merge(realm: Realm, last: number): void {
    const { from, to, width } = this;
    const { length } = from;
    const keys = this.keyList === undefined ? undefined : this.keys;
    let { next, left } = this;
    while (next < last) {
      const start = next & (-2 * width);
      const middle = Math.min(start + width, length);
      const end = Math.min(middle + width, length);
      if (next === start) left = start;
      for (let right = middle + next - left; next < end && next < last; next++) {
        const takesRight =
          left === middle ||
          (right < end &&
            (keys === undefined
              ? isLess(realm, from[right], from[left])
              : isLess(realm, keys[from[right] as number], keys[from[left] as number])));
        to[next] = takesRight ? from[right++] : from[left++];
      }
    }
    this.left = left;
    this.next = next < length ? next : 0;
    if (next < length) return;
    this.from = to;
    this.to = from;
    this.width *= 2;
  }

  bytes(): number {
    return Bytes.Cell + 3 * Bytes.Array + (8 + this.from.length + this.to.length + this.keys.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.list, this.keyList]);
    for (const values of [this.from, this.to, this.keys]) tracer.values(values);
  }
}
registerCell(
  "ApflSort",
  Sort,
  () => new Sort(blank, undefined),
  () => ({
    list: field.cell(List),
    keyList: field.optional(field.cell(List)),
    from: field.values,
    width: field.number,
    to: field.values,
    next: field.number,
    left: field.number,
    keys: field.values,
  }),
);
