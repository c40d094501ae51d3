import { UNSET } from "../../../bytecode/code.ts";
import { Bytes, type Cell, type Slot, type Tracer } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import {
  type BuiltinIterator,
  defineIteratorPrototype,
  type NextName,
  Yields,
} from "../../../objects/js/kinds/builtin-iterator.ts";
import { Indexing } from "../../../objects/js/model/behaviour.ts";
import { defineTemplate, instantiate } from "../../../objects/js/model/create.ts";
import { loadElement } from "../../../objects/js/model/elements.ts";
import { keyOfNumber } from "../../../objects/js/model/keys.ts";
import { JsObject } from "../../../objects/js/model/object.ts";
import { get, lengthOfArrayLike } from "../../../objects/js/operations/access.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

/** The payload of a typed array, whose iterator ignores the `length` property. */
export interface Measured extends Cell {
  /** Throws if the array is out of its buffer's bounds. */
  iterableLength(realm: Realm): number;
}

function currentLength(realm: Realm, target: JsObject): number {
  if (target.shape.indexing === Indexing.Array) return target.elements.length;
  return (target.payload as Partial<Measured> | undefined)?.iterableLength?.(realm) ?? lengthOfArrayLike(realm, target);
}

// https://tc39.es/ecma262/#sec-array-iterator-objects
export class ArrayIterator implements BuiltinIterator {
  mark = 0;

  constructor(
    /** Undefined once it is done. */
    public target: JsObject | undefined,
    public yields: Yields,
    public index: number,
  ) {}

  get nextName(): NextName {
    return "ArrayIteratorPrototype.next";
  }

  step(realm: Realm): Slot {
    const { target, index } = this;
    if (target === undefined) return this.stepGenerally(realm);
    const { indexing } = target.shape;
    const isDirect = (indexing === Indexing.Array || indexing === Indexing.Typed) && !realm.runtime.journal.isReplaying;
    const stored = isDirect && index < target.elements.length ? loadElement(target.elements, index) : undefined;
    if (stored === undefined) {
      if (!isDirect || indexing !== Indexing.Array || index < target.elements.length) return this.stepGenerally(realm);
      this.target = undefined;
      return UNSET;
    }
    this.index = index + 1;
    return this.yields === Yields.Keys
      ? index
      : this.yields === Yields.Values
        ? stored
        : makeArray(realm, [index, stored]);
  }

  private stepGenerally(realm: Realm): Slot {
    const { journal } = realm.runtime;
    const target = journal.note(this.target);
    const index = journal.note(this.index);
    if (target === undefined) return UNSET;
    if (index >= journal.once(() => currentLength(realm, target))) {
      this.target = undefined;
      return UNSET;
    }
    if (!journal.isReplaying) this.index = index + 1;
    if (this.yields === Yields.Keys) return index;
    const value = get(realm, target, keyOfNumber(index));
    return this.yields === Yields.Values ? value : makeArray(realm, [index, value]);
  }

  bytes(): number {
    return Bytes.Cell + 3 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.target);
  }
}
registerCell(
  "ArrayIterator",
  ArrayIterator,
  () => new ArrayIterator(undefined, Yields.Values, 0),
  () => ({
    target: field.optional(field.cell(JsObject)),
    yields: field.number,
    index: field.number,
  }),
);

const template = defineTemplate("ArrayIteratorPrototype");

export const makeArrayIterator = (realm: Realm, target: JsObject, yields: Yields, index = 0): JsObject =>
  instantiate(realm, template, new ArrayIterator(target, yields, index));

defineIteratorPrototype("Array");
