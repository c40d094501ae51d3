/** What replacing plain text and replacing by a regular expression share. */

import { Bytes, blank, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { type GuestString, textOf } from "../../../heap/strings.ts";
import { makeArray } from "../../../objects/js/kinds/array.ts";
import { invokeGuest } from "../../../objects/js/kinds/ordinary.ts";
import { defineOperations } from "../../../objects/js/library/library.ts";
import { keyOfText } from "../../../objects/js/model/keys.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import { get } from "../../../objects/js/operations/access.ts";
import { toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { AFTER_MATCH, BEFORE_MATCH, type TemplatePart } from "../../../regex/syntax/template.ts";
import { makeGroups } from "../regexp/exec.ts";
import { RegExpData } from "../regexp/regexp-data.ts";
import { addPart } from "./parts.ts";
import { substring } from "./receiver.ts";
import { TextBuilder } from "./text-builder.ts";

/** https://tc39.es/ecma262/#sec-getsubstitution. `groups` starts with the whole match. */
export function addSubstitution(
  realm: Realm,
  builder: TextBuilder,
  template: readonly TemplatePart[],
  text: string,
  position: number,
  groups: readonly (string | undefined)[],
  named: Value,
): void {
  realm.meter.charge(template.length);
  for (const part of template) {
    if (typeof part === "string") builder.add(realm, part);
    else if (part === BEFORE_MATCH) builder.add(realm, text.slice(0, position));
    else if (part === AFTER_MATCH) builder.add(realm, text.slice(position + (groups[0] as string).length));
    else {
      const value = typeof part === "number" ? groups[part] : get(realm, named, keyOfText(part.name));
      if (value !== undefined) builder.add(realm, toText(realm, value));
    }
  }
}

/** A replacement by a function. All matches are found before its first call, and wait here as numbers. */
export class Replacement implements Cell {
  mark = 0;
  /** For each match, the start and end of it and of its groups. */
  private spans: number[] = [];
  private spansPerMatch = 2;
  private next = 0;
  private copied = 0;

  constructor(
    private string: GuestString,
    /** Only if it has named groups. */
    private regexp: RegExpData | undefined,
    private builder: TextBuilder,
  ) {}

  note(realm: Realm, spans: ArrayLike<number>, groupCount: number): void {
    this.spansPerMatch = 2 * groupCount + 2;
    for (let i = 0; i < this.spansPerMatch; i++) addPart(realm, this.spans, spans[i]);
  }

  /** A native must return this at once. */
  run(realm: Realm, replacer: Value): Value {
    return invokeGuest(realm, "replaceByCalls", undefined, [this, replacer]);
  }

  nextArguments(realm: Realm): JsObject | undefined {
    const { spans, string, next } = this;
    if (next >= spans.length) return undefined;
    this.next += this.spansPerMatch;
    this.builder.add(realm, textOf(realm.meter, string).slice(this.copied, spans[next]));
    this.copied = spans[next + 1];
    const args: Value[] = [];
    for (let i = next; i < this.next; i += 2) {
      args.push(spans[i + 1] < 0 ? undefined : substring(realm, string, spans[i], spans[i + 1]));
    }
    const groups = this.regexp && makeGroups(realm, this.regexp.program(realm), args);
    args.push(spans[next], string);
    if (groups !== undefined) args.push(groups);
    return makeArray(realm, args);
  }

  add(realm: Realm, replacement: GuestString): void {
    this.builder.add(realm, textOf(realm.meter, replacement));
  }

  finish(realm: Realm): GuestString {
    return this.builder.finishWithRest(realm, this.string, this.copied);
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (7 + this.spans.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.string);
    tracer.value(this.regexp);
    tracer.value(this.builder);
  }

  restored(): void {
    this.spansPerMatch = Math.min(this.spansPerMatch, this.spans.length);
    this.next >>>= 0;
  }
}
registerCell(
  "Replacement",
  Replacement,
  () => new Replacement("", undefined, blank),
  () => ({
    string: field.value,
    regexp: field.optional(field.cell(RegExpData)),
    builder: field.cell(TextBuilder),
    spans: field.list(field.number),
    spansPerMatch: field.number,
    next: field.number,
    copied: field.number,
  }),
);

export const replacementOperations = defineOperations({
  nextReplacerArguments: (realm, replacement: Replacement) => replacement.nextArguments(realm),
  addReplacement: (realm, replacement: Replacement, text: GuestString) => replacement.add(realm, text),
  finishReplacement: (realm, replacement: Replacement) => replacement.finish(realm),
});
