/** What a JsonWriter keeps for each array and object that it is inside. */

import { Bytes, blank, type Cell, type Tracer } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { type Key, keyOfNumber } from "../../../objects/js/model/keys.ts";
import { JsObject } from "../../../objects/js/model/object.ts";
import type { Shape } from "../../../objects/js/model/shape.ts";
import { chargeKeys } from "../../../objects/js/model/storage.ts";
import { enumerableNames, isPlainRecord } from "../../../objects/js/operations/enumeration.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

export const LEVEL_BYTES = Bytes.Cell + 6 * Bytes.Word + Bytes.MapEntry;

/** An array or object that is being written. */
export class Level implements Cell {
  mark = 0;
  /** Of the member after the current one. */
  next = 0;
  isEmpty = true;
  /** A cache: while the holder has this shape, the keys are its slots. */
  shape: Shape | undefined = undefined;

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
  if (allowedKeys !== undefined || !isPlainRecord(holder)) {
    const keys = allowedKeys ?? enumerableNames(realm, holder);
    return new Level(holder, keys, keys.length);
  }
  const { shape } = holder;
  chargeKeys(realm.meter, shape.count);
  const level = new Level(holder, shape.table.keys, shape.count);
  level.shape = shape;
  return level;
}
