/**
 * A store for each class of typed array. V8 keeps what it learns by place in the source, and a place that has met more
 * than four classes stores through its runtime. Any of them is right for any array.
 */

import type { Value } from "../../heap/cell.ts";

export type TypedStore = (elements: Value[], index: number, value: number) => unknown;

const stores: Record<string, TypedStore> = {
  Int8Array: (elements, index, value) => (elements[index] = value),
  Uint8Array: (elements, index, value) => (elements[index] = value),
  Uint8ClampedArray: (elements, index, value) => (elements[index] = value),
  Int16Array: (elements, index, value) => (elements[index] = value),
  Uint16Array: (elements, index, value) => (elements[index] = value),
  Int32Array: (elements, index, value) => (elements[index] = value),
  Uint32Array: (elements, index, value) => (elements[index] = value),
  Float32Array: (elements, index, value) => (elements[index] = value),
  Float64Array: (elements, index, value) => (elements[index] = value),
};

export const typedStoreFor = (elements: Value[]): TypedStore => stores[elements.constructor.name] ?? stores.Int8Array;
