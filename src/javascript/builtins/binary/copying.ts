/** Work on many elements at once. What the host cannot do at the speed of memory is done in pieces, for the limits. */

import { messages } from "../../../objects/js/errors/messages/core.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { decodeFloat16 } from "../math/float16.ts";
import { allocateBytes } from "./buffer-data.ts";
import { Content, type ElementKind, type HostArray } from "./element-kinds.ts";
import type { View } from "./view.ts";

const BYTES_PER_STEP = 64;
const ELEMENTS_PER_STEP = 8;
const PIECE = 4096;

export const chargeBytes = (realm: Realm, bytes: number): void => realm.meter.charge(bytes / BYTES_PER_STEP);

export function chargeElements(realm: Realm, view: View, count: number): void {
  realm.meter.charge(view.kind.content === Content.Float16 ? count : count / ELEMENTS_PER_STEP);
}

export function requireSameContent(realm: Realm, one: ElementKind, other: ElementKind): void {
  if ((one.content === Content.BigInt) !== (other.content === Content.BigInt)) {
    throw realm.typeError(messages.mixedBigInt());
  }
}

/** Calls `work` for each short range of `count` elements, in order. */
export function inPieces(realm: Realm, view: View, count: number, work: (start: number, end: number) => void): void {
  for (let start = 0; start < count; start += PIECE) {
    const end = Math.min(start + PIECE, count);
    chargeElements(realm, view, end - start);
    work(start, end);
  }
}

/** The values of a short range of a host array of this kind. */
function valuesIn(kind: ElementKind, array: HostArray, start: number, end: number): HostArray {
  const stored = start === 0 && end === array.length ? array : array.subarray(start, end);
  return kind.content === Content.Float16 ? new Float64Array(stored).map(decodeFloat16) : stored;
}

/** Copies the first `count` elements of the source to `offset` in the target. The two may share bytes. */
export function copyElements(realm: Realm, source: View, target: View, offset: number, count: number): void {
  const { kind } = source;
  let array = count === source.length ? source.array : source.array.subarray(0, count);
  if (kind === target.kind) {
    chargeBytes(realm, array.byteLength);
    target.array.set(array, offset);
    return;
  }
  if (source.data !== undefined && source.data === target.data) {
    array = allocateBytes(realm, array.byteLength, () => array.slice());
  }
  const needsEncoding = target.kind.content === Content.Float16;
  inPieces(realm, needsEncoding ? target : source, count, (start, end) => {
    const values = valuesIn(kind, array, start, end);
    if (!needsEncoding) target.array.set(values, offset + start);
    else for (let i = start; i < end; i++) target.put(offset + i, values[i - start]);
  });
}

/** The first index from `start` up to `end` that holds the element, or -1. */
export function findElement(realm: Realm, view: View, element: number, start: number, end: number): number {
  for (let from = start; from < end; from += PIECE) {
    const values = valuesIn(view.kind, view.array, from, Math.min(from + PIECE, end));
    const found = Number.isNaN(element) ? values.findIndex(Number.isNaN) : values.indexOf(element);
    chargeElements(realm, view, found < 0 ? values.length : found);
    if (found >= 0) return from + found;
  }
  return -1;
}

/** The last index before `end` that holds the element, or -1. */
export function findLastElement(realm: Realm, view: View, element: number, end: number): number {
  for (let to = end; to > 0; to -= PIECE) {
    const from = Math.max(to - PIECE, 0);
    const found = valuesIn(view.kind, view.array, from, to).lastIndexOf(element);
    chargeElements(realm, view, to - from - found);
    if (found >= 0) return from + found;
  }
  return -1;
}

export function reverseElements(realm: Realm, view: View): void {
  const { array, length } = view;
  inPieces(realm, view, length >> 1, (start, end) => {
    const front = array.slice(start, end).reverse();
    array.set(array.subarray(length - end, length - start).reverse(), start);
    array.set(front, length - end);
  });
}
