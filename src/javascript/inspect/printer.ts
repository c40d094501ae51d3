/** Walks a value and puts its text together. What each kind of object shows is in outlines.ts. */

import { UNSET } from "../../bytecode/code.ts";
import { isBigInt } from "../../heap/bigints.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { type GuestString, isString, makeString } from "../../heap/strings.ts";
import { GuestSymbol } from "../../heap/symbols.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { proxyDataOf } from "../../objects/js/kinds/proxy-data.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Accessor } from "../../objects/js/model/property.ts";
import { toNumber, toText } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { inColumns, onManyLines, onOneLine, type Parts, packed } from "./layout.ts";
import { callCustom, customMethodOf, DEFAULT_OPTIONS, type InspectOptions } from "./options.ts";
import type { Outline, Writer } from "./outline.ts";
import { outlineOf } from "./outlines.ts";
import { behindProxies, hiddenKeysOf, peekOwn, peekText } from "./peek.ts";
import { paint, type Style, widthOf } from "./style.ts";
import { counted, escapeText, isPlainKey, numberText, quote, withSeparators } from "./text.ts";

const DEEPEST_PRINTING = 100;
const LONGEST_PRINTED_KEY = 10_000;
/** Of all the pieces made for one value, so well below the longest string. */
const MAX_PRINTED_CHARACTERS = 2 ** 27;
const STEPS_PER_VALUE = 16;
const SHORTEST_SPLIT_STRING = 17;

/** Of all printers, since a script's own way to print may start another one further up the host's stack. */
let openLevels = 0;

/** Gives the text of the objects that the caller knows better than the printer. */
export type KnownText = (object: JsObject) => string | undefined;

export class Printer implements Writer {
  indent = 0;
  readonly mostItems: number;
  private readonly depth: number;
  private readonly width: number;
  private readonly compact: number | boolean;
  private readonly options: Required<InspectOptions>;
  /** The objects that are open, outermost first. */
  private readonly path: JsObject[] = [];
  private readonly cycles = new Map<JsObject, number>();
  /** Of the object that was opened last. */
  private latestLevel = 0;
  private characters = 0;

  constructor(
    readonly realm: Realm,
    options: InspectOptions,
    private readonly knownText?: KnownText,
  ) {
    this.options = { ...DEFAULT_OPTIONS, ...options };
    this.depth = this.options.depth;
    this.mostItems = this.options.maxArrayLength;
    this.width = options.unbroken ? Infinity : this.options.breakLength;
    this.compact = options.unbroken ? Infinity : this.options.compact;
  }

  styled(text: string, style: Style): string {
    return this.options.colors ? paint(text, style) : text;
  }

  value(value: Slot): string {
    this.realm.meter.charge(STEPS_PER_VALUE);
    return this.paidFor(value instanceof JsObject ? this.object(value) : this.primitive(value));
  }

