/** As much of DER as the formats "spki" (RFC 5280) and "pkcs8" (RFC 5208) need. */

import { concatBytes } from "../webidl.ts";
import { type Bytes, check, type Format, fromHex, type Key, toHex } from "./provider.ts";

export const enum Tag {
  Integer = 2,
  BitString = 3,
  OctetString = 4,
  Null = 5,
  Identifier = 6,
  Sequence = 0x30,
  /** The optional field [1]. */
  Second = 0xa1,
}

export interface Element {
  readonly tag: number;
  readonly content: Bytes;
}

const checkForm = (holds: boolean): void => check(holds, "Data", "The key is not valid DER");

/** The elements that fill the bytes. */
export function elementsIn(bytes: Bytes): Element[] {
  const elements: Element[] = [];
  for (let at = 0; at < bytes.length; ) {
    const tag = bytes[at++];
    let length = bytes[at++];
    if (length >= 0x80) {
      const digits = bytes.subarray(at, at + length - 0x80);
      at += length - 0x80;
      length = digits.reduce((sum, digit) => 256 * sum + digit, 0);
    }
    checkForm(at + length <= bytes.length);
    elements.push({ tag, content: bytes.subarray(at, at + length) });
    at += length;
  }
  return elements;
}

export function contentOf(element: Element | undefined, tag: Tag): Bytes {
  checkForm(element?.tag === tag);
  return (element as Element).content;
}

/** The content of the one element that fills the bytes. */
export function soleContent(bytes: Bytes, tag: Tag): Bytes {
  const elements = elementsIn(bytes);
  checkForm(elements.length === 1);
  return contentOf(elements[0], tag);
}

export const sequenceIn = (bytes: Bytes): Element[] => elementsIn(soleContent(bytes, Tag.Sequence));

export const toInteger = (bytes: Bytes): bigint => BigInt(`0x0${toHex(bytes)}`);

/** Big-endian, in at least so many bytes. */
export function fromInteger(value: bigint, length = 0): Bytes {
  const hex = value.toString(16);
  return fromHex(hex.padStart(Math.max(2 * length, hex.length + (hex.length % 2)), "0"));
}

export function element(tag: Tag, ...parts: Bytes[]): Bytes {
  const content = concatBytes(parts);
  const digits = fromInteger(BigInt(content.length));
  const head = content.length < 0x80 ? Uint8Array.of(tag) : Uint8Array.of(tag, 0x80 + digits.length);
  return concatBytes([head, digits, content]);
}

export function integer(value: bigint): Bytes {
  const bytes = fromInteger(value);
  return element(Tag.Integer, new Uint8Array(bytes[0] < 0x80 ? 0 : 1), bytes);
}

/** From the hexadecimal of its content. */
export const identifier = (hex: string): Bytes => element(Tag.Identifier, fromHex(hex));

export const bitString = (bytes: Bytes): Bytes => element(Tag.BitString, new Uint8Array(1), bytes);

/** The key inside "spki" or "pkcs8". Its algorithm must start with these identifiers, in hexadecimal. */
export function unwrapKeyInfo(name: string, format: Format, bytes: Bytes, identifiers: string[]): Bytes {
  const [algorithm, key] = sequenceIn(bytes).slice(format === "spki" ? 0 : 1);
  const given = elementsIn(contentOf(algorithm, Tag.Sequence));
  const fits = identifiers.every((hex, i) => given[i]?.tag === Tag.Identifier && toHex(given[i].content) === hex);
  check(fits, "Data", `The key is not one for ${name}`);
  return format === "spki" ? contentOf(key, Tag.BitString).subarray(1) : contentOf(key, Tag.OctetString);
}

/** Puts a key, which `encode` gives, inside "spki" or "pkcs8". */
export function wrapKeyInfo({ type }: Key, format: Format, algorithm: Bytes[], encode: () => Bytes): Bytes {
  check(
    type === (format === "spki" ? "public" : "private"),
    "InvalidAccess",
    `A ${type} key has no format "${format}"`,
  );
  const head = element(Tag.Sequence, ...algorithm);
  if (format === "spki") return element(Tag.Sequence, head, bitString(encode()));
  return element(Tag.Sequence, integer(0n), head, element(Tag.OctetString, encode()));
}
