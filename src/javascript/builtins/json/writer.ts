/**
 * https://tc39.es/ecma262/#sec-serializejsonproperty, as a cell that can stop between any two values. It writes plain
 * data on its own, and leaves a member to json.guest.ts when a getter, a proxy, `toJSON` or a replacer is involved.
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
import type { Key } from "../../../objects/js/model/keys.ts";
import { isObject, type JsObject, readSlot } from "../../../objects/js/model/object.ts";
import { Accessor } from "../../../objects/js/model/property.ts";
import { ownContent } from "../../../objects/js/model/storage.ts";
import { lengthOfArrayLike } from "../../../objects/js/operations/access.ts";
import { toGuestString, toNumber } from "../../../objects/js/operations/conversions.ts";
import { defineAssumption, holds } from "../../../objects/js/realm/pristine.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";
import { nextIndex } from "../../../regex/match/reading.ts";
import { addConverted, type Conversion } from "../string/pieces.ts";
import { TextBuilder } from "../string/text-builder.ts";
import { LEVEL_BYTES, Level, labelOf, objectLevel, quoteShort } from "./level.ts";
import { RawJson } from "./raw-json.ts";

const STEPS_PER_MEMBER = 3;
/** Holders down to this depth are compared one by one to find a cycle, and deeper ones are kept in a set. */
const SCANNED_DEPTH = 32;
const LONGEST_CHAIN = 8;
/** Of a string's characters, no more are written at a time. */
const STRING_PIECE = 2 ** 16;

const noToJson = defineAssumption(["Array.prototype", "toJSON"], ["Object.prototype", "toJSON"]);
const quoting: Conversion = { charactersPerStep: 8, convert: (piece) => JSON.stringify(piece).slice(1, -1) };
const hasOwnStorage = ({ shape }: JsObject): boolean =>
  shape.behaviour === ordinary || shape.behaviour === arrayBehaviour;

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

export class JsonWriter implements Task {
  mark = 0;
  private builder = new TextBuilder();
  /** The first holds the value that was given, under the empty key. */
  private levels: Level[];
  private deepHolders: Set<JsObject> | undefined = undefined;
  /** A line end and the indentation, if there is a gap. */
  private line = "";
  private separator = ",";
  /** A string that has been written in part, and how far. */
  private string: GuestString | undefined = undefined;
  private written = 0;
  /** json.guest.ts has taken over, and `resume` tells it whether there is another member for it. */
  isGuided = false;

  constructor(
    wrapper: JsObject,
    private gap: string,
    private allowedKeys: Key[] | undefined,
    private hasReplacer: boolean,
  ) {
    this.levels = [new Level(wrapper, [""], 1)];
    if (gap !== "") this.indent("\n");
  }

  /** It has the holder and key of the current member. */
  get level(): Level {
    return this.levels[this.levels.length - 1];
  }

  /** A native must return the result at once. */
  startReplacing(realm: Realm, replacer: JsObject): Value {
    this.advance(realm);
    return invokeGuest(realm, "jsonWriteOn", undefined, [this, replacer]);
  }

  resume(realm: Realm): Value {
    const needsGuest = this.advance(realm);
    if (needsGuest === undefined) return realm.runtime.suspend(realm, this);
    if (this.isGuided) return needsGuest;
    return needsGuest ? invokeGuest(realm, "jsonWriteOn", undefined, [this]) : this.result(realm);
  }

  /** True at a member whose value guest code must find and pass to `write`, false at the end, and undefined to yield. */
  private advance(realm: Realm): boolean | undefined {
    do {
      const { level } = this;
      if (this.string !== undefined) this.writeMoreOf(realm, textOf(realm.meter, this.string));
      else if (level.next < level.count) {
        level.next++;
        realm.meter.charge(STEPS_PER_MEMBER);
        if (this.hasReplacer) return true;
        const value = this.plainValue(level);
        if (value === UNSET || typeof value === "bigint") return true;
        if (typeof value === "object" && value !== null) {
          if (isObject(value) ? mayRunCode(realm, value) : value instanceof Accessor || isBigInt(value)) return true;
        }
        this.write(realm, value);
      } else if (this.levels.length === 1) return false;
      else this.close(realm, level);
    } while (!realm.meter.shouldYield());
    return undefined;
  }

  result(realm: Realm): GuestString | undefined {
    return this.levels[0].isEmpty ? undefined : this.builder.finish(realm);
  }

