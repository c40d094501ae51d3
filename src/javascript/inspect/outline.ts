import type { Slot } from "../../heap/cell.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Style } from "./style.ts";
import { counted } from "./text.ts";

/** What an object shows, before anything inside it has been looked at. */
export interface Outline {
  /** All that is shown of it below the depth limit, such as `[Map]`. */
  readonly label: string;
  /** If there is a base, the braces appear only around entries. */
  readonly base: string;
  /** Of a base that stands alone. */
  readonly style?: Style;
  readonly opening: string;
  readonly closing: string;
  /** Gives the entries that come before the properties. Undefined if there are none. */
  readonly items?: (() => string[]) | undefined;
  readonly keys: Key[];
  /** Properties that are not enumerable, but worth showing. */
  readonly hiddenKeys?: string[];
  /** Set for a list, whose entries may stand in columns: whether the first so many elements are all numbers. */
  readonly startsWithNumbers?: (count: number) => boolean;
}

/** What an outline needs of the printer. */
export interface Writer {
  readonly realm: Realm;
  readonly indent: number;
  /** The elements, entries or bytes that one object shows. */
  readonly mostItems: number;
  styled(text: string, style: Style): string;
  value(value: Slot): string;
  /** A value that is one level further in. */
  nested(value: Slot): string;
}

/** Adds a note of how many were left out. */
export const withRemainder = (items: string[], left: number): string[] =>
  left > 0 ? [...items, `... ${counted(left, "more item")}`] : items;
