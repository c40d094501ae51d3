/** Searching, replacing and splitting, once the pattern is known to be plain text. A native must return their results at once. */

import { Bytes, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { characterOf, indexIn, lengthOf, sliceOf } from "../../../heap/host-strings.ts";
import { type GuestString, isString, makeSlice, textOf } from "../../../heap/strings.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import { isCallable } from "../../../objects/js/kinds/executable.ts";
import { toGuestString, toNumber } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";
import { findLastSoon, findSoon, findText } from "../../../regex/match/find-text.ts";
import { ALREADY_PAID, parseTemplate, type TemplatePart } from "../../../regex/syntax/template.ts";
import { addPart, MAX_PARTS } from "./parts.ts";
import { substring } from "./receiver.ts";
import { addSubstitution, Replacement } from "./replacement.ts";
import { TextBuilder } from "./text-builder.ts";

/** For short strings, which the host searches on its own. */
const CHARACTERS_PER_STEP = 8;

// https://tc39.es/ecma262/#sec-string.prototype.replaceall
export function replaceText(realm: Realm, receiver: Value, search: Value, replacer: Value, all: boolean): Value {
  const string = toGuestString(realm, receiver);
  const part = toGuestString(realm, search);
  const replacement = isCallable(replacer) ? replacer : toGuestString(realm, replacer);
  const areShort = typeof string === "string" && typeof part === "string" && typeof replacement === "string";
  if (!areShort || all || indexIn(replacement, "$", 0) >= 0)
    return new Replace(string, part, replacement, all).resume(realm);
  const at = findText(realm.meter, string, part, 0);
  if (at < 0) return string;
  realm.meter.charge(2);
  return makeSlice(
    realm.meter,
    sliceOf(string, 0, at) + replacement + sliceOf(string, at + lengthOf(part), lengthOf(string)),
  );
}

// https://tc39.es/ecma262/#sec-string.prototype.split
export function splitText(realm: Realm, receiver: Value, separator: Value, limit: Value): Value {
  const string = toGuestString(realm, receiver);
  const most = limit === undefined ? MAX_PARTS : toNumber(realm, limit) >>> 0;
  const part = toGuestString(realm, separator);
  if (separator === undefined) return makeArray(realm, most === 0 ? [] : [string]);
  if (typeof string !== "string" || typeof part !== "string") return new Split(string, part, most).resume(realm);
  const parts = string.split(part, most);
  realm.meter.charge(parts.length + lengthOf(string) / CHARACTERS_PER_STEP);
  realm.meter.allocate(parts.length * Bytes.Text + lengthOf(string));
  return makeArray(realm, parts);
}

/** Stored in snapshots. */
export const enum Sought {
  Presence,
  FirstIndex,
  LastIndex,
}

/** `from` is within the string. */
export function searchText(realm: Realm, string: GuestString, part: GuestString, from: number, sought: Sought): Value {
  const { meter } = realm;
  const text = textOf(meter, string);
  const isBackward = sought === Sought.LastIndex;
  for (let next = from; ; ) {
    const found = isBackward
      ? findLastSoon(meter, text, textOf(meter, part), next)
      : findSoon(meter, text, textOf(meter, part), next);
    if (found >= 0) return sought === Sought.Presence ? true : found;
    next = isBackward ? ~found - 1 : ~found;
    if (next < 0 || next > lengthOf(text)) return sought === Sought.Presence ? false : -1;
    if (meter.shouldYield()) return realm.runtime.suspend(realm, new Search(string, part, next, sought));
  }
}

class Search implements Task {
  mark = 0;

  constructor(
    private string: GuestString,
    private part: GuestString,
    private from: number,
    private sought: Sought,
  ) {}

  resume(realm: Realm): Value {
    return searchText(realm, this.string, this.part, this.from, this.sought);
  }

  bytes(): number {
    return Bytes.Cell + 4 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.string, this.part]);
  }
}
registerCell(
  "TextSearch",
  Search,
  () => new Search("", "", 0, Sought.Presence),
  () => ({ string: field.value, part: field.value, from: field.number, sought: field.number }),
);

