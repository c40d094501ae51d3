/** Sorting without a comparator. The host's sort cannot be interrupted, so it gets only runs, which are then merged. */

import type { Realm } from "../../../objects/js/realm/realm.ts";
import { allocateBytes } from "./buffer-data.ts";
import { inPieces } from "./copying.ts";
import { Content, type HostArray } from "./element-kinds.ts";
import type { View } from "./view.ts";

/** The host sorts so many in some milliseconds. */
const RUN = 2 ** 16;
const COMPARISONS_PER_STEP = 4;
const MERGED_PER_CHARGE = 1024;

/** NaN comes last, and -0 before 0. */
function isAfter(left: number, right: number): boolean {
  if (left > right) return true;
  if (left === right) return Object.is(right, -0) && left === 0 && !Object.is(left, -0);
  return Number.isNaN(left);
}

function merge(realm: Realm, array: HostArray, start: number, middle: number, end: number, spare: HostArray): void {
  spare.set(array.subarray(start, middle));
  const count = middle - start;
  for (let left = 0, right = middle, next = start; left < count; next++) {
    if (next % MERGED_PER_CHARGE === 0) realm.meter.charge(MERGED_PER_CHARGE / 2);
    array[next] = right < end && isAfter(spare[left], array[right]) ? array[right++] : spare[left++];
  }
}

function sortArray(realm: Realm, array: HostArray): void {
  const { length } = array;
  for (let start = 0; start < length; start += RUN) {
    const run = length <= RUN ? array : array.subarray(start, start + RUN);
    realm.meter.charge((run.length * (32 - Math.clz32(run.length))) / COMPARISONS_PER_STEP);
    run.sort();
  }
  if (length <= RUN) return;
  const half = Math.ceil(length / RUN / 2) * RUN;
  const spare = allocateBytes(realm, half * array.BYTES_PER_ELEMENT, () => array.slice(0, half));
  const mergeRuns = (start: number, end: number): void => {
    if (end - start <= RUN) return;
    const middle = start + Math.ceil((end - start) / RUN / 2) * RUN;
    mergeRuns(start, middle);
    mergeRuns(middle, end);
    merge(realm, array, start, middle, end, spare);
  };
  mergeRuns(0, length);
}

export function sortElements(realm: Realm, view: View): void {
  const { length } = view;
  if (view.kind.content !== Content.Float16) {
    sortArray(realm, view.array);
    return;
  }
  const values = allocateBytes(realm, length * Float64Array.BYTES_PER_ELEMENT, () => new Float64Array(length));
  inPieces(realm, view, length, (start, end) => {
    for (let i = start; i < end; i++) values[i] = view.at(i) as number;
  });
  sortArray(realm, values);
  inPieces(realm, view, length, (start, end) => {
    for (let i = start; i < end; i++) view.put(i, values[i]);
  });
}
