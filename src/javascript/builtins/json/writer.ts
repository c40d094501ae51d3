/**
 * https://tc39.es/ecma262/#sec-serializejsonproperty, as a cell that can stop between two batches of members. It
 * writes plain data on its own, and leaves a member to json.guest.ts when a getter, a proxy, `toJSON` or a replacer is
 * involved. Only the data decides where a batch ends, so the steps do not depend on caches or pauses.
 *
 * A parameter named `at` is the end of the batch's text in output.ts, and a method that takes one gives the new end.
 */

import { UNSET } from "../../../bytecode/code.ts";
import { isBigInt } from "../../../heap/bigints.ts";
import { Bytes, blank, type Slot, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { lengthOf, sliceOf } from "../../../heap/host-strings.ts";
import { type GuestString, isString, SHORT_STRING, textOf } from "../../../heap/strings.ts";
import { describeKey } from "../../../objects/js/errors/describe.ts";
import { textMessages } from "../../../objects/js/errors/messages/text.ts";
import { arrayBehaviour } from "../../../objects/js/kinds/array.ts";
import { Boxed } from "../../../objects/js/kinds/boxed.ts";
import { invokeGuest, ordinary } from "../../../objects/js/kinds/ordinary.ts";
import { isArray } from "../../../objects/js/kinds/proxy-data.ts";
import { Indexing } from "../../../objects/js/model/behaviour.ts";
import { loadElement } from "../../../objects/js/model/elements.ts";
import type { Key } from "../../../objects/js/model/keys.ts";
import { isObject, type JsObject, readSlot } from "../../../objects/js/model/object.ts";
import { Accessor } from "../../../objects/js/model/property.ts";
import { ownContent } from "../../../objects/js/model/storage.ts";
import { lengthOfArrayLike } from "../../../objects/js/operations/access.ts";
import { toGuestString, toNumber } from "../../../objects/js/operations/conversions.ts";
import { isPlainRecord } from "../../../objects/js/operations/enumeration.ts";
import { defineAssumption, holds } from "../../../objects/js/realm/pristine.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";
import { nextIndex } from "../../../regex/match/reading.ts";
import { DateData, isPlainDate } from "../date/date-data.ts";
import { FORMAT_STEPS, isoText } from "../date/format.ts";
import { addConverted, type Conversion } from "../string/pieces.ts";
import { TextBuilder } from "../string/text-builder.ts";
import { LEVEL_BYTES, Level, objectLevel } from "./level.ts";
import { BATCH_BYTES, putAscii, putByte, putQuoted, textUpTo } from "./output.ts";
import { RawJson } from "./raw-json.ts";

const enum Byte {
  Space = 0x20,
  Quote = 0x22,
  Comma = 0x2c,
  Colon = 0x3a,
  OpenBracket = 0x5b,
  CloseBracket = 0x5d,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
}

const STEPS_PER_MEMBER = 3;
/** Members that are left out add no bytes to a batch, so their number has a bound too. */
const BATCH_MEMBERS = 1024;
/** Holders down to this depth are compared one by one to find a cycle, and deeper ones are kept in a set. */
const SCANNED_DEPTH = 32;
const LONGEST_CHAIN = 8;
/** Of a string's characters, no more are written at a time. */
const STRING_PIECE = 2 ** 16;

const noToJson = defineAssumption(["Array.prototype", "toJSON"], ["Object.prototype", "toJSON"]);
const quoting: Conversion = { charactersPerStep: 8, convert: (piece) => JSON.stringify(piece).slice(1, -1) };
const hasOwnStorage = ({ shape }: JsObject): boolean =>
  shape.behaviour === ordinary || shape.behaviour === arrayBehaviour;

const originalDateJson = defineAssumption(
  ...["toJSON", "toISOString", "valueOf", "@@toPrimitive"].map((label) => ["Date.prototype", label] as const),
);

/** What an object's `toJSON` gives if that is Date's own, or the object if it has none. UNSET if guest code must say. */
function valueToWrite(realm: Realm, object: JsObject): Slot {
  const { shape, payload } = object;
  const isLiteral = shape === realm.arrayShape || (shape.prototype === realm.objectPrototype && isPlainRecord(object));
  if (isLiteral && payload === undefined && shape.slotOf("toJSON") < 0 && holds(realm, noToJson)) return object;
  if (!(payload instanceof DateData)) return mayRunCode(realm, object) ? UNSET : object;
  if (!isPlainDate(realm, object) || !holds(realm, originalDateJson)) return UNSET;
  realm.meter.charge(FORMAT_STEPS);
  return Number.isNaN(payload.time) ? null : isoText(payload.time);
}

/** By `toJSON`, a trap or a conversion. */
function mayRunCode(realm: Realm, object: JsObject): boolean {
  if (object.payload instanceof Boxed) return true;
  let holder: JsObject | null = object;
  for (let hops = 0; hops < LONGEST_CHAIN && holder !== null; hops++) {
    if (!hasOwnStorage(holder)) return true;
    if (holder.shape !== realm.arrayShape && ownContent(holder, "toJSON") !== UNSET) return true;
    holder = holder.shape.prototype;
    if ((holder === realm.objectPrototype || holder === realm.arrayShape.prototype) && holds(realm, noToJson)) break;
    if (hops === LONGEST_CHAIN - 1) return true;
  }
  return false;
}

function storedValue(level: Level): Slot {
  const { holder, next } = level;
  if (holder.shape === level.shape) return readSlot(holder, next - 1);
  if (level.keys === undefined && holder.shape.indexing === Indexing.Array) {
    const element = loadElement(holder.elements, next - 1);
    if (element !== undefined) return element;
  }
  return hasOwnStorage(holder) ? ownContent(holder, level.key) : UNSET;
}

/** The value to write for the current member, or UNSET if guest code must find it. */
function plainValue(realm: Realm, level: Level): Slot {
  const value = storedValue(level);
  if (typeof value === "string" || typeof value === "number") return value;
  if (isObject(value)) return valueToWrite(realm, value);
  return value instanceof Accessor || isBigInt(value) ? UNSET : value;
}

export class JsonWriter implements Task {
  mark = 0;
  private builder = new TextBuilder();
  /** The first holds the value that was given, under the empty key. */
  private levels: Level[];
  private deepHolders: Set<JsObject> | undefined = undefined;
  /** A line end and the indentation, if there is a gap. */
  private line = "";
  /** A string that has been written in part, and how far. */
  private string: GuestString | undefined = undefined;
  private written = 0;
  /** json.guest.ts has taken over, and `resume` tells it whether there is another member for it. */
  private isGuided = false;

  constructor(
    wrapper: JsObject,
    private gap: string,
    private allowedKeys: Key[] | undefined,
    private hasReplacer: boolean,
  ) {
    this.levels = [new Level(wrapper, [""], 1)];
    if (gap !== "") this.line = "\n";
  }

  /** It has the holder and key of the current member. */
  get level(): Level {
    return this.levels[this.levels.length - 1];
  }

  /** A native must return the result at once. */
  startReplacing(realm: Realm, replacer: JsObject): Value {
    this.advance(realm, 0);
    return invokeGuest(realm, "jsonWriteOn", undefined, [this, replacer]);
  }

  resume(realm: Realm, at = 0): Value {
    const needsGuest = this.advance(realm, at);
    if (needsGuest === undefined) return realm.runtime.suspend(realm, this);
    if (this.isGuided) return needsGuest;
    return needsGuest ? invokeGuest(realm, "jsonWriteOn", undefined, [this]) : this.result(realm);
  }

  /** Goes on with the value that guest code has found for the current member. */
  resumeWith(realm: Realm, given: Value): Value {
    const value = isObject(given) && given.payload instanceof Boxed ? unbox(realm, given, given.payload.value) : given;
    if (isBigInt(value)) throw realm.typeError(textMessages.jsonBigInt());
    const at = this.write(realm, this.level, 0, value);
    this.isGuided = true;
    return this.resume(realm, at);
  }

  result(realm: Realm): GuestString | undefined {
    return this.levels[0].isEmpty ? undefined : this.builder.finish(realm);
  }

  /** True at a member whose value guest code must find, false at the end, and undefined to yield. */
  private advance(realm: Realm, start: number): boolean | undefined {
    let at = start;
    do {
      const needsGuest = this.writeBatch(realm, at);
      if (needsGuest !== undefined) return needsGuest;
      if (this.string !== undefined) this.writeMoreOf(realm, textOf(realm.meter, this.string));
      at = 0;
    } while (!realm.meter.shouldYield());
    return undefined;
  }

  /** Like `advance`, but undefined after one batch. A long string ends a batch. */
  private writeBatch(realm: Realm, start: number): boolean | undefined {
    const { levels, hasReplacer } = this;
    let at = start;
    let needsGuest: boolean | undefined;
    for (let count = 0; count < BATCH_MEMBERS && at < BATCH_BYTES && this.string === undefined; count++) {
      const level = levels[levels.length - 1];
      if (level.next < level.count) {
        level.next++;
        realm.meter.charge(STEPS_PER_MEMBER);
        const value = hasReplacer ? UNSET : plainValue(realm, level);
        if (typeof value === "symbol") {
          needsGuest = true;
          break;
        }
        at = this.write(realm, level, at, value);
      } else if (levels.length > 1) at = this.close(realm, level, at);
      else {
        needsGuest = false;
        break;
      }
    }
    this.flush(realm, at);
    return needsGuest;
  }

  /** Hands the batch's text to the builder. */
  private flush(realm: Realm, at: number): void {
    if (at > 0) this.add(realm, textUpTo(at));
  }

  private add(realm: Realm, text: string): void {
    realm.meter.chargeText(lengthOf(text));
    this.builder.add(realm, text);
  }

  /** Writes any text as it is. */
  private put(realm: Realm, at: number, text: string): number {
    const end = lengthOf(text) <= SHORT_STRING ? putAscii(at, text) : -1;
    if (end >= 0) return end;
    this.flush(realm, at);
    this.add(realm, text);
    return 0;
  }

  /** Writes the current member, or the start of it. */
  private write(realm: Realm, level: Level, at: number, value: Value): number {
    if (typeof value === "string") return putQuoted(this.lead(realm, level, at), value);
    if (typeof value === "number")
      return putAscii(this.lead(realm, level, at), Number.isFinite(value) ? `${value}` : "null");
    if (isObject(value) && !value.shape.behaviour.callable) {
      if (!(value.payload instanceof RawJson)) return this.open(realm, level, at, value);
      return this.put(realm, this.lead(realm, level, at), textOf(realm.meter, value.payload.text));
    }
    if (typeof value === "boolean") return putAscii(this.lead(realm, level, at), value ? "true" : "false");
    if (isString(value)) {
      this.string = value;
      this.written = 0;
      return putByte(this.lead(realm, level, at), Byte.Quote);
    }
    return value === null || level.keys === undefined ? putAscii(this.lead(realm, level, at), "null") : at;
  }

  /** Writes what comes before the current member's value. */
  private lead(realm: Realm, level: Level, start: number): number {
    const { keys, isEmpty } = level;
    level.isEmpty = false;
    if (this.levels.length === 1) return start;
    const hasGap = this.gap !== "";
    let at = isEmpty ? start : putByte(start, Byte.Comma);
    if (hasGap) at = this.put(realm, at, this.line);
    if (keys === undefined) return at;
    const key = keys[level.next - 1];
    const name = typeof key === "string" ? key : `${key as number}`;
    if (lengthOf(name) <= SHORT_STRING) at = putQuoted(at, name);
    else {
      this.flush(realm, putByte(at, Byte.Quote));
      addConverted(realm, this.builder, name, quoting);
      at = putByte(0, Byte.Quote);
    }
    at = putByte(at, Byte.Colon);
    return hasGap ? putByte(at, Byte.Space) : at;
  }

  private writeMoreOf(realm: Realm, text: string): void {
    const start = this.written;
    this.written = Math.min(nextIndex(text, start + STRING_PIECE - 1, true), lengthOf(text));
    addConverted(realm, this.builder, sliceOf(text, start, this.written), quoting);
    if (this.written < lengthOf(text)) return;
    this.builder.add(realm, '"');
    this.string = undefined;
  }

  /** A proxy's traps run before anything is written, and only guest code hands one in, at the start of a batch. */
  private open(realm: Realm, outer: Level, start: number, holder: JsObject): number {
    const { levels } = this;
    const isList = isArray(realm, holder);
    let isCycle = this.deepHolders?.has(holder) === true;
    for (let i = Math.min(levels.length, SCANNED_DEPTH) - 1; i > 0; i--) isCycle ||= levels[i].holder === holder;
    if (isCycle) throw realm.typeError(textMessages.jsonCycle(describeKey(outer.key)));
    const level = isList
      ? new Level(holder, undefined, lengthOfArrayLike(realm, holder))
      : objectLevel(realm, holder, this.allowedKeys);
    const at = putByte(this.lead(realm, outer, start), isList ? Byte.OpenBracket : Byte.OpenBrace);
    realm.meter.allocate(LEVEL_BYTES);
    if (levels.push(level) > SCANNED_DEPTH) this.deepHolders = (this.deepHolders ?? new Set<JsObject>()).add(holder);
    if (this.gap !== "") this.line += this.gap;
    return at;
  }

  private close(realm: Realm, level: Level, start: number): number {
    this.levels.pop();
    this.deepHolders?.delete(level.holder);
    let at = start;
    if (this.gap !== "") {
      this.line = sliceOf(this.line, 0, lengthOf(this.line) - lengthOf(this.gap));
      if (!level.isEmpty) at = this.put(realm, at, this.line);
    }
    return putByte(at, level.keys === undefined ? Byte.CloseBracket : Byte.CloseBrace);
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (10 + this.levels.length) * Bytes.Word + this.line.length;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.builder);
    tracer.value(this.string);
    tracer.values(this.levels);
    if (this.allowedKeys !== undefined) tracer.values(this.allowedKeys);
  }

  restored(): void {
    this.deepHolders = new Set(this.levels.slice(SCANNED_DEPTH).map((level) => level.holder));
  }
}
registerCell(
  "JsonWriter",
  JsonWriter,
  () => new JsonWriter(blank, "", undefined, false),
  () => ({
    builder: field.cell(TextBuilder),
    levels: field.list(field.cell(Level)),
    gap: field.text,
    line: field.text,
    allowedKeys: field.optional(field.values),
    hasReplacer: field.boolean,
    string: field.value,
    written: field.number,
    isGuided: field.boolean,
  }),
);

function unbox(realm: Realm, object: JsObject, primitive: Value): Value {
  if (typeof primitive === "number") return toNumber(realm, object);
  if (isString(primitive)) return toGuestString(realm, object);
  return typeof primitive === "boolean" || isBigInt(primitive) ? primitive : object;
}
