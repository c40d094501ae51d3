/**
 * Reads JSON straight into guest values, where host-parser.ts cannot: a long text, a wrong one, or for a reviver that
 * wants the source. Open arrays and objects wait on a list, so depth costs only memory. It can stop between any two
 * values, and inside a string that is one.
 */

import { Bytes, blank, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { lengthOf, sliceOf, unitOf } from "../../../heap/host-strings.ts";
import type { Meter } from "../../../heap/meter.ts";
import { type GuestString, makeSlice, ownTextOf, textOf } from "../../../heap/strings.ts";
import type { Thrown } from "../../../objects/js/errors/errors.ts";
import { textMessages } from "../../../objects/js/errors/messages/text.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import { invokeGuest } from "../../../objects/js/kinds/ordinary.ts";
import { defineTemplate, instantiate, makeObject } from "../../../objects/js/model/create.ts";
import { type Key, keyOfText } from "../../../objects/js/model/keys.ts";
import { addSlot } from "../../../objects/js/model/layout.ts";
import { JsObject, NO_ELEMENTS, OBJECT_BYTES } from "../../../objects/js/model/object.ts";
import type { Shape } from "../../../objects/js/model/shape.ts";
import { defineData } from "../../../objects/js/operations/access.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";
import { usesCommonJs } from "../../../runtime/libraries/modules.ts";
import { addPart } from "../string/parts.ts";
import { TextBuilder } from "../string/text-builder.ts";
import { v8Message } from "./v8-wording.ts";

const enum Char {
  Space = 0x20,
  Quote = 0x22,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  E = 0x65,
  F = 0x66,
  N = 0x6e,
  T = 0x74,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
  End = -1,
}

const ESCAPED = '"\\/bfnrt';
const UNESCAPED = '"\\/\b\f\n\r\t';
/** Integers of so many digits are exact. */
const EXACT_DIGITS = 15;
export const STEPS_PER_VALUE = 2;
export const CHARACTERS_PER_STEP = 8;
/** A scan of one long token is paid for at every position that is a multiple of this. */
const SCAN_MASK = 0xffff;
/** Of a string's characters, no more are read at a time. */
const STRING_PIECE = 2 ** 16;
const KNOWN_STEPS = 128;

/** The holder of the whole value, for a reviver or a replacer. */
export const wrapper = defineTemplate("Object.prototype", [""]);

const isDigit = (unit: number): boolean => unit >= Char.Zero && unit <= Char.Nine;

/** An array or object that is being read. */
class Open implements Cell {
  mark = 0;
  key: Key = "";
  /** The shape that the object will have with `key`, if that is known already. */
  nextShape: Shape | undefined = undefined;
  /** Where to note the shape once it is known. */
  bucket = -1;

  constructor(
    readonly outer: Open | undefined,
    readonly object: JsObject | undefined,
    readonly elements: Value[],
    /** The records of the members so far, by key. */
    readonly records: JsObject | undefined,
  ) {}

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (7 + this.elements.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.outer, this.object, this.records, this.key, this.nextShape]);
    if (this.object === undefined) tracer.values(this.elements);
  }
}
registerCell(
  "JsonOpen",
  Open,
  () => new Open(undefined, undefined, [], undefined),
  () => ({
    outer: field.optional(field.cell(Open)),
    object: field.optional(field.cell(JsObject)),
    elements: field.values,
    records: field.optional(field.cell(JsObject)),
    key: field.converted(field.value, ({ key, nextShape }: Open) => nextShape?.table.keys[nextShape.count - 1] ?? key),
  }),
);

/** A native must return the result at once. */
export const revive = (realm: Realm, value: Value, reviver: Value, record?: JsObject): Value =>
  reviver === undefined
    ? value
    : invokeGuest(realm, "jsonRevive", undefined, [instantiate(realm, wrapper, undefined, value), "", reviver, record]);

