import { type Constant, UNSET } from "../code.ts";
import type { ByteReader } from "./byte-reader.ts";
import type { ByteWriter } from "./byte-writer.ts";
import { damaged } from "./format-error.ts";

/** The first byte of a stored value. */
export const enum Tag {
  Undefined,
  Null,
  False,
  True,
  Unset,
  Integer,
  Double,
  Text,
  BigInt,
  // Only in snapshots.
  NewCell,
  KnownCell,
  WellKnownSymbol,
  Hole,
  // From version 2 on.
  List,
  Binary,
  Code,
  LongKey,
  /** This tag and all after it are the integers from 0 on. */
  Zero = 32,
}

/** The digits of the largest BigInt that the engine makes, and a sign. */
const MAX_HEX_DIGITS = 2 ** 18 + 1;

export function writePrimitive(writer: ByteWriter, value: Constant): void {
  if (typeof value === "number") {
    if (!Object.is(value | 0, value)) {
      writer.byte(Tag.Double);
      writer.double(value);
    } else if (value < 0 || Tag.Zero + value > 0xff) {
      writer.byte(Tag.Integer);
      writer.signed(value);
    } else writer.byte(Tag.Zero + value);
  } else if (typeof value === "string") {
    writer.byte(Tag.Text);
    writer.text(value);
  } else if (typeof value === "bigint") {
    writer.byte(Tag.BigInt);
    writer.text(value.toString(16));
  } else if (typeof value === "boolean") writer.byte(value ? Tag.True : Tag.False);
  else writer.byte(value === null ? Tag.Null : value === UNSET ? Tag.Unset : Tag.Undefined);
}

export function readPrimitive(reader: ByteReader, tag: number): Constant {
  if (tag >= Tag.Zero) return tag - Tag.Zero;
  switch (tag) {
    case Tag.Undefined:
      return undefined;
    case Tag.Null:
      return null;
    case Tag.False:
      return false;
    case Tag.True:
      return true;
    case Tag.Unset:
      return UNSET;
    case Tag.Integer:
      return reader.signed();
    case Tag.Double:
      return reader.double();
    case Tag.Text:
      return reader.text();
    case Tag.BigInt:
      return parseHex(reader.text());
    default:
      throw damaged(`${tag} is not the tag of a value`);
  }
}

function parseHex(digits: string): bigint {
  if (digits.length > MAX_HEX_DIGITS || !/^-?[0-9a-f]+$/.test(digits)) throw damaged("a BigInt is malformed");
  return digits[0] === "-" ? -BigInt(`0x${digits.slice(1)}`) : BigInt(`0x${digits}`);
}
