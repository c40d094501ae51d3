/**
 * https://encoding.spec.whatwg.org/#interface-textdecoder. The host decodes, but no snapshot could hold its state, so
 * a character that a chunk leaves unfinished is kept here as bytes.
 */

import { Bytes, type Cell, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import type { GuestString } from "../../../heap/strings.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { textMessages } from "../../../objects/js/errors/messages/text.ts";
import {
  accessor,
  constructs,
  defineConstructor,
  defineGlobals,
  link,
  type Member,
  method,
  tag,
} from "../../../objects/js/library/library.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { isObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { get, prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import { toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { isLead } from "../../../regex/match/reading.ts";
import { bytesOf } from "../binary/view.ts";
import { TextBuilder } from "../string/text-builder.ts";
import { decoderFor } from "./decoders.ts";

const PIECE = 2 ** 16;
const LONGEST_LABEL = 64;
const HOST_DECODER_STEPS = 32;
/** Where a character of these starts can only be told by reading from the beginning. */
const UNSTREAMABLE = ["gbk", "gb18030", "big5", "euc-jp", "iso-2022-jp", "shift_jis", "euc-kr"];

class DecoderData implements Cell {
  mark = 0;
  private pending: Uint8Array = new Uint8Array(0);
  /** The stream has given a character, so a byte order mark is no longer one. */
  private hasStarted = false;

  constructor(
    public encoding: string,
    public fatal: boolean,
    public ignoreBOM: boolean,
  ) {}

  decode(realm: Realm, input: Uint8Array, stream: boolean): GuestString {
    const { encoding, fatal, pending } = this;
    if (stream && UNSTREAMABLE.includes(encoding)) throw realm.typeError(textMessages.cannotStream(encoding));
    realm.meter.charge(HOST_DECODER_STEPS);
    const byteAt = (index: number): number => (index < pending.length ? pending[index] : input[index - pending.length]);
    const total = pending.length + input.length;
    const end = total - (stream ? unfinishedLength(encoding, byteAt, total) : 0);
    const decoder = decoderFor(encoding, fatal);
    let dropsMark = encoding.startsWith("utf-") && !this.ignoreBOM && !this.hasStarted;
    this.pending = Uint8Array.from({ length: total - end }, (_, index) => byteAt(end + index));
    this.hasStarted = stream && (this.hasStarted || end > 0);
    const builder = new TextBuilder();
    const feed = (bytes: Uint8Array, isLast: boolean): void => {
      realm.meter.charge(bytes.length / 8);
      const text = this.askHost(realm, () => decoder.decode(bytes, { stream: !isLast }));
      builder.add(realm, dropsMark && text[0] === "\ufeff" ? text.slice(1) : text);
      dropsMark &&= text === "";
    };
    const complete = input.subarray(0, Math.max(end - pending.length, 0));
    // Node reads windows-1252 as Latin-1 unless it is streaming.
    const isOneCall = pending.length === 0 && complete.length <= PIECE && encoding === "utf-8";
    if (!isOneCall) {
      feed(pending.subarray(0, end), false);
      for (let start = 0; start < complete.length; start += PIECE) feed(complete.subarray(start, start + PIECE), false);
    }
    feed(isOneCall ? complete : complete.subarray(0, 0), true);
    return builder.finish(realm);
  }

  private askHost(realm: Realm, decode: () => string): string {
    try {
      return decode();
    } catch {
      throw realm.typeError(textMessages.undecodable(this.encoding));
    }
  }

  bytes(): number {
    return Bytes.Cell + 2 * Bytes.Array + 5 * Bytes.Word + this.pending.length;
  }

  traceChildren(): void {}

  restored(): void {
    this.encoding = decoderFor(this.encoding).encoding;
  }
}
registerCell(
  "TextDecoder",
  DecoderData,
  () => new DecoderData("utf-8", false, false),
  () => ({
    encoding: field.text,
    fatal: field.boolean,
    ignoreBOM: field.boolean,
    pending: field.binary,
    hasStarted: field.boolean,
  }),
);

/** How many bytes at the end begin a character that needs more. */
function unfinishedLength(encoding: string, byteAt: (index: number) => number, length: number): number {
  if (encoding.startsWith("utf-16")) {
    const odd = length % 2;
    const high = length - odd - (encoding === "utf-16le" ? 1 : 2);
    return length >= 2 && isLead(byteAt(high) << 8) ? odd + 2 : odd;
  }
  for (let count = 1; encoding === "utf-8" && count <= Math.min(3, length); count++) {
    const byte = byteAt(length - count);
    if ((byte & 0xc0) === 0x80) continue;
    const needed = byte < 0xc2 || byte > 0xf4 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
    return needed > count && (count === 1 || mayFollow(byte, byteAt(length - count + 1))) ? count : 0;
  }
  return 0;
}

/** These first bytes allow only some second ones, which rules out overlong forms, surrogates and what is past Unicode. */
function mayFollow(first: number, second: number): boolean {
  const least = first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80;
  return second >= least && second <= (first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf);
}

function encodingOf(realm: Realm, label: string): string {
  realm.meter.charge(HOST_DECODER_STEPS);
  try {
    return decoderFor(label.length > LONGEST_LABEL ? "" : label).encoding;
  } catch {
    throw realm.rangeError(textMessages.unknownEncoding(describe(label)));
  }
}

function option(realm: Realm, options: Value, name: string): boolean {
  if (options === undefined || options === null) return false;
  if (!isObject(options)) throw realm.typeError(messages.notAnObject(describe(options)));
  return Boolean(get(realm, options, name));
}

function thisDecoder(realm: Realm, receiver: Value, name: string): DecoderData {
  if (isObject(receiver) && receiver.payload instanceof DecoderData) return receiver.payload;
  throw realm.typeError(messages.wrongReceiver(`TextDecoder.prototype.${name}`, describe(receiver)));
}

const getter = (name: "encoding" | "fatal" | "ignoreBOM"): Member =>
  accessor(
    (realm, receiver) => thisDecoder(realm, receiver, name)[name],
    undefined,
    Attribute.Configurable | Attribute.Enumerable,
  );

defineConstructor("TextDecoder", () => ({
  length: 0,
  body: constructs((realm, newTarget, label, options) => {
    const encoding = label === undefined ? "utf-8" : encodingOf(realm, toText(realm, label));
    const data = new DecoderData(encoding, option(realm, options, "fatal"), option(realm, options, "ignoreBOM"));
    return makeObject(realm, prototypeFromConstructor(realm, newTarget, "TextDecoder.prototype"), data);
  }),
  prototype: {
    members: {
      encoding: getter("encoding"),
      fatal: getter("fatal"),
      ignoreBOM: getter("ignoreBOM"),
      decode: method(0, (realm, receiver, input, options) => {
        const data = thisDecoder(realm, receiver, "decode");
        const stream = option(realm, options, "stream");
        const bytes = input === undefined ? new Uint8Array(0) : bytesOf(input);
        if (bytes !== undefined) return data.decode(realm, bytes, stream);
        throw realm.typeError(textMessages.needsBytes("decode", "an ArrayBuffer or a view of one", describe(input)));
      }),
      "@@toStringTag": tag("TextDecoder"),
    },
  },
}));

defineGlobals(() => ({ TextDecoder: link("TextDecoder") }));