export class JsonParser implements Task {
  mark = 0;
  private at = 0;
  private paidTo = 0;
  private innermost: Open | undefined = undefined;
  /** The innermost array or object has had its closing character. */
  private isClosed = false;
  /** A string that has been read in part, and where it starts. */
  private string: TextBuilder | undefined = undefined;
  private stringStart = 0;

  // Set by `resume`.
  private realm: Realm = blank;
  private meter: Meter = blank;
  private text = "";
  private length = 0;
  /** By a hash of the key: shapes that objects have gone on to. A key that is found here need not be cut out. */
  private knownSteps: (Shape | undefined)[] | undefined = undefined;

  /** A record is an array of a value, and its source text or its members' records. The reviver gets them. */
  constructor(
    private source: GuestString,
    private reviver: Value,
    private keepsRecords: boolean,
  ) {}

  resume(realm: Realm): Value {
    const { meter } = realm;
    const { keepsRecords } = this;
    this.realm = realm;
    this.meter = meter;
    this.text = textOf(meter, this.source);
    this.length = lengthOf(this.text);
    this.knownSteps = keepsRecords ? undefined : new Array(KNOWN_STEPS);
    do {
      let open = this.innermost;
      let start = this.stringStart;
      let value: Value;
      let detail: Value;
      if (this.isClosed && open !== undefined) {
        value = open.object ?? makeArray(realm, open.elements);
        detail = open.records;
        this.innermost = open = open.outer;
      } else {
        if (this.string === undefined) {
          const unit = this.peek();
          start = this.at;
          this.pay(STEPS_PER_VALUE);
          value = unit === Char.OpenBrace || unit === Char.OpenBracket ? this.open(unit) : this.readPrimitive(unit);
        } else value = this.readMoreOf(this.string);
        if (value === undefined) continue;
        if (keepsRecords) detail = makeSlice(meter, sliceOf(this.text, start, this.at));
      }
      const record = keepsRecords ? makeArray(realm, [value, detail]) : undefined;
      if (open === undefined) return this.finish(value, record);
      this.isClosed = !this.addMember(open, value, record);
    } while (!meter.shouldYield());
    return realm.runtime.suspend(realm, this);
  }

  private open(unit: number): undefined {
    const { realm } = this;
    const object = unit === Char.OpenBrace ? new JsObject(realm.objectShape, NO_ELEMENTS) : undefined;
    const records = this.keepsRecords ? makeObject(realm, null) : undefined;
    const open = new Open(this.innermost, object, object === undefined ? [] : NO_ELEMENTS, records);
    this.meter.allocate(2 * OBJECT_BYTES);
    this.innermost = open;
    this.at++;
    // Each closing character comes two after its opening one.
    this.isClosed = this.peek() === unit + 2;
    if (this.isClosed) this.at++;
    else if (object !== undefined) this.readKey(open, object.shape);
  }

  /** True if another member follows, and false if the end has been read. */
  private addMember(open: Open, value: Value, record: JsObject | undefined): boolean {
    const { realm } = this;
    const { object, elements, nextShape } = open;
    if (open.records !== undefined) defineData(realm, open.records, object ? open.key : elements.length, record);
    if (object === undefined) addPart(realm, elements, value);
    else if (nextShape !== undefined) addSlot(this.meter, object, nextShape, value);
    else {
      const before = object.shape;
      defineData(realm, object, open.key, value);
      if (open.bucket >= 0 && object.shape.parent === before) (this.knownSteps as Shape[])[open.bucket] = object.shape;
    }
    const unit = this.peek();
    if (unit !== Char.Comma && unit !== (object === undefined ? Char.CloseBracket : Char.CloseBrace)) {
      throw this.unexpected(object === undefined ? "',' or ']'" : "',' or '}'");
    }
    this.at++;
    if (unit === Char.Comma && object !== undefined) this.readKey(open, object.shape);
    return unit === Char.Comma;
  }

