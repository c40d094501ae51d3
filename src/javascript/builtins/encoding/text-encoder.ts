/** https://encoding.spec.whatwg.org/#interface-textencoder */

import { Bytes, type Cell, type Value } from "../../../heap/cell.ts";
import { registerCell } from "../../../heap/fields.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { textMessages } from "../../../objects/js/errors/messages/text.ts";
import {
  accessor,
  constructs,
  defineConstructor,
  defineGlobals,
  link,
  method,
  tag,
} from "../../../objects/js/library/library.ts";
import { defineTemplate, instantiate, makeObject } from "../../../objects/js/model/create.ts";
import { isObject } from "../../../objects/js/model/object.ts";
import { Attribute } from "../../../objects/js/model/property.ts";
import { prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import { toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { nextIndex } from "../../../regex/match/reading.ts";
import { requireMutable } from "../binary/buffer-data.ts";
import { makeView, typedArrayOf } from "../binary/view.ts";

const PIECE = 2 ** 16;
const MAX_BYTES_PER_UNIT = 3;
const HOST_CALL_STEPS = 8;

/** An encoder has no state: this only tells one from other objects. */
class EncoderData implements Cell {
  mark = 0;

  bytes(): number {
    return Bytes.Cell;
  }

  traceChildren(): void {}
}
registerCell("TextEncoder", EncoderData, () => new EncoderData());

const progress = defineTemplate("Object.prototype", ["read", "written"]);

function requireEncoder(realm: Realm, receiver: Value, name: string): void {
  if (isObject(receiver) && receiver.payload instanceof EncoderData) return;
  throw realm.typeError(messages.wrongReceiver(`TextEncoder.prototype.${name}`, describe(receiver)));
}

/** Encodes piece by piece, each into the bytes that `targetAt` gives for the count written so far. */
function encodePieces(realm: Realm, text: string, targetAt: (written: number) => Uint8Array): [number, number] {
  const encoder = new TextEncoder();
  let read = 0;
  let written = 0;
  while (read < text.length) {
    const end = Math.min(nextIndex(text, read + PIECE, true), text.length);
    const done = encoder.encodeInto(text.slice(read, end), targetAt(written));
    realm.meter.charge(HOST_CALL_STEPS + done.read / 8);
    read += done.read;
    written += done.written;
    if (read < end) break;
  }
  return [read, written];
}

function encode(realm: Realm, text: string): Uint8Array {
  const scratch = new Uint8Array(MAX_BYTES_PER_UNIT * Math.min(text.length, PIECE + 2));
  const [, length] = encodePieces(realm, text, () => scratch);
  if (text.length <= PIECE) return scratch.subarray(0, length);
  realm.meter.reserve(length);
  const bytes = new Uint8Array(length);
  encodePieces(realm, text, (written) => bytes.subarray(written));
  return bytes;
}

defineConstructor("TextEncoder", () => ({
  length: 0,
  body: constructs((realm, newTarget) =>
    makeObject(realm, prototypeFromConstructor(realm, newTarget, "TextEncoder.prototype"), new EncoderData()),
  ),
  prototype: {
    members: {
      encoding: accessor(
        (realm, receiver) => {
          requireEncoder(realm, receiver, "encoding");
          return "utf-8";
        },
        undefined,
        Attribute.Configurable | Attribute.Enumerable,
      ),
      encode: method(0, (realm, receiver, input) => {
        requireEncoder(realm, receiver, "encode");
        return makeView(realm, "Uint8Array", encode(realm, input === undefined ? "" : toText(realm, input)));
      }),
      encodeInto: method(2, (realm, receiver, source, destination) => {
        requireEncoder(realm, receiver, "encodeInto");
        const text = toText(realm, source);
        const view = typedArrayOf(destination);
        if (view?.kind.name !== "Uint8Array") {
          throw realm.typeError(textMessages.needsBytes("encodeInto", "a Uint8Array", describe(destination)));
        }
        requireMutable(realm, view.data, "encodeInto");
        const bytes = view.content();
        return instantiate(
          realm,
          progress,
          undefined,
          ...encodePieces(realm, text, (written) => bytes.subarray(written)),
        );
      }),
      "@@toStringTag": tag("TextEncoder"),
    },
  },
}));

defineGlobals(() => ({ TextEncoder: link("TextEncoder") }));
