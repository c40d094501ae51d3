/** The window form of a list. Nothing here throws. */

import type { Value } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";
import { arrayBytes, blankItems, copyInto, LIST_BYTES, List, SMALL_CELL_BYTES, Store, storeOf } from "./list.ts";

/** A shorter window is copied whenever that helps. */
export const SHORT_WINDOW = 32;

export function narrow(meter: Meter, window: List, from: number, to: number): List {
  meter.allocate(LIST_BYTES);
  return new List(window.items, window.start + from, to - from, window.store ?? storeOf(meter, window));
}

/** A slot that already holds the value serves too: code often puts back the element that it has just taken off. */
function claim(items: Value[], index: number, value: Value): boolean {
  const present = items[index];
  if (present !== undefined) return Object.is(present, value);
  items[index] = value;
  return true;
}

export function claimBefore(meter: Meter, value: Value, window: List): List | undefined {
  const { items, start } = window;
  if (start <= 0 || !claim(items, start - 1, value)) return undefined;
  meter.allocate(LIST_BYTES);
  return new List(items, start - 1, window.length + 1, window.store);
}

export function claimAfter(meter: Meter, window: List, value: Value): List | undefined {
  const { items, start, length } = window;
  if (start < 0 || start + length === items.length || !claim(items, start + length, value)) return undefined;
  meter.allocate(LIST_BYTES);
  return new List(items, start, length + 1, window.store);
}

/** A window on a new array of free slots. */
function spacious(meter: Meter, before: number, length: number, after: number): List {
  const capacity = before + length + after;
  // A long array has been reserved.
  if (length <= SHORT_WINDOW) meter.allocate(LIST_BYTES + SMALL_CELL_BYTES + arrayBytes(capacity));
  const items = blankItems(capacity);
  return new List(items, before, length, new Store(items, false));
}

/** Copies a window, leaving `room` on the growing side. The other side keeps its distance from the array's end. */
export function growBefore(meter: Meter, value: Value, window: List, room: number): List {
  const { items, start, length } = window;
  const grown = spacious(meter, room, length + 1, Math.min(items.length - start - length, length));
  grown.items[room] = value;
  copyInto(grown.items, room + 1, window);
  return grown;
}

export function growAfter(meter: Meter, window: List, value: Value, room: number): List {
  const { start, length } = window;
  const grown = spacious(meter, Math.min(start, length), length + 1, room);
  copyInto(grown.items, grown.start, window);
  grown.items[grown.start + length] = value;
  return grown;
}
