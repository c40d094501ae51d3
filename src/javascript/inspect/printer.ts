/** Walks a value and puts its text together. What each kind of object shows is in outlines.ts. */

import { UNSET } from "../../bytecode/code.ts";
import { isBigInt } from "../../heap/bigints.ts";
import type { Slot } from "../../heap/cell.ts";
import { type GuestString, isString } from "../../heap/strings.ts";
import { GuestSymbol } from "../../heap/symbols.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { proxyDataOf } from "../../objects/js/kinds/proxy-data.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Accessor } from "../../objects/js/model/property.ts";
import { toText } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { inColumns, LINE_WIDTH, onManyLines, onOneLine, type Parts } from "./layout.ts";
import type { Outline, Writer } from "./outline.ts";
import { outlineOf } from "./outlines.ts";
import { behindProxies, peekOwn } from "./peek.ts";
import { paint, type Style } from "./style.ts";
import { counted, escapeText, isPlainKey, numberText, quote } from "./text.ts";

export interface InspectOptions {
  /** How many levels below the value are opened. By default 2, and never more than DEEPEST_PRINTING. */
  readonly depth?: number;
  readonly colors?: boolean;
  /** Keeps what can be on one line there, however long it gets. */
  readonly unbroken?: boolean;
  readonly mostItems?: number;
}

const DEEPEST_PRINTING = 100;
const MAX_ITEMS = 100;
const LONGEST_PRINTED_STRING = 10_000;
/** Of all the pieces made for one value, so well below the longest string. */
const MAX_PRINTED_CHARACTERS = 2 ** 27;
const STEPS_PER_VALUE = 16;
/** An object with this many levels open below it is never put on one line. */
const MAX_LEVELS_ON_A_LINE = 3;
const SHORTEST_SPLIT_STRING = 17;

export class Printer implements Writer {
  indent = 0;
  readonly mostItems: number;
  private readonly depth: number;
  private readonly width: number;
  /** The objects that are open, outermost first. */
  private readonly path: JsObject[] = [];
  private readonly cycles = new Map<JsObject, number>();
  /** Of the object that was opened last. */
  private latestLevel = 0;
  private characters = 0;

  constructor(
    readonly realm: Realm,
    private readonly options: InspectOptions,
  ) {
    this.depth = Math.min(options.depth ?? 2, DEEPEST_PRINTING);
    this.mostItems = options.mostItems ?? MAX_ITEMS;
    this.width = options.unbroken ? Infinity : LINE_WIDTH;
  }

  styled(text: string, style: Style): string {
    return this.options.colors ? paint(text, style) : text;
  }

  value(value: Slot): string {
    this.realm.meter.charge(STEPS_PER_VALUE);
    return this.paidFor(value instanceof JsObject ? this.object(value) : this.primitive(value));
  }

  nested(value: Slot): string {
    this.indent += 2;
    const text = this.value(value);
    this.indent -= 2;
    return text;
  }

  private paidFor(text: string): string {
    this.characters += text.length;
    if (this.characters > MAX_PRINTED_CHARACTERS) throw this.realm.rangeError(messages.invalidStringLength());
    this.realm.meter.reserveText(text.length);
    this.realm.meter.charge(text.length / 4);
    return text;
  }

  private primitive(value: Slot): string {
    if (isString(value)) return this.string(value);
    if (typeof value === "number") return this.styled(numberText(value), "number");
    if (typeof value === "boolean") return this.styled(`${value}`, "number");
    if (isBigInt(value)) return this.styled(`${toText(this.realm, value)}n`, "number");
    if (value === undefined || value === null) return this.styled(`${value}`, value === null ? "null" : "undefined");
    if (value instanceof GuestSymbol) return this.styled(this.symbol(value), "string");
    if (value instanceof Accessor && (value.getter ?? value.setter) !== undefined) {
      return this.styled(
        `[${[value.getter && "Getter", value.setter && "Setter"].filter(Boolean).join("/")}]`,
        "special",
      );
    }
    if (value instanceof Accessor) return this.primitive(undefined);
    return this.styled(value === UNSET ? "<uninitialized>" : `[${describe(value)}]`, "special");
  }

  private shortened(text: GuestString): string {
    const end = Math.min(text.length, LONGEST_PRINTED_STRING);
    return typeof text === "string" ? text.slice(0, end) : text.slice(this.realm.meter, 0, end);
  }

  private symbol({ description = "" }: GuestSymbol): string {
    return `Symbol(${this.shortened(description)})`;
  }

  private string(value: GuestString): string {
    const text = this.shortened(value);
    const isSplit = text.length >= SHORTEST_SPLIT_STRING && text.length > this.width - this.indent - 4;
    const lines = (isSplit ? text.split(/(?<=\n)/) : [text]).map((line) => this.styled(quote(line), "string"));
    const rest = value.length > text.length ? `... ${counted(value.length - text.length, "more character")}` : "";
    return lines.join(` +\n${" ".repeat(this.indent + 2)}`) + rest;
  }

  private key(key: Key): string {
    if (typeof key === "object") return `[${this.styled(escapeText(this.symbol(key)), "string")}]`;
    if (key === "__proto__") return "['__proto__']";
    const text = this.shortened(`${key}`);
    return isPlainKey(text) ? text : this.styled(quote(text), "string");
  }

  private object(given: JsObject): string {
    const object = behindProxies(this.realm, given);
    if (proxyDataOf(object) !== undefined) return this.styled("<Revoked Proxy>", "special");
    if (this.path.includes(object)) {
      if (!this.cycles.has(object)) this.cycles.set(object, this.cycles.size + 1);
      return this.styled(`[Circular *${this.cycles.get(object)}]`, "special");
    }
    const outline = outlineOf(this, object);
    const { base, style, opening, closing, keys, hiddenKeys = [], items } = outline;
    if (keys.length + hiddenKeys.length === 0 && items === undefined) {
      return style === undefined ? base || opening + closing : this.styled(base, style);
    }
    const level = this.path.length;
    if (level > this.depth) return this.styled(outline.label, "special");

    this.path.push(object);
    this.latestLevel = level;
    const entries = items?.() ?? [];
    for (const key of keys)
      entries.push(`${this.paidFor(this.key(key))}: ${this.nested(peekOwn(this.realm, object, key))}`);
    for (const key of hiddenKeys) entries.push(`[${key}]: ${this.nested(peekOwn(this.realm, object, key))}`);
    this.path.pop();
    const cycle = this.cycles.get(object);
    const reference = cycle === undefined ? "" : this.styled(`<ref *${cycle}>`, "special");
    const parts = { base: [reference, base].filter(Boolean).join(" "), opening, closing, entries };
    return this.arranged(parts, outline, level);
  }

  private arranged(parts: Parts, { startsWithNumbers }: Outline, level: number): string {
    const { entries } = parts;
    const rows =
      startsWithNumbers === undefined || this.options.unbroken
        ? undefined
        : inColumns(entries, entries.length > this.mostItems, this.indent, startsWithNumbers(entries.length));
    if (rows !== undefined) return onManyLines({ ...parts, entries: rows }, this.indent);
    const isShallow = this.latestLevel - level < MAX_LEVELS_ON_A_LINE || this.options.unbroken;
    return (isShallow ? onOneLine(parts, this.indent, this.width) : undefined) ?? onManyLines(parts, this.indent);
  }
}
