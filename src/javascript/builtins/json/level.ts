/** What a JsonWriter keeps for each array and object that it is inside. */

import { Bytes, blank, type Cell, type Tracer } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { ordinary } from "../../../objects/js/kinds/ordinary.ts";
import { type Key, keyOfNumber } from "../../../objects/js/model/keys.ts";
import { JsObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import type { Shape, SlotTable } from "../../../objects/js/model/shape.ts";
import { chargeKeys } from "../../../objects/js/model/storage.ts";
import { ownKeys } from "../../../objects/js/operations/access.ts";
import { isEnumerable } from "../../../objects/js/operations/enumeration.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

export const LEVEL_BYTES = Bytes.Cell + 6 * Bytes.Word + Bytes.MapEntry;

/** For each key of a shape, its label, and then the same after a comma. */
const labels = new WeakMap<SlotTable, string[]>();
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON escapes them
const MAY_NEED_ESCAPE = /[\0-\x1f"\\\ud800-\udfff]/;

export const quoteShort = (text: string): string =>
  // biome-ignore lint/style/useTemplate: a template would call ToString
  MAY_NEED_ESCAPE.test(text) ? JSON.stringify(text) : '"' + text + '"';

export const labelOf = (key: string): string => `${quoteShort(key)}:`;

/** The labels of an object whose slots are exactly its enumerable string keys. */
function labelsOf({ shape, elements }: JsObject): string[] | undefined {
  const { table, count } = shape;
  if (shape.behaviour !== ordinary || shape.dictionary !== undefined || elements.length > 0) return undefined;
  let known = labels.get(table);
  if (known === undefined) {
    known = [];
    labels.set(table, known);
  }
  for (let slot = known.length / 2; slot < count; slot++) {
    const key = table.keys[slot];
    if (typeof key !== "string" || (table.attributes[slot] & Attribute.Enumerable) === 0) return undefined;
    known.push(labelOf(key), `,${labelOf(key)}`);
  }
  return known;
}

/** An array or object that is being written. */
export class Level implements Cell {
  mark = 0;
  /** Of the member after the current one. */
  next = 0;
  isEmpty = true;
  /** Caches: while the holder has this shape, the keys are its slots. */
  shape: Shape | undefined = undefined;
  labels: string[] | undefined = undefined;

  constructor(
    public holder: JsObject,
    /** Undefined for an array. Only the first `count` belong to it. */
    public keys: Key[] | undefined,
    public count: number,
  ) {}

  get key(): Key {
    return this.keys === undefined ? keyOfNumber(this.next - 1) : this.keys[this.next - 1];
  }

  bytes(): number {
    return LEVEL_BYTES + (this.keys === undefined ? 0 : this.count * Bytes.Word);
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.holder);
    if (this.keys !== undefined) tracer.values(this.keys.slice(0, this.count));
  }
}
registerCell(
  "JsonLevel",
  Level,
  () => new Level(blank, undefined, 0),
  () => ({
    holder: field.cell(JsObject),
    count: field.number,
    next: field.number,
    isEmpty: field.boolean,
    keys: field.computed(
      field.optional(field.values),
      ({ keys, count }) => keys?.slice(0, count),
      (level, keys) => {
        level.keys = keys as Key[] | undefined;
      },
    ),
  }),
);

export function objectLevel(realm: Realm, holder: JsObject, allowedKeys: Key[] | undefined): Level {
  const known = allowedKeys === undefined ? labelsOf(holder) : undefined;
  if (known === undefined) {
    const keys =
      allowedKeys ??
      ownKeys(realm, holder).filter((key) => typeof key !== "object" && isEnumerable(realm, holder, key));
    return new Level(holder, keys, keys.length);
  }
  const { shape } = holder;
  chargeKeys(realm.meter, shape.count);
  const level = new Level(holder, shape.table.keys, shape.count);
  level.shape = shape;
  level.labels = known;
  return level;
}