class Replace implements Task {
  mark = 0;
  private from = 0;
  private copied = 0;
  /** From the first match on, one of the two is there: for a string, or for a function. */
  private builder: TextBuilder | undefined = undefined;
  private calls: Replacement | undefined = undefined;
  /** Not stored. */
  private template: TemplatePart[] | undefined = undefined;

  constructor(
    private string: GuestString,
    private part: GuestString,
    private replacement: Value,
    private all: boolean,
  ) {}

  resume(realm: Realm): Value {
    const { meter } = realm;
    const text = textOf(meter, this.string);
    const part = textOf(meter, this.part);
    for (;;) {
      const at = findSoon(meter, text, part, this.from);
      if (at >= 0) this.take(realm, text, part, at);
      this.from = at < 0 ? ~at : at + (lengthOf(part) || 1);
      if (this.from > lengthOf(text) || (at >= 0 && !this.all)) break;
      if (meter.shouldYield()) return realm.runtime.suspend(realm, this);
    }
    if (this.calls !== undefined) return this.calls.run(realm, this.replacement);
    return this.builder?.finishWithRest(realm, this.string, this.copied) ?? this.string;
  }

  private take(realm: Realm, text: string, part: string, at: number): void {
    const { meter } = realm;
    const { replacement } = this;
    meter.charge(2);
    if (isString(replacement)) {
      const payer = this.builder === undefined ? meter : ALREADY_PAID;
      this.template ??= parseTemplate(payer, textOf(meter, replacement), 0, false);
      this.builder ??= new TextBuilder();
      this.builder.add(realm, sliceOf(text, this.copied, at));
      addSubstitution(realm, this.builder, this.template, text, at, [part], undefined);
    } else {
      this.calls ??= new Replacement(this.string, undefined, new TextBuilder());
      this.calls.note(realm, [at, at + lengthOf(part)], 0);
    }
    this.copied = at + lengthOf(part);
  }

  bytes(): number {
    return Bytes.Cell + 9 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.string, this.part, this.replacement, this.builder, this.calls]);
  }
}
registerCell(
  "TextReplace",
  Replace,
  () => new Replace("", "", "", false),
  () => ({
    string: field.value,
    part: field.value,
    replacement: field.value,
    all: field.boolean,
    from: field.number,
    copied: field.number,
    builder: field.optional(field.cell(TextBuilder)),
    calls: field.optional(field.cell(Replacement)),
  }),
);

class Split implements Task {
  mark = 0;
  private parts: Value[] = [];
  /** Where the next part starts, and from where to look for its end. */
  private start = 0;
  private from = 0;

  constructor(
    private string: GuestString,
    private separator: GuestString,
    private most: number,
  ) {}

  resume(realm: Realm): Value {
    const { meter } = realm;
    const { string, parts, most } = this;
    const text = textOf(meter, string);
    const separator = textOf(meter, this.separator);
    const length = lengthOf(text);
    const width = lengthOf(separator);
    for (let { start, from } = this; parts.length < most; ) {
      if (width === 0) {
        if (parts.length >= length) break;
        addPart(realm, parts, characterOf(text, parts.length));
      } else {
        const end = findSoon(meter, text, separator, from);
        if (end < 0 && ~end < length) from = ~end;
        else {
          addPart(realm, parts, substring(realm, string, start, end < 0 ? length : end));
          if (end < 0) break;
          start = from = end + width;
        }
      }
      if (!meter.shouldYield()) continue;
      this.start = start;
      this.from = from;
      return realm.runtime.suspend(realm, this);
    }
    return makeArray(realm, parts);
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (6 + this.parts.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.string, this.separator]);
    tracer.values(this.parts);
  }
}
registerCell(
  "TextSplit",
  Split,
  () => new Split("", "", 0),
  () => ({
    string: field.value,
    separator: field.value,
    most: field.number,
    parts: field.values,
    start: field.number,
    from: field.number,
  }),
);