  nested(value: Slot, step = 2): string {
    this.indent += step;
    const text = this.value(value);
    this.indent -= step;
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
    if (typeof value === "number") return this.styled(this.digits(numberText(value)), "number");
    if (typeof value === "boolean") return this.styled(`${value}`, "number");
    if (isBigInt(value)) return this.styled(`${this.digits(toText(this.realm, value))}n`, "number");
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

  private digits(text: string): string {
    return this.options.numericSeparator ? withSeparators(text) : text;
  }

  private shortened(text: GuestString, longest = LONGEST_PRINTED_KEY): string {
    const end = Math.min(text.length, longest);
    return typeof text === "string" ? text.slice(0, end) : text.slice(this.realm.meter, 0, end);
  }

  private symbol({ description = "" }: GuestSymbol): string {
    return `Symbol(${this.shortened(description)})`;
  }

  private string(value: GuestString): string {
    const { maxStringLength } = this.options;
    // Escapes and line breaks make the text longer, before `paidFor` sees it.
    if (Math.min(value.length, maxStringLength) > LONGEST_PRINTED_KEY) this.reserveQuoted(value);
    const text = this.shortened(value, maxStringLength);
    const isSplit =
      this.compact !== true && text.length >= SHORTEST_SPLIT_STRING && text.length > this.width - this.indent - 4;
    const lines = (isSplit ? text.split(/(?<=\n)/) : [text]).map((line) => this.styled(quote(line), "string"));
    const rest = value.length > text.length ? `... ${counted(value.length - text.length, "more character")}` : "";
    return lines.join(` +\n${" ".repeat(this.indent + 2)}`) + rest;
  }

  private reserveQuoted({ length }: GuestString): void {
    const most = Math.min(length, this.options.maxStringLength) * (8 + this.indent);
    if (most > MAX_PRINTED_CHARACTERS) throw this.realm.rangeError(messages.invalidStringLength());
    this.realm.meter.charge(length);
    this.realm.meter.reserveText(most);
  }

  private key(key: Key): string {
    if (typeof key === "object") return `[${this.styled(escapeText(this.symbol(key)), "string")}]`;
    if (key === "__proto__") return "['__proto__']";
    const text = this.shortened(`${key}`);
    return isPlainKey(text) ? text : this.styled(quote(text), "string");
  }

  private object(given: JsObject): string {
    const proxy = proxyDataOf(given);
    if (this.options.showProxy && proxy?.target !== undefined) return this.proxy(given, [proxy.target, proxy.handler]);
    const object = behindProxies(this.realm, given);
    if (proxyDataOf(object) !== undefined) return this.styled("<Revoked Proxy>", "special");
    const known = this.knownText?.(object);
    if (known !== undefined) return this.substitute(makeString(this.realm.meter, known));
    const method = this.options.customInspect ? customMethodOf(this.realm, object) : undefined;
    if (method !== undefined) {
      const shown = callCustom(this.realm, method, given, this.options, this.depth - this.path.length);
      if (shown !== given) return this.substitute(shown);
    }
    if (this.path.includes(object)) {
      if (!this.cycles.has(object)) this.cycles.set(object, this.cycles.size + 1);
      return this.styled(`[Circular *${this.cycles.get(object)}]`, "special");
    }
    return this.opened(object, outlineOf(this, object));
  }

  private proxy(proxy: JsObject, parts: Value[]): string {
    const items = () => parts.map((part) => this.nested(part));
    return this.opened(proxy, { label: "Proxy [Array]", base: "", opening: "Proxy [", closing: "]", items, keys: [] });
  }

  /** What an object's own method gave in its place. */
  private substitute(shown: Value): string {
    if (!isString(shown)) return this.deeper(() => this.value(shown));
    const lines = toText(this.realm, shown).split("\n");
    this.realm.meter.charge(lines.length);
    const length = shown.length + lines.length * this.indent;
    if (length > MAX_PRINTED_CHARACTERS) throw this.realm.rangeError(messages.invalidStringLength());
    this.realm.meter.reserveText(length);
    return lines.join(`\n${" ".repeat(this.indent)}`);
  }

  private deeper<T>(work: () => T): T {
    if (openLevels > 2 * DEEPEST_PRINTING) throw this.realm.rangeError(messages.tooDeep());
    openLevels++;
    try {
      return work();
    } finally {
      openLevels--;
    }
  }

  private opened(object: JsObject, outline: Outline): string {
    const { base, style, opening, closing, keys, items } = outline;
    const hiddenKeys = this.options.showHidden ? hiddenKeysOf(this.realm, object) : (outline.hiddenKeys ?? []);
    if (keys.length + hiddenKeys.length === 0 && items === undefined) {
      return style === undefined ? base || opening + closing : this.styled(base, style);
    }
    const level = this.path.length;
    if (level > Math.min(this.depth, DEEPEST_PRINTING)) return this.styled(outline.label, "special");

    this.path.push(object);
    this.latestLevel = level;
    const entries = this.deeper(() => this.entries(object, outline, hiddenKeys));
    this.path.pop();
    const cycle = this.cycles.get(object);
    const reference = cycle === undefined ? "" : this.styled(`<ref *${cycle}>`, "special");
    const parts = { base: [reference, base].filter(Boolean).join(" "), opening, closing, entries };
    return this.arranged(parts, outline, level);
  }

  private entries(object: JsObject, { items, keys, startsWithNumbers }: Outline, hiddenKeys: Key[]): string[] {
    const isList = startsWithNumbers !== undefined;
    const first = items?.() ?? [];
    const hiddenName = (key: Key): string => (typeof key === "object" ? this.key(key) : `[${escapeText(`${key}`)}]`);
    const properties = [
      ...hiddenKeys.map((key) => [key, hiddenName(key)] as const),
      ...keys.map((key) => [key, this.key(key)] as const),
    ];
    // An error's cause comes last, and an array's length first.
    if (!this.options.showHidden) properties.push(...properties.splice(0, hiddenKeys.length));
    const rest = properties.map(([key, name]) => `${this.paidFor(name)}:${this.property(object, key, isList)}`);
    return isList ? first.concat(this.sorted(rest)) : this.sorted(first.concat(rest));
  }

  private sorted(entries: string[]): string[] {
    const { realm } = this;
    const { sorted } = this.options;
    if (sorted === false) return entries;
    realm.meter.charge(entries.length * Math.log2(entries.length + 1));
    if (sorted === true) return entries.sort();
    realm.runtime.journal.forgo();
    const order = (...pair: string[]): Value =>
      realm.runtime.call(
        sorted,
        undefined,
        pair.map((text) => makeString(realm.meter, text)),
      );
    return entries.sort((left, right) => toNumber(realm, order(left, right)));
  }

  /** What follows the colon. */
  private property(object: JsObject, key: Key, isList: boolean): string {
    const content = peekOwn(this.realm, object, key);
    if (content instanceof Accessor && this.runsGetter(content)) return ` ${this.gotten(object, content)}`;
    if (this.compact !== true || isList) return ` ${this.nested(content)}`;
    const text = this.nested(content, 3);
    return (widthOf(text) > this.width ? `\n${" ".repeat(this.indent + 3)}` : " ") + text;
  }

  private runsGetter({ getter, setter }: Accessor): boolean {
    const { getters } = this.options;
    return getter !== undefined && (getters === true || getters === (setter === undefined ? "get" : "set"));
  }

  private gotten(object: JsObject, { getter, setter }: Accessor): string {
    const label = setter === undefined ? "[Getter" : "[Getter/Setter";
    const around = (text: string): string =>
      `${this.styled(`${label}:`, "special")} ${text}${this.styled("]", "special")}`;
    let value: Value;
    this.realm.runtime.journal.forgo();
    try {
      value = this.realm.runtime.call(getter, object, []);
    } catch (error) {
      if (!(error instanceof Thrown)) throw error;
      const message = error.value instanceof JsObject ? peekText(this.realm, error.value, "message") : "undefined";
      return around(`<Inspection threw (${message})>`);
    }
    const text = this.nested(value);
    return value instanceof JsObject ? `${this.styled(`${label}]`, "special")} ${text}` : around(text);
  }

  private arranged(parts: Parts, { startsWithNumbers }: Outline, level: number): string {
    const { compact, indent, width } = this;
    const { entries } = parts;
    if (compact === true) return packed(parts, indent, width);
    if (compact === false || !(compact >= 1)) return onManyLines(parts, indent);
    const hasNote = entries.length > this.mostItems;
    const rows =
      startsWithNumbers === undefined || this.options.unbroken
        ? undefined
        : inColumns(entries, hasNote, width - indent, 4 * compact, startsWithNumbers(entries.length));
    if (rows !== undefined) return onManyLines({ ...parts, entries: rows }, indent);
    const isShallow = this.latestLevel - level < compact;
    return (isShallow ? onOneLine(parts, indent, width) : undefined) ?? onManyLines(parts, indent);
  }
}
