import { Bytes, type Cell, type Slot, type Tracer, type Value } from "../../../heap/cell.ts";
import type { Environment } from "../../../heap/environment.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import type { JsObject } from "./object.ts";

/** Stored in snapshots. */
export const enum Attribute {
  None = 0,
  Writable = 1,
  Enumerable = 2,
  Configurable = 4,
  /** The property holds an Accessor. */
  Accessor = 8,
  /** What an assignment makes. */
  Plain = Writable | Enumerable | Configurable,
  /** What methods have. */
  Hidden = Writable | Configurable,
}

/** The content of an accessor property. It is replaced, never changed. */
export class Accessor implements Cell {
  mark = 0;

  constructor(
    public getter: JsObject | undefined,
    public setter: JsObject | undefined,
  ) {}

  bytes(): number {
    return Bytes.Cell + 2 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.getter);
    tracer.value(this.setter);
  }
}
registerCell(
  "Accessor",
  Accessor,
  () => new Accessor(undefined, undefined),
  () => ({
    getter: field.value,
    setter: field.value,
  }),
);

/** The value of a Property that caches may no longer rely on. Like UNSET it is a host symbol, so one test finds both. */
export const STALE = Symbol("stale") as unknown as Slot;

export const PROPERTY_BYTES = Bytes.MapEntry + 6 * Bytes.Word;

/**
 * A property of an object in dictionary mode, or a top-level variable. Caches point straight at it. When anything but
 * its value changes, or something comes to hide it, it is retired: it turns STALE, and a new one takes its place.
 */
export class Property {
  /** A cache may hold it. */
  watched = false;

  constructor(
    public value: Slot,
    readonly attributes: Attribute,
  ) {}
}

/** What a top-level variable holds. One that is marked as an accessor is an import, and has the exporter's box. */
export const contentOf = ({ value, attributes }: Property): Slot =>
  attributes === Attribute.Accessor ? (value as Environment).slots[0] : value;

/** https://tc39.es/ecma262/#sec-property-descriptor-specification-type. Test `value`, `get` and `set` with `in`. */
export interface Descriptor {
  value?: Value;
  writable?: boolean;
  get?: JsObject | undefined;
  set?: JsObject | undefined;
  enumerable?: boolean;
  configurable?: boolean;
}

export const isAccessorDescriptor = (descriptor: Descriptor): boolean => "get" in descriptor || "set" in descriptor;

export const isDataDescriptor = (descriptor: Descriptor): boolean =>
  "value" in descriptor || descriptor.writable !== undefined;

export function descriptorOf(content: Value, attributes: Attribute): Descriptor {
  const enumerable = (attributes & Attribute.Enumerable) !== 0;
  const configurable = (attributes & Attribute.Configurable) !== 0;
  if (content instanceof Accessor) return { get: content.getter, set: content.setter, enumerable, configurable };
  return { value: content, writable: (attributes & Attribute.Writable) !== 0, enumerable, configurable };
}