  private finish(value: Value, record: JsObject | undefined): Value {
    if (this.peek() !== Char.End) throw this.unexpected("the end");
    this.pay(0);
    return revive(this.realm, value, this.reviver, record);
  }

  private pay(steps: number): void {
    const extra = ((this.at - this.paidTo) / CHARACTERS_PER_STEP) | 0;
    this.paidTo += extra * CHARACTERS_PER_STEP;
    this.meter.charge(steps + extra);
  }

  /** Looks at the clock now and then during a long token. */
  private unitAt(at: number): number {
    if ((at & SCAN_MASK) === SCAN_MASK) this.meter.checkClock();
    return at < this.length ? unitOf(this.text, at) : Char.End;
  }

  /** Skips space, and gives the next code unit. */
  private peek(): number {
    for (; ; this.at++) {
      const unit = this.unitAt(this.at);
      if (unit > Char.Space || (unit !== Char.Space && unit !== 0x0a && unit !== 0x0d && unit !== 0x09)) return unit;
    }
  }

  private readKey(open: Open, shape: Shape): void {
    if (this.peek() !== Char.Quote) throw this.unexpected("a property name in double quotes");
    const { text, knownSteps } = this;
    const start = this.at + 1;
    const end = this.plainEnd(start);
    open.nextShape = undefined;
    open.bucket = -1;
    if (this.unitAt(end) !== Char.Quote) {
      let key = this.readLongString(start);
      while (key === undefined) key = this.readMoreOf(this.string as TextBuilder);
      open.key = keyOfText(ownTextOf(this.meter, key));
    } else {
      this.at = end + 1;
      if (knownSteps !== undefined) {
        const hash = 31 * unitOf(text, start) + 7 * unitOf(text, end - 1) + 13 * (end - start) + shape.count;
        open.bucket = hash % KNOWN_STEPS;
        const known = knownSteps[open.bucket];
        if (known?.parent === shape && this.spells(known.table.keys[shape.count] as string, start, end)) {
          open.nextShape = known;
        }
      }
      if (open.nextShape === undefined) open.key = keyOfText(sliceOf(text, start, end));
    }
    if (this.peek() !== Char.Colon) throw this.unexpected("':'");
    this.at++;
  }

  private spells(word: string, start: number, end: number): boolean {
    if (lengthOf(word) !== end - start) return false;
    for (let i = 0; i < lengthOf(word); i++) if (unitOf(word, i) !== this.unitAt(start + i)) return false;
    return true;
  }

  /** Undefined if it is a string that has not been read to its end. */
  private readPrimitive(unit: number): Value {
    if (unit === Char.Quote) {
      const start = this.at + 1;
      const end = this.plainEnd(start);
      if (this.unitAt(end) !== Char.Quote) return this.readLongString(start);
      this.at = end + 1;
      return makeSlice(this.meter, sliceOf(this.text, start, end));
    }
    if (unit === Char.Minus || isDigit(unit)) return this.readNumber();
    const word = unit === Char.T ? "true" : unit === Char.F ? "false" : "null";
    if (!this.spells(word, this.at, this.at + lengthOf(word))) throw this.unexpected("a value");
    this.at += lengthOf(word);
    return unit === Char.N ? null : unit === Char.T;
  }

  /** Where the characters of a string that stand for themselves end, or a piece of them. */
  private plainEnd(from: number): number {
    const { text } = this;
    let at = from;
    for (const end = Math.min(this.length, from + STRING_PIECE); at < end; at++) {
      const unit = unitOf(text, at);
      if (unit === Char.Quote || unit === Char.Backslash || unit < Char.Space) break;
    }
    return at;
  }

  /** Starts on a string that is long, or has escapes. */
  private readLongString(start: number): GuestString | undefined {
    this.string = new TextBuilder();
    this.stringStart = start - 1;
    this.at = start;
    return this.readMoreOf(this.string);
  }

