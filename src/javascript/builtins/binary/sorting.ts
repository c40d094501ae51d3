/** Sorting without a comparator. The host's sort cannot be interrupted, so it gets only runs, which are then merged. */

import { Bytes, blank, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";
import { decodeFloat16, encodeFloat16 } from "../math/float16.ts";
import { orRangeError } from "./buffer-data.ts";
import { Content, type HostArray } from "./element-kinds.ts";
import { View } from "./view.ts";

/** The host sorts so many in some milliseconds. */
const MAX_RUN = 2 ** 15;
const COMPARISONS_PER_STEP = 4;
const MERGED_PER_PIECE = 4096;

/** NaN comes last, and -0 before 0. */
function isAfter(left: number, right: number): boolean {
  if (left > right) return true;
  if (left === right) return Object.is(right, -0) && left === 0 && !Object.is(left, -0);
  return Number.isNaN(left);
}

function sortRun({ meter }: Realm, { kind }: View, run: HostArray): void {
  meter.charge((run.length * (32 - Math.clz32(run.length))) / COMPARISONS_PER_STEP);
  if (kind.content !== Content.Float16) run.sort();
  else run.set(new Float64Array(run).map(decodeFloat16).sort().map(encodeFloat16));
}

/** A native must return the result at once. */
export function sortElements(realm: Realm, view: View): Value {
  if (view.length > MAX_RUN) return new TypedSort(view, view.length).resume(realm);
  sortRun(realm, view, view.array);
  return undefined;
}

/** The number of runs is a power of two, so the left side of a merge is at most about half of the array. */
function runLength(length: number): number {
  return length <= MAX_RUN ? length : runLength(Math.ceil(length / 2));
}

class TypedSort implements Task {
  mark = 0;
  /** Of the sorted parts, or 0 while the runs are sorted. */
  private width = 0;
  /** The next element to fill. */
  private next = 0;
  /** How much of its left side the merge under way has taken. That side waits in `spare`. */
  private left = 0;
  private spare: Uint8Array = new Uint8Array(0);
  /** What has been reserved for it. */
  private spareBytes = 0;

  constructor(
    private view: View,
    private length: number,
  ) {}

  resume(realm: Realm): Value {
    const { view, length } = this;
    // During a pause, a call from the host may have detached or shrunk the buffer.
    while (this.width < length && view.length >= length) {
      if (this.width === 0) this.sortNextRun(realm);
      else this.merge(realm);
      if (realm.meter.shouldYield()) return realm.runtime.suspend(realm, this);
    }
    return undefined;
  }

  private sortNextRun(realm: Realm): void {
    const { view, length } = this;
    const width = runLength(length);
    const bytes = Math.ceil(width / 2) * view.kind.size;
    realm.meter.reserve(bytes);
    this.spareBytes += bytes;
    sortRun(realm, view, view.array.subarray(this.next, Math.min(this.next + width, length)));
    this.next += width;
    if (this.next < length) return;
    let widest = width;
    while (2 * widest < length) widest *= 2;
    this.spareBytes = widest * view.kind.size;
    this.spare = orRangeError(realm, this.spareBytes, () => new Uint8Array(this.spareBytes));
    this.width = width;
    this.next = 0;
  }

  private merge({ meter }: Realm): void {
    const { width, length } = this;
    const { array, kind } = this.view;
    const spare = new kind.host(this.spare.buffer as ArrayBuffer, 0, this.spare.length / kind.size);
    const start = this.next - (this.next % (2 * width));
    const middle = Math.min(start + width, length);
    const end = Math.min(middle + width, length);
    const count = middle - start;
    const isHalf = kind.content === Content.Float16;
    let { next, left } = this;
    meter.charge(MERGED_PER_PIECE / 2);
    if (next === start) spare.set(array.subarray(start, middle));
    for (let right = next + count - left, last = next + MERGED_PER_PIECE; left < count && next < last; next++) {
      const takesRight =
        right < end &&
        (isHalf
          ? isAfter(decodeFloat16(spare[left]), decodeFloat16(array[right]))
          : isAfter(spare[left], array[right]));
      array[next] = takesRight ? array[right++] : spare[left++];
    }
    this.next = left < count ? next : end;
    this.left = left < count ? left : 0;
    if (this.next < length) return;
    this.width *= 2;
    this.next = 0;
  }

  bytes(): number {
    return Bytes.Cell + 7 * Bytes.Word + Math.max(this.spareBytes, this.spare.length);
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.view);
  }
}
registerCell(
  "TypedSort",
  TypedSort,
  () => new TypedSort(blank, 0),
  () => ({
    view: field.cell(View),
    length: field.number,
    width: field.number,
    next: field.number,
    left: field.number,
    spare: field.binary,
    spareBytes: field.number,
  }),
);
