/** Cuts a text at a separator, or into characters, for `split`, `lines` and `replace` of the string module. */

import { Bytes, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { lengthOf, sliceOf, unitOf } from "../../../heap/host-strings.ts";
import type { Meter } from "../../../heap/meter.ts";
import { type GuestString, makeSlice, textOf } from "../../../heap/strings.ts";
import { type List, makeList } from "../../../objects/apfl/list.ts";
import { FIRST_SURROGATE } from "../../../objects/apfl/text.ts";
import { TextBuilder } from "../../../objects/apfl/text-builder.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import type { Task } from "../../../objects/js/realm/runtime.ts";
import { findSoon } from "../../../regex/match/find-text.ts";
import { nextIndex, splitsPair } from "../../../regex/match/reading.ts";

/** Stored in snapshots. */
export const enum Cut {
  Split,
  Lines,
  Replace,
}

/** Adds a part of a text to a list of unknown length. */
export function addPiece(meter: Meter, pieces: Value[], piece: string | undefined): void {
  meter.allocate(Bytes.Word);
  pieces.push(piece === undefined ? null : makeSlice(meter, piece));
}

const isOneCharacter = (text: string): boolean => lengthOf(text) === 1 && unitOf(text, 0) < FIRST_SURROGATE;

/** A short text needs no pause, and such a separator is never half of a pair. */
function splitShort(meter: Meter, text: string, separator: string): List {
  const pieces = text.split(separator);
  meter.charge(2 * pieces.length);
  meter.allocate(pieces.length * Bytes.Text + lengthOf(text));
  return makeList(meter, pieces);
}

/** A native must return the result at once. */
export function cutText(
  realm: Realm,
  cut: Cut,
  text: GuestString,
  separator: GuestString,
  joint: GuestString = "",
): Value {
  if (cut === Cut.Split && typeof text === "string" && typeof separator === "string" && isOneCharacter(separator)) {
    return splitShort(realm.meter, text, separator);
  }
  const result = cut === Cut.Replace ? new TextBuilder(realm.meter) : undefined;
  if (separator === "") result?.add(textOf(realm.meter, joint));
  return new Cutting(cut, text, separator, joint, result).resume(realm);
}

class Cutting implements Task {
  mark = 0;
  private pieces: Value[] = [];
  /** Where the next piece starts, and from where to look for its end. */
  private start = 0;
  private from = 0;

  constructor(
    private cut: Cut,
    private text: GuestString,
    private separator: GuestString,
    /** What `replace` puts between the pieces, and where. */
    private joint: GuestString,
    private result: TextBuilder | undefined,
  ) {}

  resume(realm: Realm): Value {
    const { meter } = realm;
    const text = textOf(meter, this.text);
    const separator = textOf(meter, this.separator);
    if (this.result !== undefined) this.result.meter = meter;
    while (separator === "" ? this.takeCharacter(meter, text) : this.takePiece(meter, text, separator)) {
      if (meter.shouldYield()) return realm.runtime.suspend(realm, this);
    }
    return this.result?.finish() ?? makeList(meter, this.pieces);
  }

  /** False at the end. */
  private takeCharacter(meter: Meter, text: string): boolean {
    const { start } = this;
    if (start >= lengthOf(text)) return false;
    meter.charge(1);
    this.start = nextIndex(text, start, true);
    this.add(meter, sliceOf(text, start, this.start), false);
    return true;
  }

  /** False at the end. */
  private takePiece(meter: Meter, text: string, separator: string): boolean {
    meter.charge(2);
    const at = findSoon(meter, text, separator, this.from);
    const end = at + lengthOf(separator);
    if (at >= 0 && !splitsPair(text, at) && !splitsPair(text, end)) {
      this.add(meter, sliceOf(text, this.start, at), false);
      this.start = this.from = end;
      return true;
    }
    this.from = at < 0 ? ~at : at + 1;
    if (this.from < lengthOf(text)) return true;
    this.add(meter, sliceOf(text, this.start, lengthOf(text)), true);
    return false;
  }

  private add(meter: Meter, piece: string, isLast: boolean): void {
    const { result, pieces } = this;
    if (result !== undefined) {
      result.add(piece);
      if (!isLast) result.add(textOf(meter, this.joint));
    } else if (this.cut === Cut.Split) addPiece(meter, pieces, piece);
    else if (!isLast || piece !== "")
      addPiece(meter, pieces, !isLast && piece.endsWith("\r") ? piece.slice(0, -1) : piece);
  }

  bytes(): number {
    return Bytes.Cell + Bytes.Array + (8 + this.pieces.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values([this.text, this.separator, this.joint, this.result]);
    tracer.values(this.pieces);
  }
}
registerCell(
  "ApflCutting",
  Cutting,
  () => new Cutting(Cut.Split, "", "", "", undefined),
  () => ({
    cut: field.number,
    text: field.value,
    separator: field.value,
    joint: field.value,
    result: field.optional(field.cell(TextBuilder)),
    pieces: field.values,
    start: field.number,
    from: field.number,
  }),
);
