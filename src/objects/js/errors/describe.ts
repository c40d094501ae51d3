import { LargeBigInt } from "../../../heap/bigints.ts";
import type { Slot } from "../../../heap/cell.ts";
import { type GuestString, isString } from "../../../heap/strings.ts";
import { GuestSymbol, SymbolKind } from "../../../heap/symbols.ts";
import { isArrayObject } from "../kinds/array.ts";
import type { Key } from "../model/keys.ts";
import { JsObject } from "../model/object.ts";
import { ownContent } from "../model/storage.ts";

const LONGEST_QUOTE = 80;
/** No meter is at hand to pay for reading more of a rope. */
const LONGEST_QUOTED_ROPE = 4096;
const MAX_ROPE_HOPS = 256;

/** The start of a text, for a message. */
export function clip(text: GuestString): string {
  if (typeof text === "string") return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  let first = text;
  for (let hops = 0; hops < MAX_ROPE_HOPS && first.right !== "" && typeof first.left !== "string"; hops++) {
    first = first.left;
  }
  const { flat, length } = first.base ?? first;
  return flat !== "" || length <= LONGEST_QUOTED_ROPE ? clip(first.peek()) : "…";
}

export function describeKey(key: Key): string {
  if (typeof key !== "object") return clip(`${key}`);
  const description = clip(key.description ?? "");
  return key.kind === SymbolKind.Private ? description : `Symbol(${description})`;
}

export function nameOf(value: Slot): string {
  const name = value instanceof JsObject ? ownContent(value, "name") : undefined;
  return isString(name) ? clip(name) : "";
}

/** A short phrase for a message. It runs no guest code. */
export function describe(value: Slot): string {
  if (isString(value)) return JSON.stringify(clip(value));
  if (typeof value === "bigint") return `${value}n`;
  if (value instanceof LargeBigInt) return "a large BigInt";
  if (value instanceof GuestSymbol) return describeKey(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (!(value instanceof JsObject)) return "a value of another language";
  const { behaviour, prototype } = value.shape;
  if (behaviour.callable) return `function ${nameOf(value) || "(anonymous)"}`;
  if (isArrayObject(value as Slot)) return "[object Array]";
  return `#<${(prototype && nameOf(ownContent(prototype, "constructor"))) || "Object"}>`;
}
