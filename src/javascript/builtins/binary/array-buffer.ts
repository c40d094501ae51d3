import type { Value } from "../../../heap/cell.ts";
import { describe } from "../../../objects/js/errors/describe.ts";
import { binaryMessages } from "../../../objects/js/errors/messages/binary.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import {
  accessor,
  constructs,
  defineConstructor,
  defineGlobals,
  link,
  type Member,
  type Members,
  method,
  type Native,
  species,
  tag,
} from "../../../objects/js/library/library.ts";
import { isObject } from "../../../objects/js/model/object.ts";
import { get, prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import { toIndex, toRelativeIndex } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import {
  allocateBuffer,
  BufferData,
  bufferDataOf,
  FIXED,
  makeImmutableBuffer,
  requireMutable,
  wrapBuffer,
} from "./buffer-data.ts";
import { chargeBytes } from "./copying.ts";
import { viewOf } from "./view.ts";

type BufferClass = "ArrayBuffer" | "SharedArrayBuffer";

function bufferOfClass(realm: Realm, value: Value, owner: BufferClass, name: string): BufferData {
  const data = bufferDataOf(value);
  if (data?.isShared === (owner === "SharedArrayBuffer")) return data;
  throw realm.typeError(messages.wrongReceiver(`${owner}.prototype.${name}`, describe(value)));
}

export function requireAttached(realm: Realm, data: BufferData, name: string): BufferData {
  // What a replay checks has passed before.
  if (data.isDetached && !realm.runtime.journal.isReplaying) throw realm.typeError(binaryMessages.detachedBuffer(name));
  return data;
}

function requireWithin(realm: Realm, length: number, maxByteLength: number): void {
  if (maxByteLength === FIXED || length <= maxByteLength) return;
  throw realm.rangeError(binaryMessages.beyondMaxByteLength(length, maxByteLength));
}

const constructorOf = (owner: BufferClass): Native =>
  constructs((realm, newTarget, size, options) => {
    const length = toIndex(realm, size, "array buffer length");
    const given = isObject(options) ? get(realm, options, "maxByteLength") : undefined;
    const maxByteLength = given === undefined ? FIXED : toIndex(realm, given, "maxByteLength");
    requireWithin(realm, length, maxByteLength);
    const prototype = prototypeFromConstructor(realm, newTarget, `${owner}.prototype`);
    return wrapBuffer(realm, allocateBuffer(realm, length, maxByteLength, owner === "SharedArrayBuffer"), prototype);
  });

const getter = (owner: BufferClass, name: string, read: (data: BufferData) => Value): Member =>
  accessor((realm, receiver) => read(bufferOfClass(realm, receiver, owner, name)));

const resizing = (owner: BufferClass, name: string): Member =>
  method(1, (realm, receiver, size) => {
    const data = bufferOfClass(realm, receiver, owner, name);
    if (!data.isResizable) throw realm.typeError(binaryMessages.bufferNotResizable(name));
    const length = toIndex(realm, size, "array buffer length");
    requireWithin(realm, length, requireAttached(realm, data, name).maxByteLength);
    if (data.isShared && length < data.byteLength) {
      throw realm.rangeError(binaryMessages.sharedBufferShrinks(length, data.byteLength));
    }
    data.resize(realm, length);
    return undefined;
  });

// https://tc39.es/ecma262/#sec-arraybuffercopyanddetach
const transferring = (name: "transfer" | "transferToFixedLength" | "transferToImmutable"): Member =>
  method(0, (realm, receiver, size) => {
    const data = bufferOfClass(realm, receiver, "ArrayBuffer", name);
    const length = size === undefined ? data.byteLength : toIndex(realm, size, "array buffer length");
    requireMutable(realm, requireAttached(realm, data, name), name);
    const maxByteLength = name === "transfer" ? data.maxByteLength : FIXED;
    requireWithin(realm, length, maxByteLength);
    const keepsStorage = !data.isResizable && length === data.byteLength;
    const moved = keepsStorage
      ? new BufferData(data.storage, FIXED, false)
      : allocateBuffer(realm, length, maxByteLength);
    if (!keepsStorage) moved.content().set(data.content().subarray(0, length));
    moved.isImmutable = name === "transferToImmutable";
    data.detach(realm.meter);
    return wrapBuffer(realm, moved);
  });

const slicing = (owner: BufferClass): Member =>
  method(2, (realm, receiver, from, to) => {
    const { runtime } = realm;
    const data = requireAttached(realm, bufferOfClass(realm, receiver, owner, "slice"), "slice");
    const byteLength = runtime.journal.note(data.byteLength);
    const start = toRelativeIndex(realm, from, byteLength, 0);
    const length = Math.max(toRelativeIndex(realm, to, byteLength, byteLength) - start, 0);
    const maker = runtime.call(realm.intrinsic("speciesConstructor"), undefined, [receiver, realm.intrinsic(owner)]);
    const result = runtime.construct(maker, [length]);
    const copy = requireAttached(realm, bufferOfClass(realm, result, owner, "slice"), "slice");
    requireMutable(realm, copy, "slice");
    if (copy === data) throw realm.typeError(binaryMessages.speciesGaveSame("slice"));
    if (copy.byteLength < length) throw realm.typeError(binaryMessages.constructedTooShort("slice", length));
    requireAttached(realm, data, "slice");
    chargeBytes(realm, length);
    copy.content().set(data.content().subarray(start, start + length));
    return result;
  });

// https://tc39.es/proposal-immutable-arraybuffer/#sec-arraybuffer.prototype.slicetoimmutable
function sliceToImmutable(realm: Realm, receiver: Value, from: Value, to: Value): Value {
  const name = "sliceToImmutable";
  const data = requireAttached(realm, bufferOfClass(realm, receiver, "ArrayBuffer", name), name);
  const byteLength = realm.runtime.journal.note(data.byteLength);
  const start = toRelativeIndex(realm, from, byteLength, 0);
  const end = toRelativeIndex(realm, to, byteLength, byteLength);
  if (requireAttached(realm, data, name).byteLength < end) throw realm.rangeError(binaryMessages.bufferShrank(name));
  return makeImmutableBuffer(realm, data.content().subarray(start, end));
}

const commonMembers = (owner: BufferClass): Members => ({
  byteLength: getter(owner, "byteLength", (data) => data.byteLength),
  maxByteLength: getter(owner, "maxByteLength", (data) =>
    data.isResizable && !data.isDetached ? data.maxByteLength : data.byteLength,
  ),
  slice: slicing(owner),
  "@@toStringTag": tag(owner),
});

// https://tc39.es/ecma262/#sec-arraybuffer-objects
defineConstructor("ArrayBuffer", () => ({
  length: 1,
  body: constructorOf("ArrayBuffer"),
  members: {
    isView: method(1, (_realm, _receiver, value) => viewOf(value) !== undefined),
    "@@species": species(),
  },
  prototype: {
    members: {
      ...commonMembers("ArrayBuffer"),
      resizable: getter("ArrayBuffer", "resizable", (data) => data.isResizable),
      resize: resizing("ArrayBuffer", "resize"),
      detached: getter("ArrayBuffer", "detached", (data) => data.isDetached),
      transfer: transferring("transfer"),
      transferToFixedLength: transferring("transferToFixedLength"),
      immutable: getter("ArrayBuffer", "immutable", (data) => data.isImmutable),
      transferToImmutable: transferring("transferToImmutable"),
      sliceToImmutable: method(2, sliceToImmutable),
    },
  },
}));

// https://tc39.es/ecma262/#sec-sharedarraybuffer-objects
defineConstructor("SharedArrayBuffer", () => ({
  length: 1,
  body: constructorOf("SharedArrayBuffer"),
  members: { "@@species": species() },
  prototype: {
    members: {
      ...commonMembers("SharedArrayBuffer"),
      growable: getter("SharedArrayBuffer", "growable", (data) => data.isResizable),
      grow: resizing("SharedArrayBuffer", "grow"),
    },
  },
}));

defineGlobals(() => ({ ArrayBuffer: link("ArrayBuffer"), SharedArrayBuffer: link("SharedArrayBuffer") }));
