import { Bytes, type Cell } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { copyOf, lengthOf, sliceOf } from "../../../heap/host-strings.ts";
import {
  concat,
  type GuestString,
  isWide,
  lengthOfString,
  MAX_STRING,
  makeSlice,
  SHORT_STRING,
  substringOf,
  textOf,
  wrapText,
} from "../../../heap/strings.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";

const LONGEST_CHUNK = 16_384;

/** Reserves a string whose length a script chose. */
export function reserveString(realm: Realm, length: number): void {
  if (length > MAX_STRING) throw realm.rangeError(messages.invalidStringLength());
  realm.meter.reserveText(length);
}

/**
 * Joins host strings under the limits. The host makes a rope of them, with a node of 32 bytes for each, so it is
 * flattened chunk by chunk. The caller charges for the number of pieces.
 */
export class TextBuilder implements Cell {
  mark = 0;
  private done = "";
  private chunk = "";
  /** How many more characters have been paid for. */
  private room = SHORT_STRING;

  add(realm: Realm, piece: string): void {
    if (lengthOf(piece) > this.room) this.makeRoom(realm, lengthOf(piece));
    this.room -= lengthOf(piece);
    this.chunk += piece;
  }

  finish({ meter }: Realm): GuestString {
    // The host flattens its rope at the first read, which making the pieces has paid for.
    return this.done === "" ? makeSlice(meter, this.chunk) : wrapText(this.done + this.chunk);
  }

  /** Ends with a string from `start` on. A long rest is shared, so that replacing near the front takes constant time. */
  finishWithRest(realm: Realm, string: GuestString, start: number): GuestString {
    const { meter } = realm;
    const length = lengthOfString(string);
    const rest = length - start;
    if (rest <= SHORT_STRING || rest <= this.length) {
      this.add(realm, sliceOf(textOf(meter, string), start, length));
      return this.finish(realm);
    }
    if (this.length + rest > MAX_STRING) throw realm.rangeError(messages.invalidStringLength());
    return concat(meter, this.finish(realm), substringOf(meter, string, start, length));
  }

  private get length(): number {
    return lengthOf(this.done) + lengthOf(this.chunk);
  }

  private makeRoom(realm: Realm, needed: number): void {
    const { length } = this;
    if (length + needed > MAX_STRING) throw realm.rangeError(messages.invalidStringLength());
    const room = Math.max(needed, Math.min(length, LONGEST_CHUNK, MAX_STRING - length));
    realm.meter.reserveText(room);
    // Looking at the characters is what flattens them.
    if (this.chunk.length <= LONGEST_CHUNK) isWide(this.chunk);
    this.done += this.chunk;
    this.chunk = "";
    this.room = room;
  }

  bytes(): number {
    return Bytes.Cell + 3 * Bytes.Word + this.length;
  }

  traceChildren(): void {
    // The pieces may be slices of large dead strings.
    this.done = copyOf(this.done);
    this.chunk = copyOf(this.chunk);
  }
}
registerCell(
  "TextBuilder",
  TextBuilder,
  () => new TextBuilder(),
  () => ({
    done: field.text,
    chunk: field.text,
    room: field.number,
  }),
);
