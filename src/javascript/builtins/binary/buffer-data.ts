/**
 * The bytes of an ArrayBuffer or SharedArrayBuffer.
 *
 * The host's buffer is always a plain one: resizable ones reserve address space for their greatest length, and a single
 * detached one makes V8 slow down every typed array of the process. So a buffer knows its views and tells them when it
 * changes. It holds them weakly: a census drops the dead ones.
 */

import { Bytes, type Cell, type Marks, type Tracer, type Value, type WeakHolder } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import type { Meter } from "../../../heap/meter.ts";
import { binaryMessages } from "../../../objects/js/errors/messages/binary.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { isObject, JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

/** Keeps every index an array index, and is below what any host allows. */
export const MAX_BUFFER_BYTES = 2 ** 31 - 1;
/** The `maxByteLength` of a buffer that cannot be resized. */
export const FIXED = -1;
/** The cell, and the host's objects for a buffer. */
export const BUFFER_BYTES = Bytes.Cell + 8 * Bytes.Word + Bytes.Array + 160;

export interface BufferWatcher extends Cell {
  bufferChanged(): void;
}

/** Reserves the bytes, and turns the host's refusal to make them into the script's error. */
export function allocateBytes<T>(realm: Realm, bytes: number, make: () => T): T {
  if (bytes > MAX_BUFFER_BYTES) throw realm.rangeError(binaryMessages.bufferTooLarge(bytes));
  realm.meter.reserve(bytes);
  return orRangeError(realm, bytes, make);
}

export function orRangeError<T>(realm: Realm, bytes: number, make: () => T): T {
  try {
    return make();
  } catch {
    throw realm.rangeError(binaryMessages.bufferTooLarge(bytes));
  }
}

export class BufferData implements Cell, WeakHolder {
  mark = 0;
  byteLength: number;
  isDetached = false;
  /** https://tc39.es/proposal-immutable-arraybuffer/. It is set before the buffer has a view, and for good. */
  isImmutable = false;
  /** For `Atomics.waitAsync`: an array that only guest-language built-ins see. */
  waiters: JsObject | undefined = undefined;
  private views: BufferWatcher[] = [];

  constructor(
    /** Zero beyond `byteLength`. A resizable buffer has up to as much again, so that growing stays linear. */
    public storage: ArrayBuffer,
    public maxByteLength: number,
    public isShared: boolean,
  ) {
    this.byteLength = storage.byteLength;
  }

  get isResizable(): boolean {
    return this.maxByteLength !== FIXED;
  }

  content(): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.storage, 0, this.byteLength);
  }

  watch(view: BufferWatcher): void {
    this.views.push(view);
  }

  resize(realm: Realm, length: number): void {
    const { meter } = realm;
    const { byteLength } = this;
    const room = this.storage.byteLength;
    if (length > byteLength) meter.reserve(length - byteLength);
    if (length > room || length < room / 2) {
      // Spare room only helps a buffer that grows a little at a time.
      const size = Math.min(this.maxByteLength, Math.max(length, length > room ? Math.floor(room * 1.5) : 0));
      meter.allocate(size - length);
      const storage = orRangeError(realm, length, () => new ArrayBuffer(size));
      new Uint8Array(storage).set(this.content().subarray(0, length));
      this.storage = storage;
    } else this.content().fill(0, length);
    this.byteLength = length;
    this.tellViews(meter);
  }

  detach(meter: Meter): void {
    this.storage = new ArrayBuffer(0);
    this.byteLength = 0;
    this.isDetached = true;
    this.tellViews(meter);
    this.views = [];
  }

  /** How many dead views remain depends on the last census, so this work cannot count as steps. */
  private tellViews(meter: Meter): void {
    for (const view of this.views) view.bufferChanged();
    meter.chargeTimeOnly(4 * this.views.length);
  }

  bytes(): number {
    return BUFFER_BYTES + this.storage.byteLength;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.waiters);
    if (this.views.length > 0) tracer.weak(this);
  }

  markWeakly(): void {}

  sweep(marks: Marks): void {
    this.views = this.views.filter((view) => marks.isLive(view));
  }
}
registerCell(
  "Buffer",
  BufferData,
  () => new BufferData(new ArrayBuffer(0), FIXED, false),
  () => ({
    isImmutable: field.boolean,
    waiters: field.optional(field.cell(JsObject)),
    maxByteLength: field.computed(
      field.number,
      ({ maxByteLength }) => maxByteLength,
      (data, most) => {
        data.maxByteLength = Math.min(Math.max(most, FIXED), MAX_BUFFER_BYTES) | 0;
      },
    ),
    isShared: field.boolean,
    isDetached: field.boolean,
    content: field.computed(
      field.binary,
      (data) => data.content(),
      (data, content) => {
        data.storage = content.buffer as ArrayBuffer;
        data.byteLength = content.length;
      },
    ),
  }),
);

/** Undefined if the value is neither an ArrayBuffer nor a SharedArrayBuffer. */
export const bufferDataOf = (value: Value): BufferData | undefined =>
  isObject(value) && value.payload instanceof BufferData ? value.payload : undefined;

/** Gives a buffer its object. The bytes have been counted. */
export function wrapBuffer(realm: Realm, data: BufferData, prototype?: JsObject): JsObject {
  const usual = data.isShared ? "SharedArrayBuffer.prototype" : "ArrayBuffer.prototype";
  const buffer = makeObject(realm, prototype ?? realm.intrinsic(usual));
  realm.meter.allocate(BUFFER_BYTES);
  buffer.payload = data;
  return buffer;
}

export function allocateBuffer(realm: Realm, length: number, maxByteLength = FIXED, isShared = false): BufferData {
  if (maxByteLength > MAX_BUFFER_BYTES) throw realm.rangeError(binaryMessages.bufferTooLarge(maxByteLength));
  const storage = allocateBytes(realm, length, () => new ArrayBuffer(length));
  return new BufferData(storage, maxByteLength, isShared);
}

/** An ArrayBuffer with a copy of the bytes. */
export function makeBuffer(realm: Realm, bytes: Uint8Array, maxByteLength = FIXED): JsObject {
  const data = allocateBuffer(realm, bytes.length, maxByteLength);
  data.content().set(bytes);
  return wrapBuffer(realm, data);
}

export function requireMutable(realm: Realm, data: BufferData | undefined, method: string): void {
  if (data?.isImmutable) throw realm.typeError(binaryMessages.immutableBuffer(method));
}

/** An immutable ArrayBuffer with a copy of the bytes. */
export function makeImmutableBuffer(realm: Realm, bytes: Uint8Array): JsObject {
  const data = allocateBuffer(realm, bytes.length, FIXED);
  data.content().set(bytes);
  data.isImmutable = true;
  return wrapBuffer(realm, data);
}
