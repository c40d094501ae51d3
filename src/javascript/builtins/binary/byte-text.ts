/** The methods between a Uint8Array and its base64 or hexadecimal text: https://tc39.es/ecma262/#sec-uint8array */

import type { Value } from "../../../heap/cell.ts";
import { isString, textOf } from "../../../heap/strings.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { binaryMessages } from "../../../objects/js/errors/messages/binary.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { type Member, type Members, method } from "../../../objects/js/library/library.ts";
import { defineTemplate, instantiate } from "../../../objects/js/model/create.ts";
import { isObject } from "../../../objects/js/model/object.ts";
import { get } from "../../../objects/js/operations/access.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { allocateBytes, requireMutable } from "./buffer-data.ts";
import { type Decoding, decodeBase64, decodeHex, encodeBase64, encodeHex } from "./encodings.ts";
import { checkedLength, makeView, typedArrayOf, type View } from "./view.ts";

interface Encoding {
  readonly name: string;
  readonly bytesPerCharacter: number;
  /** Reads the options, and gives what then decodes. */
  decoder(realm: Realm, options: Value): (text: string, target: Uint8Array) => Decoding;
}

const progress = defineTemplate("Object.prototype", ["read", "written"]);

function thisBytes(realm: Realm, receiver: Value, name: string): View {
  const view = typedArrayOf(receiver);
  if (view?.kind.name === "Uint8Array") return view;
  throw realm.typeError(messages.wrongReceiver(`Uint8Array.prototype.${name}`, describe(receiver)));
}

function contentOf(realm: Realm, view: View, name: string): Uint8Array {
  checkedLength(realm, view, name);
  return view.content();
}

function option(realm: Realm, options: Value, name: string): Value {
  if (options === undefined) return undefined;
  if (!isObject(options)) throw realm.typeError(messages.notAnObject(describe(options)));
  return get(realm, options, name);
}

/** The first choice is the default. */
function choice<T extends string>(realm: Realm, options: Value, name: string, choices: T[]): T {
  const value = option(realm, options, name);
  if (value === undefined) return choices[0];
  if (choices.includes(value as T)) return value as T;
  throw realm.typeError(binaryMessages.invalidEncodingOption(name, describe(value), choices.join(", ")));
}

const isUrlSafe = (realm: Realm, options: Value): boolean =>
  choice(realm, options, "alphabet", ["base64", "base64url"]) === "base64url";

const base64: Encoding = {
  name: "base64",
  bytesPerCharacter: 3 / 4,
  decoder(realm, options) {
    const urlSafe = isUrlSafe(realm, options);
    const lastChunk = choice(realm, options, "lastChunkHandling", ["loose", "strict", "stop-before-partial"]);
    return (text, target) => decodeBase64(realm.meter, text, target, urlSafe, lastChunk);
  },
};

const hex: Encoding = {
  name: "hexadecimal",
  bytesPerCharacter: 1 / 2,
  decoder: (realm) => (text, target) => decodeHex(realm.meter, text, target),
};

function encodedText(realm: Realm, value: Value): string {
  if (!isString(value)) throw realm.typeError(binaryMessages.encodedNotString(describe(value)));
  return textOf(realm.meter, value);
}

function requireValid(realm: Realm, { name }: Encoding, decoding: Decoding): Decoding {
  if (decoding.failedAt === undefined) return decoding;
  throw realm.syntaxError(binaryMessages.invalidEncoding(name, decoding.failedAt));
}

const decodingAnew = (encoding: Encoding): Member =>
  method(1, (realm, _receiver, source, options) => {
    const text = encodedText(realm, source);
    const decode = encoding.decoder(realm, options);
    // With room to spare, the decoder never stops early and so sees every error.
    const room = Math.ceil(text.length * encoding.bytesPerCharacter) + 3;
    const bytes = allocateBytes(realm, room, () => new Uint8Array(room));
    const { written } = requireValid(realm, encoding, decode(text, bytes));
    return makeView(realm, "Uint8Array", bytes.subarray(0, written));
  });

const decodingInto = (name: string, encoding: Encoding): Member =>
  method(1, (realm, receiver, source, options) => {
    const view = thisBytes(realm, receiver, name);
    requireMutable(realm, view.data, name);
    const text = encodedText(realm, source);
    const decode = encoding.decoder(realm, options);
    const { read, written } = requireValid(realm, encoding, decode(text, contentOf(realm, view, name)));
    return instantiate(realm, progress, undefined, read, written);
  });

export const byteTextStatics = (): Members => ({ fromBase64: decodingAnew(base64), fromHex: decodingAnew(hex) });

export const byteTextMembers = (): Members => ({
  setFromBase64: decodingInto("setFromBase64", base64),
  setFromHex: decodingInto("setFromHex", hex),
  toBase64: method(0, (realm, receiver, options) => {
    const view = thisBytes(realm, receiver, "toBase64");
    const urlSafe = isUrlSafe(realm, options);
    const isPadded = !option(realm, options, "omitPadding");
    return encodeBase64(realm, contentOf(realm, view, "toBase64"), urlSafe, isPadded);
  }),
  toHex: method(0, (realm, receiver) =>
    encodeHex(realm, contentOf(realm, thisBytes(realm, receiver, "toHex"), "toHex")),
  ),
});
