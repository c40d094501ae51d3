/** What the elements of a typed array can be. Every host that the package runs on is little-endian. */

/** A host typed array. One of BigInts is typed as one of numbers, as the engine treats all alike. */
export type HostArray = Float64Array<ArrayBuffer>;

interface HostArrayClass {
  new (length: number): HostArray;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): HostArray;
  readonly BYTES_PER_ELEMENT: number;
}

export const enum Content {
  /** The host array holds the values. */
  Number,
  BigInt,
  /** The host array holds the bits. */
  Float16,
}

export interface ElementKind {
  /** Of the constructor. Stored in snapshots. */
  readonly name: string;
  readonly prototypeName: string;
  readonly size: number;
  readonly host: HostArrayClass;
  readonly content: Content;
}

function kind(name: string, hostClass: unknown, content = Content.Number): ElementKind {
  const host = hostClass as HostArrayClass;
  return { name, prototypeName: `${name}.prototype`, size: host.BYTES_PER_ELEMENT, host, content };
}

export const typedArrayKinds: readonly ElementKind[] = [
  kind("Int8Array", Int8Array),
  kind("Uint8Array", Uint8Array),
  kind("Uint8ClampedArray", Uint8ClampedArray),
  kind("Int16Array", Int16Array),
  kind("Uint16Array", Uint16Array),
  kind("Int32Array", Int32Array),
  kind("Uint32Array", Uint32Array),
  kind("Float16Array", Uint16Array, Content.Float16),
  kind("Float32Array", Float32Array),
  kind("Float64Array", Float64Array),
  kind("BigInt64Array", BigInt64Array, Content.BigInt),
  kind("BigUint64Array", BigUint64Array, Content.BigInt),
];

export const dataViewKind = kind("DataView", Uint8Array);

export function kindNamed(name: string): ElementKind {
  const found = name === dataViewKind.name ? dataViewKind : typedArrayKinds.find((each) => each.name === name);
  if (found === undefined) throw new Error(`There is no kind of view named "${name}"`);
  return found;
}
