/** The methods of a Buffer that read and write numbers, such as `readUInt32BE`. */

import { checkNumber, codedError, invalidType, outOfRange } from "./errors.module.ts";
import type { Any, Options } from "./types.ts";

export const outOfBounds = (name?: string): Error =>
  codedError(
    RangeError,
    "ERR_BUFFER_OUT_OF_BOUNDS",
    name ? `"${name}" is outside of buffer bounds` : "Attempt to access memory outside buffer bounds",
  );

function checkPlace(bytes: Uint8Array, offset: number, size: number): void {
  checkNumber("offset", offset);
  if (bytes[offset] !== undefined && bytes[offset + size - 1] !== undefined) return;
  if (Math.floor(offset) !== offset) throw outOfRange("offset", "an integer", offset);
  if (bytes.length < size) throw outOfBounds();
  throw outOfRange("offset", `>= 0 and <= ${bytes.length - size}`, offset);
}

function checkSize(size: number): number {
  checkNumber("byteLength", size);
  if (Math.floor(size) !== size) throw outOfRange("byteLength", "an integer", size);
  if (size < 1 || size > 6) throw outOfRange("byteLength", ">= 1 and <= 6", size);
  return size;
}

/** `suffix` is "n" for a BigInt. */
function valueOutOfRange(value: unknown, size: number, isSigned: boolean, suffix = ""): Error {
  const bits = 8 * size - Number(isSigned);
  if (size <= 4) return outOfRange("value", `>= ${isSigned ? -(2 ** bits) : 0} and <= ${2 ** bits - 1}`, value);
  const power = `2${suffix} ** ${bits}${suffix}`;
  return outOfRange("value", `>= ${isSigned ? `-(${power})` : `0${suffix}`} and < ${power}`, value);
}

function readInteger(bytes: Uint8Array, offset: number, size: number, isSigned: boolean, isLittle: boolean): number {
  checkPlace(bytes, offset, size);
  const step = isLittle ? -1 : 1;
  let at = isLittle ? offset + size - 1 : offset;
  let value = isSigned ? (bytes[at] << 24) >> 24 : bytes[at];
  for (let left = size - 1; left > 0; left--) {
    at += step;
    value = value * 256 + bytes[at];
  }
  return value;
}

function writeInteger(
  bytes: Uint8Array,
  given: Any,
  offset: number,
  size: number,
  isSigned: boolean,
  isLittle: boolean,
) {
  const value = +given;
  const span = 2 ** (8 * size - Number(isSigned));
  if (value > span - 1 || value < (isSigned ? -span : 0)) throw valueOutOfRange(value, size, isSigned);
  checkPlace(bytes, offset, size);
  let rest = Math.trunc(value);
  for (let index = 0; index < size; index++) {
    bytes[offset + (isLittle ? index : size - 1 - index)] = rest;
    rest = Math.floor(rest / 256);
  }
  return offset + size;
}

function viewAt(bytes: Uint8Array, offset: number, size: number): Any {
  checkPlace(bytes, offset, size);
  return new DataView(bytes.buffer, bytes.byteOffset + offset, size);
}

function checkBigInt(value: unknown, isSigned: boolean): void {
  if (typeof value !== "bigint") throw invalidType("value", "of type bigint", value);
  const fits = (isSigned ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value)) === value;
  if (!fits) throw valueOutOfRange(value, 8, isSigned, "n");
}

export function addNumberMethods(prototype: Options): void {
  const add = (name: string, read: unknown, write: unknown): void => {
    prototype[`read${name}`] = read;
    prototype[`write${name}`] = write;
    if (name.includes("UInt")) add(name.replace("UInt", "Uint"), read, write);
  };
  const addInteger = (name: string, size: number, isSigned: boolean, isLittle: boolean): void =>
    add(
      name,
      function (this: Uint8Array, offset = 0) {
        return readInteger(this, offset, size, isSigned, isLittle);
      },
      function (this: Uint8Array, value: number, offset = 0) {
        return writeInteger(this, value, offset, size, isSigned, isLittle);
      },
    );
  const addThroughView = (name: string, type: string, size: number, isLittle: boolean): void =>
    add(
      name,
      function (this: Uint8Array, offset = 0) {
        return viewAt(this, offset, size)[`get${type}`](0, isLittle);
      },
      function (this: Uint8Array, value: number | bigint, offset = 0) {
        if (type.startsWith("Big")) checkBigInt(value, type === "BigInt64");
        viewAt(this, offset, size)[`set${type}`](0, value, isLittle);
        return offset + size;
      },
    );

  addInteger("UInt8", 1, false, false);
  addInteger("Int8", 1, true, false);
  for (const order of ["LE", "BE"]) {
    const isLittle = order === "LE";
    for (const type of ["UInt", "Int"]) {
      const isSigned = type === "Int";
      addInteger(`${type}16${order}`, 2, isSigned, isLittle);
      addInteger(`${type}32${order}`, 4, isSigned, isLittle);
      addThroughView(`Big${type}64${order}`, isSigned ? "BigInt64" : "BigUint64", 8, isLittle);
      add(
        type + order,
        function (this: Uint8Array, offset: number, size: number) {
          return readInteger(this, offset, checkSize(size), isSigned, isLittle);
        },
        function (this: Uint8Array, value: number, offset: number, size: number) {
          return writeInteger(this, value, offset, checkSize(size), isSigned, isLittle);
        },
      );
    }
    addThroughView(`Float${order}`, "Float32", 4, isLittle);
    addThroughView(`Double${order}`, "Float64", 8, isLittle);
  }
}
