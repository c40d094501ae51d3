/** Arranges the entries of an object on one line, in columns, or one to a line, with the same breaks as Node. */

import { widthOf, withoutColours } from "./style.ts";

const MAX_COLUMNS = 15;
const FEWEST_FOR_COLUMNS = 7;
const SEPARATOR = ", ";
/** A line is about this many times as high as a character is wide. */
const LINE_HEIGHT = 2.5;

/** An object's text, before its entries are arranged. */
export interface Parts {
  /** What stands before the opening, such as `[Function: f]`. */
  readonly base: string;
  readonly opening: string;
  readonly closing: string;
  readonly entries: string[];
}

/** Undefined if it does not fit. */
export function onOneLine(
  { base, opening, closing, entries }: Parts,
  indent: number,
  width: number,
): string | undefined {
  let length = indent + opening.length + base.length + 10;
  for (const entry of entries) {
    length += withoutColours(entry).length + SEPARATOR.length;
    if (length > width || entry.includes("\n")) return undefined;
  }
  return base.includes("\n") ? undefined : `${base && `${base} `}${opening} ${entries.join(SEPARATOR)} ${closing}`;
}

export function onManyLines({ base, opening, closing, entries }: Parts, indent: number): string {
  const margin = `\n${" ".repeat(indent)}`;
  return `${base && `${base} `}${opening}${margin}  ${entries.join(`,${margin}  `)}${margin}${closing}`;
}

/** The layout of `compact: true`, in which the first entry shares a line with the opening, and the last with the closing. */
export function packed({ base, opening, closing, entries }: Parts, indent: number, width: number): string {
  const head = base === "" ? opening : `${opening} ${base}`;
  const length = entries.reduce((sum, entry) => sum + withoutColours(entry).length + 1, 0);
  if (length <= width && !base.includes("\n")) return `${head} ${entries.join(SEPARATOR)} ${closing}`;
  const margin = `\n${" ".repeat(indent + 2)}`;
  return `${head}${head.length === 1 ? " " : margin}${entries.join(`,${margin}`)} ${closing}`;
}

/** Puts many short items into rows, aiming at a square block. Gives undefined if they are few, long or uneven. */
export function inColumns(
  items: string[],
  hasNote: boolean,
  room: number,
  mostColumns: number,
  alignsRight: boolean,
): string[] | undefined {
  if (items.length < FEWEST_FOR_COLUMNS) return undefined;
  const cells = hasNote ? items.slice(0, -1) : items;
  const widths = cells.map(widthOf);
  const total = widths.reduce((sum, width) => sum + width + SEPARATOR.length, 0);
  const longest = widths.reduce((most, width) => Math.max(most, width), 0);
  const widest = longest + SEPARATOR.length;
  if (3 * widest >= room || (total / widest <= 5 && longest > 6)) return undefined;
  const typical = Math.max(widest - 3 - Math.sqrt(widest - total / items.length), 1);
  const square = Math.round(Math.sqrt(LINE_HEIGHT * typical * cells.length) / typical);
  const count = Math.min(square, Math.floor(room / widest), mostColumns, MAX_COLUMNS);
  if (count <= 1) return undefined;

  const columns = new Array<number>(count).fill(0);
  widths.forEach((width, i) => {
    columns[i % count] = Math.max(columns[i % count], width);
  });
  const rows: string[] = [];
  for (let start = 0; start < cells.length; start += count) {
    const row = cells.slice(start, start + count).map((cell, column, { length }) => {
      const padding = " ".repeat(columns[column] - widths[start + column]);
      if (column === length - 1) return alignsRight ? padding + cell : cell;
      return alignsRight ? padding + cell + SEPARATOR : cell + SEPARATOR + padding;
    });
    rows.push(row.join(""));
  }
  return hasNote ? [...rows, items[cells.length]] : rows;
}
