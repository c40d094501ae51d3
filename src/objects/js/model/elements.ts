/**
 * The host keeps an array of numbers unboxed. But a load or store that has met a few kinds of array converts them all to
 * the most general kind, and the engine's own sites meet all arrays. One that has met many kinds converts nothing, so
 * these are shown many before any guest array.
 */

import type { Value } from "../../../heap/cell.ts";

export const loadElement = (elements: readonly Value[], index: number): Value => elements[index];

export function storeElement(elements: Value[], index: number, value: Value): void {
  elements[index] = value;
}

export const countElements = (elements: readonly Value[]): number => elements.length;

const { push } = Array.prototype;

/** Gives the new length. A store past the end would go through the host's runtime whenever the array must grow. */
export const appendElement = (elements: Value[], value: Value): number => push.call(elements, value);

/** With `new`, the host would start every array from here in the most general kind that one has reached. */
export const makeHoles = (length: number): Value[] => Array(length);

/** The host starts to watch a function only after some calls. */
const ROUNDS = 8;

for (let round = 0; round < ROUNDS; round++) {
  for (const kind of [Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array]) {
    const sample = new kind(1) as unknown as Value[];
    storeElement(sample, 0, loadElement(sample, countElements(sample) - 1));
  }
}
