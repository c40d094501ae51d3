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
  tag,
} from "../../../objects/js/library/library.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import { prototypeFromConstructor } from "../../../objects/js/operations/access.ts";
import { toIndex } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { decodeFloat16, encodeFloat16 } from "../math/float16.ts";
import { requireAttached } from "./array-buffer.ts";
import { type BufferData, bufferDataOf, requireMutable } from "./buffer-data.ts";
import { Content, dataViewKind, type ElementKind, typedArrayKinds } from "./element-kinds.ts";
import { checkedLength, fromElement, TRACKING, toElement, type View, viewOf, viewOfBuffer } from "./view.ts";

function thisDataView(realm: Realm, receiver: Value, name: string): View {
  const view = viewOf(receiver);
  if (view?.isDataView) return view;
  throw realm.typeError(messages.wrongReceiver(`DataView.prototype.${name}`, describe(receiver)));
}

function requireRoom(realm: Realm, end: number, byteLength: number): void {
  if (end > byteLength) throw realm.rangeError(binaryMessages.viewBeyondBuffer("DataView", end, byteLength));
}

function construct(realm: Realm, newTarget: JsObject, buffer: Value, start: Value, count: Value): Value {
  const data: BufferData | undefined = bufferDataOf(buffer);
  if (data === undefined) throw realm.typeError(binaryMessages.notABuffer(describe(buffer)));
  const offset = toIndex(realm, start, "DataView offset");
  const byteLength = realm.runtime.journal.note(requireAttached(realm, data, "new DataView").byteLength);
  requireRoom(realm, offset, byteLength);
  const toTheEnd = data.isResizable ? TRACKING : byteLength - offset;
  const length = count === undefined ? toTheEnd : toIndex(realm, count, "DataView length");
  const end = offset + Math.max(length, 0);
  requireRoom(realm, end, byteLength);
  const prototype = prototypeFromConstructor(realm, newTarget, dataViewKind.prototypeName);
  requireRoom(realm, end, requireAttached(realm, data, "new DataView").byteLength);
  return viewOfBuffer(realm, dataViewKind, buffer as JsObject, offset, length, prototype);
}

function hostViewFor(realm: Realm, view: View, offset: number, size: number, name: string): DataView {
  if (offset + size > checkedLength(realm, view, name)) throw realm.rangeError(binaryMessages.outsideDataView(offset));
  return view.dataView();
}

/** The two methods for one kind. They are typed as those for Uint16, which also carry the bits of a Float16. */
function accessMembers(kind: ElementKind): Members {
  const type = kind.name.slice(0, -"Array".length);
  const isFloat16 = kind.content === Content.Float16;
  const hostType = (isFloat16 ? "Uint16" : type) as "Uint16";
  const read = DataView.prototype[`get${hostType}`];
  const write = DataView.prototype[`set${hostType}`];
  const getName = `get${type}`;
  const setName = `set${type}`;
  return {
    [getName]: method(1, (realm, receiver, position, isLittleEndian) => {
      const view = thisDataView(realm, receiver, getName);
      const offset = toIndex(realm, position, "DataView offset");
      const stored = read.call(hostViewFor(realm, view, offset, kind.size, getName), offset, Boolean(isLittleEndian));
      return isFloat16 ? decodeFloat16(stored) : fromElement(realm.meter, stored);
    }),
    [setName]: method(2, (realm, receiver, position, value, isLittleEndian) => {
      const view = thisDataView(realm, receiver, setName);
      requireMutable(realm, view.data, setName);
      const offset = toIndex(realm, position, "DataView offset");
      const element = toElement(realm, kind, value) as number;
      const stored = isFloat16 ? encodeFloat16(element) : element;
      write.call(hostViewFor(realm, view, offset, kind.size, setName), offset, stored, Boolean(isLittleEndian));
      return undefined;
    }),
  };
}

const extentGetter = (name: string, read: (view: View) => number): Member =>
  accessor((realm, receiver) => {
    const view = thisDataView(realm, receiver, name);
    checkedLength(realm, view, name);
    return read(view);
  });

// https://tc39.es/ecma262/#sec-dataview-objects
defineConstructor("DataView", () => ({
  length: 1,
  body: constructs(construct),
  prototype: {
    members: {
      buffer: accessor((realm, receiver) => thisDataView(realm, receiver, "buffer").bufferObject()),
      byteLength: extentGetter("byteLength", (view) => view.length),
      byteOffset: extentGetter("byteOffset", (view) => view.byteOffset),
      ...Object.assign({}, ...typedArrayKinds.filter(({ name }) => name !== "Uint8ClampedArray").map(accessMembers)),
      "@@toStringTag": tag("DataView"),
    },
  },
}));

defineGlobals(() => ({ DataView: link("DataView") }));
