/** The entries of arrays, collections and binary data. */

import { UNSET } from "../../bytecode/code.ts";
import type { Slot } from "../../heap/cell.ts";
import { Yields } from "../../objects/js/kinds/builtin-iterator.ts";
import { queueOf } from "../../objects/js/kinds/queue.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { storedKeys } from "../../objects/js/model/storage.ts";
import type { Table } from "../builtins/collections/table.ts";
import { type Writer, withRemainder } from "./outline.ts";
import { peekOwn } from "./peek.ts";
import { counted } from "./text.ts";

/** The first indices that the array has: one more than can be shown. */
function firstIndices(writer: Writer, array: JsObject): number[] {
  const { realm } = writer;
  const { elements, shape } = array;
  if (shape.dictionary?.sparse) {
    const indices = storedKeys(array).filter((key) => typeof key === "number");
    realm.meter.charge(4 * indices.length);
    return [
      ...Uint32Array.from(indices)
        .sort()
        .subarray(0, writer.mostItems + 1),
    ];
  }
  const indices: number[] = [];
  const { items, head } = queueOf(array) ?? { items: elements, head: 0 };
  for (let index = 0; head + index < items.length && indices.length <= writer.mostItems; index++) {
    if (head + index in items) indices.push(index);
    else if (index % 64 === 0) realm.meter.charge(16);
  }
  return indices;
}

export function arrayItems(writer: Writer, array: JsObject, length: number): string[] {
  const items: string[] = [];
  let next = 0;
  for (const index of [...firstIndices(writer, array).filter((index) => index < length), length]) {
    if (index > next && items.length < writer.mostItems) {
      items.push(writer.styled(`<${counted(index - next, "empty item")}>`, "undefined"));
      next = index;
    }
    if (index === length || items.length === writer.mostItems) break;
    items.push(writer.nested(peekOwn(writer.realm, array, index)));
    next++;
  }
  return withRemainder(items, length - next);
}

export function listItems(writer: Writer, length: number, at: (index: number) => Slot): string[] {
  const items: string[] = [];
  while (items.length < Math.min(length, writer.mostItems)) items.push(writer.nested(at(items.length)));
  return withRemainder(items, length - items.length);
}

/** The entries from a position on. With `yields`, as an iterator would give them. */
export function tableItems(writer: Writer, table: Table, start = 0, yields?: Yields): string[] {
  const items: string[] = [];
  let left = 0;
  writer.realm.meter.charge(table.keys.length / 8);
  for (let position = start; position < table.keys.length; position++) {
    const key = table.keys[position];
    if (key === UNSET) continue;
    const value = table.isMap ? table.values[position] : key;
    if (items.length === writer.mostItems) left++;
    else if (yields === Yields.Entries) items.push(`[ ${writer.nested(key)}, ${writer.nested(value)} ]`);
    else if (yields === undefined && table.isMap) items.push(`${writer.nested(key)} => ${writer.nested(value)}`);
    else items.push(writer.nested(yields === Yields.Keys ? key : value));
  }
  return withRemainder(items, left);
}

export function bytesItem(writer: Writer, bytes: Uint8Array): string {
  const count = Math.min(bytes.length, writer.mostItems);
  writer.realm.meter.charge(4 * count);
  writer.realm.meter.reserve(32 * count);
  const shown = Array.from(bytes.subarray(0, writer.mostItems), (byte) => byte.toString(16).padStart(2, "0"));
  if (bytes.length > writer.mostItems) shown.push(`... ${counted(bytes.length - writer.mostItems, "more byte")}`);
  return `${writer.styled("[Uint8Contents]", "special")}: <${shown.join(" ")}>`;
}