  /** Undefined if there is still more. */
  private readMoreOf(builder: TextBuilder): GuestString | undefined {
    const { realm, text, at } = this;
    this.at = this.plainEnd(at);
    builder.add(realm, sliceOf(text, at, this.at));
    const unit = this.unitAt(this.at);
    if (unit === Char.Quote) {
      this.at++;
      this.string = undefined;
      return builder.finish(realm);
    }
    if (unit < Char.Space) throw this.unexpected("an escape for it, or '\"'");
    this.pay(2);
    if (unit === Char.Backslash) builder.add(realm, this.readEscape());
    return undefined;
  }

  private readEscape(): string {
    const { text } = this;
    const letter = text[++this.at];
    const simple = letter === undefined ? -1 : ESCAPED.indexOf(letter);
    if (simple < 0 && letter !== "u") throw this.unexpected("an escape");
    this.at++;
    if (simple >= 0) return UNESCAPED[simple];
    let code = 0;
    for (const end = this.at + 4; this.at < end; this.at++) {
      const digit = Number.parseInt(text.charAt(this.at), 16);
      if (Number.isNaN(digit)) throw this.unexpected("a hexadecimal digit");
      code = 16 * code + digit;
    }
    return String.fromCharCode(code);
  }

  /** Reads at least one digit, and gives the value of them all. */
  private readDigits(): number {
    let value = 0;
    let { at } = this;
    for (let unit = this.unitAt(at); isDigit(unit); unit = this.unitAt(++at)) value = 10 * value + (unit - Char.Zero);
    if (at === this.at) throw this.unexpected("a digit");
    this.at = at;
    return value;
  }

  private readNumber(): number {
    const start = this.at;
    const isNegative = this.unitAt(start) === Char.Minus;
    if (isNegative) this.at++;
    let value = 0;
    if (this.unitAt(this.at) === Char.Zero) this.at++;
    else value = this.readDigits();
    if (this.unitAt(this.at) === Char.Dot) {
      const point = ++this.at;
      const fraction = this.readDigits();
      let scale = 1;
      for (let digits = Math.min(this.at - point, EXACT_DIGITS); digits > 0; digits--) scale *= 10;
      // Both operands are exact, so the division rounds as reading the digits would.
      value = (value * scale + fraction) / scale;
    }
    const hasExponent = (this.unitAt(this.at) | 0x20) === Char.E;
    if (hasExponent) {
      const sign = this.unitAt(++this.at);
      if (sign === Char.Plus || sign === Char.Minus) this.at++;
      this.readDigits();
    }
    if (!hasExponent && this.at - start <= EXACT_DIGITS) return isNegative ? -value : value;
    this.pay(2);
    return Number(sliceOf(this.text, start, this.at));
  }

  private unexpected(wanted: string): Thrown {
    const { realm, text, at } = this;
    this.pay(0);
    if (usesCommonJs(realm)) return realm.syntaxError(v8Message(text, at, wanted));
    if (at >= lengthOf(text)) return realm.syntaxError(textMessages.jsonEnded());
    let line = 1;
    let lineStart = 0;
    for (let i = 0; i < at; i++) {
      if (this.unitAt(i) !== 0x0a) continue;
      line++;
      lineStart = i + 1;
    }
    const found = text[at] < " " ? JSON.stringify(text[at]).slice(1, -1) : text[at];
    return realm.syntaxError(textMessages.jsonUnexpected(`'${found}'`, wanted, at, line, at - lineStart + 1));
  }

  bytes(): number {
    return Bytes.Cell + (15 + KNOWN_STEPS) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.source, this.reviver, this.innermost, this.string]);
  }
}
registerCell(
  "JsonParser",
  JsonParser,
  () => new JsonParser("", undefined, false),
  () => ({
    source: field.value,
    reviver: field.value,
    keepsRecords: field.boolean,
    at: field.number,
    paidTo: field.number,
    innermost: field.optional(field.cell(Open)),
    isClosed: field.boolean,
    string: field.optional(field.cell(TextBuilder)),
    stringStart: field.number,
  }),
);
