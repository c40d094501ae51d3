/**
 * https://nodejs.org/api/buffer.html#class-buffer
 *
 * `Buffer` is a plain function, since old code calls it without `new`. It shares its prototype with the class that
 * makes the instances. There is no pool: each new buffer has memory of its own, filled with zeros.
 */

import { addNumberMethods, outOfBounds } from "./buffer-numbers.ts";
import { bytesOf, encodeUtf8Into, encodingNamed, findEncoding, utf8 } from "./encodings.module.ts";
import { inspect, kindOf } from "./engine.services.ts";
import {
  checkInteger,
  checkNumber,
  checkString,
  codedError,
  invalidType,
  invalidValue,
  outOfRange,
} from "./errors.module.ts";
import type { Any, Options } from "./types.ts";

export const MAX_LENGTH = 2 ** 32;
export const printing = { mostBytes: 50 };

const isBytes = (value: unknown): value is Uint8Array => value instanceof Uint8Array;
export const isAnyArrayBuffer = (value: unknown): value is ArrayBuffer => kindOf(value).endsWith("ArrayBuffer");
const toInteger = (value: Any): number => Math.trunc(+value) || 0;

function checkBytes(name: string, value: unknown): asserts value is Uint8Array {
  if (!isBytes(value)) throw invalidType(name, "an instance of Buffer or Uint8Array", value);
}

/** A position that may be left out. */
function position(name: string, value: unknown, fallback: number, most = MAX_LENGTH): number {
  if (value === undefined) return fallback;
  checkInteger(name, value, 0, most);
  return value;
}

function compareBytes(left: Uint8Array, right: Uint8Array): number {
  const length = Math.min(left.length, right.length);
  for (let index = 0; index < length; index++)
    if (left[index] !== right[index]) return left[index] < right[index] ? -1 : 1;
  return Math.sign(left.length - right.length);
}

function search(bytes: Uint8Array, value: Any, from: Any, encoding: unknown, isForward: boolean): number {
  if (typeof from === "string") return search(bytes, value, undefined, from, isForward);
  let start = Number.isNaN(+from) ? (isForward ? 0 : bytes.length) : Math.trunc(+from);
  if (start < 0) start += bytes.length;
  let needle: Uint8Array = value;
  if (typeof value === "number") needle = Uint8Array.of(value);
  else if (typeof value === "string") needle = encodingNamed(encoding).encode(value);
  else if (!isBytes(value)) {
    throw invalidType("value", "one of type number or string or an instance of Buffer or Uint8Array", value);
  }
  if (needle.length === 0) return Math.min(Math.max(start, 0), bytes.length);
  const unit = typeof value !== "number" && findEncoding(encoding)?.name === "utf16le" ? 2 : 1;
  const last = bytes.length - needle.length;
  const first = isForward ? Math.max(start, 0) : Math.min(start, last);
  for (let at = first - (first % unit); at >= 0 && at <= last; at += isForward ? unit : -unit) {
    let matched = 0;
    while (matched < needle.length && bytes[at + matched] === needle[matched]) matched++;
    if (matched === needle.length) return at;
  }
  return -1;
}

