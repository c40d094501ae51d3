/** Copies host values into JavaScript. A container is made empty when it is first met, and filled in its turn. */

import type { Cell, Value } from "../../heap/cell.ts";
import { registerCell } from "../../heap/fields.ts";
import { makeBuffer } from "../../javascript/builtins/binary/buffer-data.ts";
import { makeView } from "../../javascript/builtins/binary/view.ts";
import { makeCollection, type Table, tableOf } from "../../javascript/builtins/collections/table.ts";
import { makeDate } from "../../javascript/builtins/date/date-data.ts";
import { makeRegExp } from "../../javascript/builtins/regexp/regexp-data.ts";
import { makeArray, resizeArray } from "../../objects/js/kinds/array.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { keyOfText } from "../../objects/js/model/keys.ts";
import { ELEMENT_BYTES, JsObject, NO_ELEMENTS, OBJECT_BYTES } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { addOwn, MAX_HOLES } from "../../objects/js/model/storage.ts";
import { defineData } from "../../objects/js/operations/access.ts";
import { freeze } from "../../objects/js/operations/integrity.ts";
import type { Crossing } from "../../runtime/libraries/library.ts";
import type { Pair } from "../types/markers.ts";
import { errorLike } from "./guest-errors.ts";
import { addAsyncIterator } from "./host-iterators.ts";
import { HostKind, hostKindOf, isAsyncIterable, isMarker, typedArrayName } from "./host-kind.ts";
import { Inbound, keyOfMapEntry, type Place, STEPS_PER_CONTAINER } from "./inbound.ts";
import { callGuestHalf, givenCrossings, MAX_NESTED_CLASSES, webCrossingOf } from "./library-classes.ts";
import { Memo } from "./memo.ts";
import type { PathKey } from "./path.ts";
import { webCrossings } from "./web-classes.ts";

/** The payload of the frozen `{ left, right }` that stands for a pair. */
export class PairMark implements Cell {
  mark = 0;

  bytes(): number {
    return 0;
  }

  traceChildren(): void {}
}
registerCell("PairMark", PairMark, () => new PairMark());

interface Unfilled extends Place {
  readonly kind: HostKind;
  readonly target: JsObject;
  next: Unfilled | undefined;
}

/** A shorter array is copied densely without looking for holes first. */
const SHORTEST_SPARSE = 65_536;

export class IntoJavaScript extends Inbound {
  private readonly copies = new Memo<object, Value>();
  private crossings: Crossing[] | undefined = undefined;
  private unfilled: Unfilled | undefined = undefined;

  copy(value: unknown, key?: PathKey): Value {
    const copy = this.start(value, undefined, key);
    for (let next = this.unfilled; next !== undefined; next = this.unfilled) {
      this.unfilled = next.next;
      this.fill(next);
    }
    return copy;
  }

  private start(value: unknown, parent: Place | undefined, key: PathKey | undefined): Value {
    if (typeof value === "number" || typeof value === "boolean" || value === undefined || value === null) return value;
    if (typeof value === "string") return this.text(value, parent, key);
    if (typeof value === "bigint") return this.bigInt(value, parent, key);
    if (typeof value !== "object") return this.wrapper(value, "javascript", parent, key);
    const known = this.copies.get(value);
    if (known !== undefined) return known;
    if (this.border.liveHandleOf(value) !== undefined) return this.wrapper(value, "javascript", parent, key);
    const kind = hostKindOf(value);
    const crossing = kind > HostKind.Array ? this.crossingOf(value, kind) : undefined;
    if (crossing !== undefined) return this.unpack(crossing, value, parent, key);
    if (kind === HostKind.Other) return this.wrapper(value, "javascript", parent, key);
    this.meter.charge(STEPS_PER_CONTAINER);
    const target = this.create(kind, value, parent, key);
    this.copies.add(value, target);
    if (kind <= HostKind.Error)
      this.unfilled = { source: value, parent, key, path: undefined, kind, target, next: this.unfilled };
    return target;
  }

  private crossingOf(value: object, kind: HostKind): Crossing | undefined {
    if (kind === HostKind.Other && (isMarker(value) || this.border.isOpaque(value))) return undefined;
    this.crossings ??= givenCrossings(this.realm);
    const given = this.crossings.find((crossing) => crossing.accepts?.(value));
    return given ?? (kind === HostKind.Other ? webCrossingOf(value) : undefined);
  }