  private plainValue(level: Level): Slot {
    const { holder, next } = level;
    if (holder.shape === level.shape) return readSlot(holder, next - 1);
    if (level.keys === undefined && holder.shape.indexing === Indexing.Array) {
      const element = holder.elements.at(next - 1);
      if (element !== undefined) return element;
    }
    return holder.shape.behaviour === ordinary ? ownContent(holder, level.key) : UNSET;
  }

  /** Writes the current member. */
  write(realm: Realm, given: Value): void {
    const { level } = this;
    const value = isObject(given) && given.payload instanceof Boxed ? unbox(realm, given, given.payload.value) : given;
    if (typeof value === "number") this.writeMember(realm, level, Number.isFinite(value) ? `${value}` : "null");
    else if (typeof value === "string") {
      realm.meter.chargeText(lengthOf(value));
      this.writeMember(realm, level, quoteShort(value));
    } else if (isObject(value) && !value.shape.behaviour.callable) {
      if (value.payload instanceof RawJson) this.writeMember(realm, level, textOf(realm.meter, value.payload.text));
      else this.open(realm, level, value);
    } else if (isString(value)) {
      this.writeMember(realm, level, '"');
      this.string = value;
      this.written = 0;
    } else if (value === null || typeof value === "boolean") this.writeMember(realm, level, `${value}`);
    else if (isBigInt(value)) throw realm.typeError(textMessages.jsonBigInt());
    else if (level.keys === undefined) this.writeMember(realm, level, "null");
  }

  /** Writes what comes before a value, and then its start. The pieces must not depend on the cache of labels. */
  private writeMember(realm: Realm, level: Level, start: string): void {
    const { line } = this;
    const { isEmpty, labels } = level;
    level.isEmpty = false;
    let lead: string;
    if (labels !== undefined && line === "") lead = labels[2 * level.next - (isEmpty ? 2 : 1)];
    else if (this.levels.length === 1) lead = "";
    else {
      lead = isEmpty ? line : this.separator;
      if (level.keys !== undefined) lead = this.withLabel(realm, level, lead);
    }
    this.builder.add(realm, lead + start);
  }

  private withLabel(realm: Realm, level: Level, lead: string): string {
    const space = this.line === "" ? "" : " ";
    if (level.labels !== undefined) return lead + level.labels[2 * level.next - 2] + space;
    const key = `${level.key as string | number}`;
    if (key.length <= SHORT_STRING) return lead + labelOf(key) + space;
    this.builder.add(realm, `${lead}"`);
    addConverted(realm, this.builder, key, quoting);
    return `":${space}`;
  }

  private writeMoreOf(realm: Realm, text: string): void {
    const start = this.written;
    this.written = Math.min(nextIndex(text, start + STRING_PIECE - 1, true), lengthOf(text));
    addConverted(realm, this.builder, sliceOf(text, start, this.written), quoting);
    if (this.written < lengthOf(text)) return;
    this.builder.add(realm, '"');
    this.string = undefined;
  }

  private indent(line: string): void {
    this.line = line;
    this.separator = `,${line}`;
  }

  private open(realm: Realm, outer: Level, holder: JsObject): void {
    const { levels } = this;
    const isList = isArray(realm, holder);
    let isCycle = this.deepHolders?.has(holder) === true;
    for (let i = Math.min(levels.length, SCANNED_DEPTH) - 1; i > 0; i--) isCycle ||= levels[i].holder === holder;
    if (isCycle) throw realm.typeError(textMessages.jsonCycle(describeKey(outer.key)));
    const level = isList
      ? new Level(holder, undefined, lengthOfArrayLike(realm, holder))
      : objectLevel(realm, holder, this.allowedKeys);
    this.writeMember(realm, outer, isList ? "[" : "{");
    realm.meter.allocate(LEVEL_BYTES);
    if (levels.push(level) > SCANNED_DEPTH) this.deepHolders = (this.deepHolders ?? new Set<JsObject>()).add(holder);
    if (this.gap !== "") this.indent(this.line + this.gap);
  }

  private close(realm: Realm, level: Level): void {
    this.levels.pop();
    this.deepHolders?.delete(level.holder);
    if (this.gap !== "") {
      this.indent(sliceOf(this.line, 0, lengthOf(this.line) - lengthOf(this.gap)));
      if (!level.isEmpty) this.builder.add(realm, this.line);
    }
    this.builder.add(realm, level.keys === undefined ? "]" : "}");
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
    this.indent(this.line);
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