function swap<T extends Uint8Array>(bytes: T, size: number): T {
  if (bytes.length % size !== 0) {
    throw codedError(RangeError, "ERR_INVALID_BUFFER_SIZE", `Buffer size must be a multiple of ${8 * size}-bits`);
  }
  for (let start = 0; start < bytes.length; start += size) {
    for (let low = start, high = start + size - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
  return bytes;
}

const { set, fill, copyWithin } = Uint8Array.prototype;

class Bytes extends Uint8Array {
  override toString(encoding?: string, start?: number, end?: number): string {
    const from = Math.min(Math.max(toInteger(start), 0), this.length);
    const to = end === undefined ? this.length : Math.min(toInteger(end), this.length);
    return to <= from
      ? ""
      : encodingNamed(encoding === undefined ? encoding : `${encoding}`).decode(bytesOf(this, from, to));
  }

  toJSON(): { type: "Buffer"; data: number[] } {
    return { type: "Buffer", data: Array.from(this) };
  }

  write(text: string, offset?: Any, length?: Any, encoding?: string): number {
    if (typeof offset === "string" && length === undefined) return this.write(text, 0, undefined, offset);
    if (typeof length === "string") return this.write(text, offset, undefined, length);
    const start = position("offset", offset, 0, this.length);
    const end = Math.min(start + position("length", length, this.length, this.length), this.length);
    const chosen = encodingNamed(encoding || undefined);
    if (typeof text !== "string") throw codedError(TypeError, "ERR_INVALID_ARG_TYPE", "argument must be a string");
    if (chosen === utf8) return encodeUtf8Into(text, bytesOf(this, start, end));
    const bytes = chosen.encode(text);
    const room = end - start;
    const count = Math.min(bytes.length, chosen.name === "utf16le" ? room - (room % 2) : room);
    set.call(this, bytes.subarray(0, count), start);
    return count;
  }

  override fill(value: Any, offset?: Any, end?: Any, encoding?: string): this {
    if (typeof value === "string" && typeof offset === "string") return this.fill(value, 0, undefined, offset);
    if (typeof value === "string" && typeof end === "string") return this.fill(value, offset, undefined, end);
    let pattern: Uint8Array | undefined;
    if (typeof value === "string") pattern = encodingNamed(encoding || undefined).encode(value);
    else if (ArrayBuffer.isView(value)) pattern = bytesOf(value);
    const from = position("offset", offset, 0);
    const to = offset === undefined ? this.length : position("end", end, this.length, this.length);
    if (from >= to) return this;
    if (pattern === undefined || value === "") return fill.call(this, value, from, to) as this;
    if (pattern.length === 0) throw invalidValue("value", value);
    set.call(this, pattern.subarray(0, to - from), from);
    for (let done = pattern.length; from + done < to; done *= 2) {
      copyWithin.call(this, from + done, from, Math.min(from + done, to - done));
    }
    return this;
  }

  copy(target: Uint8Array, targetStart?: number, sourceStart?: number, sourceEnd?: number): number {
    if (!ArrayBuffer.isView(target)) checkBytes("target", target);
    const [at, from] = [Math.floor(Number(targetStart)) || 0, Math.floor(Number(sourceStart)) || 0];
    const to = sourceEnd === undefined ? this.length : Math.floor(sourceEnd) || 0;
    if (at < 0) throw outOfRange("targetStart", ">= 0", at);
    if (from < 0 || from > this.length) throw outOfRange("sourceStart", `>= 0 && <= ${this.length}`, from);
    if (to < 0) throw outOfRange("sourceEnd", ">= 0", to);
    const count = Math.min(Math.min(to, this.length) - from, target.byteLength - at);
    if (count <= 0) return 0;
    bytesOf(target).set(bytesOf(this, from, from + count), at);
    return count;
  }

  equals(other: Uint8Array): boolean {
    checkBytes("otherBuffer", other);
    return this.length === other.length && compareBytes(this, other) === 0;
  }

  compare(target: Uint8Array, targetStart?: number, targetEnd?: number, start?: number, end?: number): number {
    checkBytes("target", target);
    const theirs = bytesOf(target).subarray(
      position("targetStart", targetStart, 0),
      position("targetEnd", targetEnd, target.length, target.length),
    );
    const ours = bytesOf(this).subarray(
      position("sourceStart", start, 0),
      position("sourceEnd", end, this.length, this.length),
    );
    return compareBytes(ours, theirs);
  }

  override indexOf(value: Any, from?: Any, encoding?: string): number {
    return search(this, value, from, encoding, true);
  }

  override lastIndexOf(value: Any, from?: Any, encoding?: string): number {
    return search(this, value, from, encoding, false);
  }

  override includes(value: Any, from?: Any, encoding?: string): boolean {
    return search(this, value, from, encoding, true) >= 0;
  }

  /** Unlike a Uint8Array's, it shares the memory. */
  override slice(start?: number, end?: number): Bytes {
    return this.subarray(start, end) as Bytes;
  }

  swap16(): this {
    return swap(this, 2);
  }

  swap32(): this {
    return swap(this, 4);
  }

  swap64(): this {
    return swap(this, 8);
  }

  get parent(): ArrayBuffer | undefined {
    return isBuffer(this) ? this.buffer : undefined;
  }

  get offset(): number | undefined {
    return isBuffer(this) ? this.byteOffset : undefined;
  }

  inspect(_depth?: number, options?: Options): string {
    const left = this.length - printing.mostBytes;
    const shown = this.toString("hex", 0, printing.mostBytes).replace(/..(?!$)/g, "$& ");
    const parts = [left > 0 ? `${shown} ... ${left} more byte${left > 1 ? "s" : ""}` : shown];
    // Listing the keys takes as long as the buffer is.
    for (const key of left > 1000 ? [] : Object.keys(this).slice(this.length)) {
      parts.push(`${key}: ${inspect((this as Options)[key], { ...options, breakLength: Infinity })}`);
    }
    return `<${this.constructor.name} ${parts.filter(Boolean).join(", ")}>`;
  }
}

export type Buffer = Bytes;

/** A Buffer on the same memory. */
export const asBuffer = (view: ArrayBufferView): Buffer =>
  new Bytes(view.buffer as ArrayBuffer, view.byteOffset, view.byteLength);

/** How a Buffer of the host's arrives. */
export const crossing = { unpack: asBuffer };

const isBuffer = (value: unknown): value is Buffer => value instanceof Bytes;

function allocUnsafe(size: number): Buffer {
  checkNumber("size", size);
  if (!(size >= 0 && size <= MAX_LENGTH)) throw outOfRange("size", `>= 0 && <= ${MAX_LENGTH}`, size);
  return new Bytes(size);
}

function fromArrayBuffer(memory: ArrayBuffer, byteOffset: Any, length: Any): Buffer {
  const offset = +byteOffset || 0;
  if (offset > memory.byteLength) throw outOfBounds("offset");
  if (length === undefined) return new Bytes(memory, offset);
  if (+length > memory.byteLength - offset) throw outOfBounds("length");
  return new Bytes(memory, offset, Math.max(toInteger(length), 0));
}

function fromList(list: Any): Buffer {
  const bytes = new Bytes(typeof list.length === "number" && list.length > 0 ? list.length : 0);
  if (bytes.length > 0) set.call(bytes, list);
  return bytes;
}

function from(value: Any, encodingOrOffset?: Any, length?: number): Buffer {
  if (typeof value === "string") {
    return asBuffer(
      encodingNamed((typeof encodingOrOffset === "string" && encodingOrOffset) || undefined).encode(value),
    );
  }
  if (typeof value === "object" && value !== null) {
    if (isAnyArrayBuffer(value)) return fromArrayBuffer(value, encodingOrOffset, length);
    const inner = value.valueOf?.();
    if (inner && inner !== value && (typeof inner === "string" || typeof inner === "object")) {
      return from(inner, encodingOrOffset, length);
    }
    if (value.length !== undefined || isAnyArrayBuffer(value.buffer)) return fromList(value);
    if (value.type === "Buffer" && Array.isArray(value.data)) return fromList(value.data);
    const text = value[Symbol.toPrimitive]?.("string");
    if (typeof text === "string") return from(text, encodingOrOffset);
  }
  const expected = "of type string or an instance of Buffer, ArrayBuffer, or Array or an Array-like Object";
  throw invalidType("first argument", expected, value);
}

function byteLength(value: string | ArrayBuffer | ArrayBufferView, encoding?: string): number {
  if (ArrayBuffer.isView(value) || isAnyArrayBuffer(value)) return value.byteLength;
  if (typeof value !== "string")
    throw invalidType("string", "of type string or an instance of Buffer or ArrayBuffer", value);
  const chosen = findEncoding(encoding) ?? utf8;
  if (chosen.name === "hex") return value.length >>> 1;
  if (!chosen.name.startsWith("base64")) return chosen.encode(value).length;
  const padding = value.endsWith("==") ? 2 : Number(value.endsWith("="));
  return ((value.length - padding) * 3) >>> 2;
}

function concat(list: readonly Uint8Array[], totalLength?: number): Buffer {
  if (!Array.isArray(list)) throw invalidType("list", "an instance of Array", list);
  if (list.length === 0) return new Bytes(0);
  let total = 0;
  for (let index = 0; index < list.length; index++) {
    if (!isBytes(list[index])) checkBytes(`list[${index}]`, list[index]);
    total += list[index].length;
  }
  const whole = new Bytes(position("length", totalLength, total));
  let at = 0;
  for (const part of list) {
    const room = whole.length - at;
    set.call(whole, part.length > room ? bytesOf(part, 0, room) : part, at);
    at += Math.min(part.length, room);
  }
  return whole;
}

export const Buffer = Object.assign(
  function Buffer(value: Any, encodingOrOffset?: Any, length?: number): Bytes {
    if (typeof value !== "number") return from(value, encodingOrOffset, length);
    if (typeof encodingOrOffset === "string") checkString("string", value);
    return allocUnsafe(value);
  },
  {
    prototype: Bytes.prototype,
    poolSize: 8192,
    from,
    copyBytesFrom(view: Uint8Array, offset?: number, length?: number): Bytes {
      if (!ArrayBuffer.isView(view) || view instanceof DataView)
        throw invalidType("view", "an instance of TypedArray", view);
      const start = position("offset", offset, 0);
      return fromList(bytesOf(view.subarray(start, start + position("length", length, view.length))));
    },
    of: (...items: number[]): Bytes => fromList(items),
    alloc: (size: number, filling?: unknown, encoding?: string): Bytes =>
      filling === undefined ? allocUnsafe(size) : (allocUnsafe(size) as Any).fill(filling, 0, undefined, encoding),
    allocUnsafe,
    allocUnsafeSlow: allocUnsafe,
    isBuffer,
    compare(left: Uint8Array, right: Uint8Array): number {
      checkBytes("buf1", left);
      checkBytes("buf2", right);
      return compareBytes(left, right);
    },
    isEncoding: (name: unknown): boolean => findEncoding(name) !== undefined,
    concat,
    byteLength,
  },
);

const prototype: Options = Bytes.prototype;
prototype.constructor = Buffer;
prototype.toLocaleString = prototype.toString;
prototype[Symbol.for("nodejs.util.inspect.custom") as Any] = prototype.inspect;
Object.setPrototypeOf(Buffer, Uint8Array);
Object.defineProperty(Buffer, "name", { value: "Buffer" });
Object.defineProperty(Buffer, Symbol.species, { value: Bytes, configurable: true });
addNumberMethods(prototype);

// Packages call these directly, though Node does not document them.
for (const name of ["utf8", "latin1", "ascii", "hex", "ucs2", "base64", "base64url"]) {
  prototype[`${name}Slice`] = function (this: Bytes, start?: number, end?: number) {
    return Bytes.prototype.toString.call(this, name, start, end);
  };
  prototype[`${name}Write`] = function (this: Bytes, text: string, offset = 0, length = Infinity) {
    return prototype.write.call(this, text, offset, Math.min(length, this.length), name);
  };
}

/** Text in an encoding, or any view of memory, as bytes. */
export function toBytes(name: string, data: unknown, encoding?: unknown): Uint8Array {
  if (typeof data === "string") return (findEncoding(encoding) ?? utf8).encode(data);
  if (ArrayBuffer.isView(data)) return bytesOf(data);
  throw invalidType(name, "of type string or an instance of Buffer, TypedArray, or DataView", data);
}

/** Text if an encoding is named, or else a Buffer on the same memory. */
export const inEncoding = (bytes: Uint8Array, encoding?: unknown): Any =>
  findEncoding(encoding)?.decode(bytesOf(bytes)) ?? asBuffer(bytes);