  private unpack(crossing: Crossing, source: object, parent: Place | undefined, key: PathKey | undefined): Value {
    const { border, realm } = this;
    const { areGlobals = false, isResult, depth = 0 } = this.options;
    if (depth >= MAX_NESTED_CLASSES) throw this.refuse(parent, key, "is nested too deeply");
    const isSignal = crossing === webCrossings.get("AbortSignal");
    const data = isSignal ? border.signals.pack(source as AbortSignal, areGlobals) : crossing.pack?.(source);
    const copy = border.toGuest(data, "javascript", this.label, { isResult, depth: depth + 1 });
    const instance = callGuestHalf(realm, crossing, "unpack", copy);
    this.copies.add(source, instance);
    return instance;
  }

  private create(kind: HostKind, source: object, parent: Place | undefined, key: PathKey | undefined): JsObject {
    const { realm } = this;
    switch (kind) {
      case HostKind.Record:
        if (Object.getPrototypeOf(source) === null) return makeObject(realm, null);
        this.meter.allocate(OBJECT_BYTES);
        return new JsObject(realm.objectShape, NO_ELEMENTS);
      case HostKind.Array:
        return makeArray(realm, []);
      case HostKind.Map:
      case HostKind.Set:
        return makeCollection(realm, kind === HostKind.Map);
      case HostKind.Pair:
        return makeObject(realm, realm.objectPrototype, new PairMark());
      case HostKind.Error:
        return errorLike(realm, source);
      case HostKind.Date:
        return makeDate(realm, Date.prototype.getTime.call(source));
      case HostKind.RegExp:
        return makeRegExp(realm, this.text((source as RegExp).source, parent, key), (source as RegExp).flags);
      case HostKind.ArrayBuffer:
        return makeBuffer(realm, new Uint8Array(source as ArrayBuffer));
      default: {
        // The rest of the view's buffer may hold anything: Node's small Buffers share a pool.
        const view = source as ArrayBufferView;
        const bytes =
          view.byteLength === 0 ? new Uint8Array() : new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
        return makeView(realm, typedArrayName(view) ?? "DataView", bytes);
      }
    }
  }

  private fill(place: Unfilled): void {
    const { kind, source, target } = place;
    if (kind === HostKind.Record) {
      this.fillProperties(place, Object.keys(source));
      if (isAsyncIterable(source)) addAsyncIterator(this.realm, target, this.handle(source, place.parent, place.key));
    } else if (kind === HostKind.Array) this.fillArray(place, source as unknown[]);
    else if (kind === HostKind.Pair) {
      this.fillProperties(place, ["left", "right"] satisfies (keyof Pair)[]);
      freeze(this.realm, target);
    } else if (kind === HostKind.Error) {
      const hidden = source instanceof AggregateError ? ["cause", "errors"] : ["cause"];
      const present = hidden.filter((name) => Object.hasOwn(source, name));
      this.fillProperties(place, present, Attribute.Hidden);
    } else this.fillTable(place, tableOf(target) as Table);
  }

  private fillProperties(place: Unfilled, names: string[], attributes = Attribute.Plain): void {
    for (let i = 0; i < names.length; i++) {
      const name = names[i];
      this.meter.charge(1);
      const value = this.start((place.source as Record<string, unknown>)[name], place, name);
      addOwn(this.realm, place.target, keyOfText(name), value, attributes);
    }
  }

  private fillArray(place: Unfilled, source: unknown[]): void {
    const { length } = source;
    if (length > MAX_HOLES || (length >= SHORTEST_SPARSE && !(length >> 1 in source))) {
      this.fillSparseArray(place, source);
      return;
    }
    this.meter.reserve(length * ELEMENT_BYTES);
    const { elements } = place.target;
    for (let index = 0; index < length; index++) {
      const value = source[index];
      this.meter.charge(1);
      if (value === undefined && !(index in source)) elements.length++;
      else elements.push(this.start(value, place, index));
    }
  }

  private fillSparseArray(place: Unfilled, source: unknown[]): void {
    for (const name of Object.keys(source)) {
      const index = keyOfText(name);
      this.meter.charge(STEPS_PER_CONTAINER);
      if (typeof index === "number")
        defineData(this.realm, place.target, index, this.start(source[index], place, index));
    }
    resizeArray(this.realm, place.target, source.length);
  }

  private fillTable(place: Unfilled, table: Table): void {
    let index = 0;
    for (const [key, value] of (place.source as Map<unknown, unknown>).entries()) {
      this.meter.charge(STEPS_PER_CONTAINER);
      if (table.isMap)
        table.set(this.realm, this.start(key, place, null), this.start(value, place, keyOfMapEntry(key)));
      else table.set(this.realm, this.start(key, place, index++), undefined);
    }
  }
}
