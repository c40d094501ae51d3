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
/** The host orders by UTF-16 units, which differs from the order of code points only among these. */
const HIGH_UNIT = /[\ud800-\uffff]/;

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
  /** All keys so far are short strings that the host orders as apfl does. */
  private isPlainText = false;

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
          const key = itemAt(keyList ?? list, i);
          if (keyList !== undefined) keys.push(key);
          this.isPlainText = (i === 0 || this.isPlainText) && typeof key === "string" && !HIGH_UNIT.test(key);
        }
      } else if (this.width < length) {
        if (this.isPlainText) meter.charge(count / 2);
        this.merge(realm, next + count);
      } else {
        if (keyList !== undefined) for (let i = next; i < next + count; i++) from[i] = itemAt(list, from[i] as number);
        this.next += count;
        // A list has no spare capacity.
        if (this.next >= length) return wrapList(from.slice());
      }
    } while (!meter.shouldYield());
    return realm.runtime.suspend(realm, this);
  }

  private merge(realm: Realm, last: number): void {
    const { from, to, width, isPlainText } = this;
    const { length } = from;
    const keys = this.keyList === undefined ? undefined : this.keys;
    let { next, left } = this;
    while (next < last) {
      const start = next & (-2 * width);
      const middle = Math.min(start + width, length);
      const end = Math.min(middle + width, length);
      if (next === start) left = start;
      for (let right = middle + next - left; next < end && next < last; next++) {
        let takesRight = left === middle;
        if (!takesRight && right < end) {
          const a = keys === undefined ? from[right] : keys[from[right] as number];
          const b = keys === undefined ? from[left] : keys[from[left] as number];
          takesRight = isPlainText ? (a as string) < (b as string) : isLess(realm, a, b);
        }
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
    isPlainText: field.boolean,
  }),
);
