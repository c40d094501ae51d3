/** The text of `console.table`. */

import { UNSET } from "../../../bytecode/code.ts";
import type { Slot, Value } from "../../../heap/cell.ts";
import { MAX_STRING } from "../../../heap/strings.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { isArrayObject } from "../../../objects/js/kinds/array.ts";
import type { Key } from "../../../objects/js/model/keys.ts";
import { isObject, type JsObject } from "../../../objects/js/model/object.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { inspect } from "../../inspect/index.ts";
import { behindProxies, peekOwn, shownKeys } from "../../inspect/peek.ts";
import { widthOf } from "../../inspect/style.ts";
import { typedArrayOf } from "../binary/view.ts";
import { type Table, tableOf } from "../collections/table.ts";

const MAX_KEYS_IN_A_CELL = 2;
const MAX_ITEMS_IN_A_CELL = 3;

interface Column {
  readonly heading: string;
  /** By row. */
  readonly cells: Map<number, string>;
}

const columnOf = (heading: string, texts: string[] = []): Column => ({ heading, cells: new Map(texts.entries()) });

function keysOf(realm: Realm, object: JsObject): Key[] {
  const length = typedArrayOf(object)?.length ?? 0;
  realm.meter.reserve(8 * length);
  const named = shownKeys(realm, object, true).filter((key) => typeof key !== "object");
  return Array.from({ length }, (_, index): Key => index).concat(named);
}

function cellText(realm: Realm, value: Slot): string {
  const isLarge = isObject(value) && !isArrayObject(value) && keysOf(realm, value).length > MAX_KEYS_IN_A_CELL;
  return inspect(realm, value as Value, {
    depth: isLarge ? -1 : 0,
    unbroken: true,
    maxArrayLength: MAX_ITEMS_IN_A_CELL,
    customInspect: true,
  });
}

function collectionColumns(realm: Realm, { keys, values, isMap }: Table): Column[] {
  const texts = (slots: Slot[]) => slots.filter((_, i) => keys[i] !== UNSET).map((slot) => cellText(realm, slot));
  const first = texts(keys);
  const index = columnOf("(iteration index)", Object.keys(first));
  return isMap
    ? [index, columnOf("Key", first), columnOf("Values", texts(values))]
    : [index, columnOf("Values", first)];
}

function objectColumns(realm: Realm, data: JsObject, wanted: Key[] | undefined): Column[] {
  const rows = keysOf(realm, data);
  const byKey = new Map(wanted?.map((key) => [key, columnOf(`${key as string}`)]));
  const values = columnOf("Values");
  rows.forEach((rowKey, row) => {
    const item = peekOwn(realm, data, rowKey);
    if (!isObject(item)) {
      values.cells.set(row, cellText(realm, item));
      return;
    }
    const object = behindProxies(realm, item);
    for (const key of wanted ?? keysOf(realm, object)) {
      const value = peekOwn(realm, object, key);
      const column = byKey.get(key) ?? columnOf(`${key as string}`);
      byKey.set(key, column);
      realm.meter.charge(1);
      if (value !== UNSET) column.cells.set(row, cellText(realm, value));
    }
  });
  // As in an object, indices come first.
  const rank = (key: Key): number => (typeof key === "number" ? key : 2 ** 32);
  const columns = [...byKey].sort(([left], [right]) => rank(left) - rank(right)).map(([, column]) => column);
  return [columnOf("(index)", rows.map(String)), ...columns, ...(values.cells.size > 0 ? [values] : [])];
}

function draw(realm: Realm, columns: Column[]): string {
  const rowCount = columns[0].cells.size;
  const widths = columns.map(({ heading, cells }) => {
    realm.meter.charge(heading.length);
    return [...cells.values()].reduce((most, cell) => Math.max(most, widthOf(cell)), widthOf(heading));
  });
  const size = (rowCount + 4) * widths.reduce((sum, width) => sum + width + 3, 2);
  if (size > MAX_STRING / 4) throw realm.rangeError(messages.invalidStringLength());
  realm.meter.reserveText(2 * size);
  realm.meter.charge(size);
  const rule = (left: string, middle: string, right: string): string =>
    left + widths.map((width) => "─".repeat(width + 2)).join(middle) + right;
  const line = (cells: string[]): string =>
    `│ ${cells.map((cell, i) => cell + " ".repeat(widths[i] - widthOf(cell))).join(" │ ")} │`;
  const body = Array.from({ length: rowCount }, (_, row) => line(columns.map(({ cells }) => cells.get(row) ?? "")));
  const head = line(columns.map(({ heading }) => heading));
  return [rule("┌", "┬", "┐"), head, rule("├", "┼", "┤")].concat(body, rule("└", "┴", "┘")).join("\n");
}

/** `wanted` chooses the columns. */
export function tableText(realm: Realm, given: JsObject, wanted: Key[] | undefined): string {
  const data = behindProxies(realm, given);
  const table = tableOf(data);
  return draw(realm, table === undefined ? objectColumns(realm, data, wanted) : collectionColumns(realm, table));
}
