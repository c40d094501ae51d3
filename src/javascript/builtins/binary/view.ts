/** The state of typed arrays and DataViews, and how other parts of the engine make and read them. */

import { bigIntOf, SMALL_BIGINT_BYTES } from "../../../heap/bigints.ts";
import { Bytes, blank, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import type { Meter } from "../../../heap/meter.ts";
import { binaryMessages } from "../../../objects/js/errors/messages/binary.ts";
import { messages } from "../../../objects/js/errors/messages/core.ts";
import { defineBehaviour, isCompatible, ordinary, setOnReceiver } from "../../../objects/js/kinds/ordinary.ts";
import { type Behaviour, Indexing, type Via } from "../../../objects/js/model/behaviour.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import type { Key } from "../../../objects/js/model/keys.ts";
import { isObject, JsObject } from "../../../objects/js/model/object.ts";
import { Attribute, type Descriptor, descriptorOf, isAccessorDescriptor } from "../../../objects/js/model/property.ts";
import { MAX_HOLES } from "../../../objects/js/model/storage.ts";
import { toBigInt, toNumber } from "../../../objects/js/operations/conversions.ts";
import { Realm } from "../../../objects/js/realm/realm.ts";
import { decodeFloat16, encodeFloat16 } from "../math/float16.ts";
import { allocateBytes, BufferData, type BufferWatcher, bufferDataOf, FIXED, wrapBuffer } from "./buffer-data.ts";
import { Content, dataViewKind, type ElementKind, type HostArray, kindNamed } from "./element-kinds.ts";

/** The `givenLength` of a view that follows the length of its buffer. */
export const TRACKING = -1;
/** The cell, and the host's view. */
const VIEW_BYTES = Bytes.Cell + 12 * Bytes.Word + 96;

/**
 * Most typed arrays are never asked for their buffer, and the host makes a small one much faster without. So a view
 * owns its bytes until `bufferObject` is first called.
 */
export class View implements BufferWatcher {
  mark = 0;
  buffer: JsObject | undefined = undefined;
  data: BufferData | undefined = undefined;
  byteOffset = 0;
  givenLength = 0;
  /** Also if the buffer is detached. `array` is then empty. */
  isOutOfBounds = false;
  /** The object whose `elements` is `array`. */
  private owner: JsObject | undefined = undefined;
  private hostDataView: DataView | undefined = undefined;

  constructor(
    public kind: ElementKind,
    public array: HostArray,
    /** Where its buffer is to be made. */
    private realm: Realm,
  ) {}

  get length(): number {
    return this.array.length;
  }

  get isDataView(): boolean {
    return this.kind === dataViewKind;
  }

  iterableLength(realm: Realm): number {
    return checkedLength(realm, this, "iteration");
  }

  /** The index must be in range. */
  at(index: number): number | bigint {
    const stored = this.array[index];
    return this.kind.content === Content.Float16 ? decodeFloat16(stored) : stored;
  }

  /** Takes what `toElement` gave. An index that is out of range is ignored. */
  put(index: number, element: number | bigint): void {
    this.array[index] = this.encode(element);
  }

  /** What `array` holds for an element. */
  encode(element: number | bigint): number {
    return this.kind.content === Content.Float16 ? encodeFloat16(element as number) : (element as number);
  }

  content(): Uint8Array<ArrayBuffer> {
    const { array } = this;
    return array instanceof Uint8Array
      ? (array as never)
      : new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  }

  dataView(): DataView {
    const { array } = this;
    this.hostDataView ??= new DataView(array.buffer, array.byteOffset, array.byteLength);
    return this.hostDataView;
  }

  bufferObject(): JsObject {
    if (this.buffer !== undefined) return this.buffer;
    const buffer = wrapBuffer(this.realm, new BufferData(this.array.buffer, FIXED, false));
    this.attach(buffer, 0, this.length);
    return buffer;
  }

  attach(buffer: JsObject, byteOffset: number, length: number): void {
    this.buffer = buffer;
    this.data = buffer.payload as BufferData;
    this.byteOffset = byteOffset;
    this.givenLength = length;
    this.data.watch(this);
  }

  adopt(owner: JsObject): void {
    this.owner = owner;
    owner.elements = this.array as never;
  }

  bufferChanged(): void {
    const { kind, byteOffset, givenLength } = this;
    const { storage, byteLength, isDetached } = this.data as BufferData;
    const room = Math.floor((byteLength - byteOffset) / kind.size);
    const length = givenLength === TRACKING ? room : givenLength;
    this.isOutOfBounds = isDetached || room < 0 || length > room;
    this.array = this.isOutOfBounds ? new kind.host(0) : new kind.host(storage, byteOffset, length);
    this.hostDataView = undefined;
    if (this.owner !== undefined) this.adopt(this.owner);
  }

  bytes(): number {
    return VIEW_BYTES + (this.data === undefined ? this.array.byteLength : 0);
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.realm);
    tracer.value(this.buffer);
    tracer.value(this.data);
  }

  restored(): void {
    if (this.byteOffset % this.kind.size !== 0) throw new Error("A typed array is not aligned");
    if (this.data === undefined) return;
    this.data.watch(this);
    this.bufferChanged();
  }
}
registerCell(
  "View",
  View,
  () => new View(dataViewKind, new dataViewKind.host(0), blank),
  () => ({
    realm: field.cell(Realm),
    buffer: field.optional(field.cell(JsObject)),
    data: field.optional(field.cell(BufferData)),
    kind: field.computed(
      field.text,
      ({ kind }) => kind.name,
      (view, name) => {
        view.kind = kindNamed(name);
      },
    ),
    byteOffset: field.computed(
      field.number,
      ({ byteOffset }) => byteOffset,
      (view, offset) => {
        view.byteOffset = offset >>> 0;
      },
    ),
    givenLength: field.computed(
      field.number,
      ({ givenLength }) => givenLength,
      (view, length) => {
        view.givenLength = Math.max(length | 0, TRACKING);
      },
    ),
    content: field.computed(
      field.optional(field.binary),
      (view) => (view.data === undefined ? view.content() : undefined),
      (view, content) => {
        if (content === undefined) return;
        view.array = new view.kind.host(content.buffer as ArrayBuffer, 0, content.length / view.kind.size);
      },
    ),
  }),
);

/** Of a typed array or a DataView. */
export const viewOf = (value: Value): View | undefined =>
  isObject(value) && value.payload instanceof View ? value.payload : undefined;

export function typedArrayOf(value: Value): View | undefined {
  const view = viewOf(value);
  return view?.kind === dataViewKind ? undefined : view;
}

/** The bytes of any buffer or view, not a copy. */
export const bytesOf = (value: Value): Uint8Array | undefined => (viewOf(value) ?? bufferDataOf(value))?.content();

/** Throws if the view has lost its bytes. `method` is for the message. */
export function checkedLength(realm: Realm, view: View, method: string): number {
  // What a replay checks has passed before.
  if (!view.isOutOfBounds || realm.runtime.journal.isReplaying) return view.length;
  const message = view.data?.isDetached ? binaryMessages.detachedBuffer : binaryMessages.viewOutOfBounds;
  throw realm.typeError(message(method));
}

/** The length before arguments are converted, which may change it. */
export const notedLength = (realm: Realm, view: View): number => realm.runtime.journal.note(view.length);

/** May run guest code, which may resize or detach any buffer. */
export function toElement(realm: Realm, kind: ElementKind, value: Value): number | bigint {
  if (kind.content !== Content.BigInt) return toNumber(realm, value);
  const integer = toBigInt(realm, value);
  return typeof integer === "bigint" ? integer : BigInt.asIntN(64, bigIntOf(integer));
}

/** Counts an element that is about to reach a script. */
export function fromElement(meter: Meter, element: number | bigint): number | bigint {
  if (typeof element === "bigint") meter.allocate(SMALL_BIGINT_BYTES);
  return element;
}

/** Indices, and strings such as "-1" and "1.5", which a typed array never has and never looks up in its prototype. */
function isNumericKey(key: Key): boolean {
  if (typeof key !== "string") return typeof key === "number";
  const first = key.charCodeAt(0);
  const mayBeNumber = (first >= 45 && first <= 57 && key.length < 32) || key === "Infinity" || key === "NaN";
  return mayBeNumber && (key === "-0" || `${Number(key)}` === key);
}

const viewIn = (object: JsObject): View => object.payload as View;

const isImmutable = (object: JsObject): boolean => viewIn(object).data?.isImmutable === true;

const hasElement = (object: JsObject, key: Key): key is number =>
  typeof key === "number" && key < viewIn(object).length;

const getElement = (realm: Realm, object: JsObject, key: Key): Value =>
  hasElement(object, key) ? fromElement(realm.meter, viewIn(object).at(key)) : undefined;

const elementDescriptor = (realm: Realm, object: JsObject, index: number): Descriptor =>
  descriptorOf(getElement(realm, object, index), isImmutable(object) ? Attribute.Enumerable : Attribute.Plain);

function setElement(realm: Realm, object: JsObject, key: Key, value: Value): true {
  const view = viewIn(object);
  const element = toElement(realm, view.kind, value);
  if (typeof key === "number") view.put(key, element);
  return true;
}

function setProperty(realm: Realm, object: JsObject, key: Key, value: Value, receiver: Value, via: Via): boolean {
  if (!isNumericKey(key)) return ordinary.set(realm, object, key, value, receiver, via);
  if (isImmutable(object)) return false;
  if (receiver === object) return setElement(realm, object, key, value);
  return !hasElement(object, key) || setOnReceiver(realm, key, value, receiver);
}

// https://tc39.es/ecma262/#sec-typedarray-exotic-objects
const typedArrayBehaviour = (name: string, indexing: Indexing): Behaviour =>
  defineBehaviour(name, {
    indexing,
    intercepts: isNumericKey,
    preventExtensions(realm, object) {
      const { data, givenLength } = viewIn(object);
      const mayChange = data?.isResizable && (givenLength === TRACKING || !data.isShared);
      return !mayChange && ordinary.preventExtensions(realm, object);
    },
    getOwnProperty(realm, object, key) {
      if (!isNumericKey(key)) return ordinary.getOwnProperty(realm, object, key);
      return hasElement(object, key) ? elementDescriptor(realm, object, key) : undefined;
    },
    defineOwnProperty(realm, object, key, wanted) {
      if (!isNumericKey(key)) return ordinary.defineOwnProperty(realm, object, key, wanted);
      if (isImmutable(object)) {
        return hasElement(object, key) && isCompatible(realm, false, wanted, elementDescriptor(realm, object, key));
      }
      const isPlain = wanted.configurable !== false && wanted.enumerable !== false && wanted.writable !== false;
      if (!realm.runtime.journal.note(hasElement(object, key)) || !isPlain || isAccessorDescriptor(wanted))
        return false;
      return !("value" in wanted) || setElement(realm, object, key, wanted.value);
    },
    hasProperty: (realm, object, key, via) =>
      isNumericKey(key) ? hasElement(object, key) : ordinary.hasProperty(realm, object, key, via),
    get: (realm, object, key, receiver, via) =>
      isNumericKey(key) ? getElement(realm, object, key) : ordinary.get(realm, object, key, receiver, via),
    set: setProperty,
    delete: (realm, object, key, via) =>
      isNumericKey(key) ? !hasElement(object, key) : ordinary.delete(realm, object, key, via),
    ownKeys(realm, object) {
      const { length } = viewIn(object);
      if (length > MAX_HOLES) throw realm.rangeError(messages.invalidArrayLength());
      realm.meter.reserve(length * Bytes.Word);
      const keys: Key[] = [];
      for (let index = 0; index < length; index++) {
        realm.meter.charge(1);
        keys.push(index);
      }
      return keys.concat(ordinary.ownKeys(realm, object));
    },
    restored(object) {
      if (typedArrayOf(object) === undefined) throw new Error("A typed array has no elements");
      if (behaviourOf(viewIn(object)).indexing !== indexing) throw new Error("A typed array is of two kinds");
      if (indexing === Indexing.Typed) viewIn(object).adopt(object);
    },
  });

const directBehaviour = typedArrayBehaviour("typed array", Indexing.Typed);
const convertingBehaviour = typedArrayBehaviour("converting typed array", Indexing.Exotic);

/** The fast paths both read and write the elements of the direct one, without a check. */
function behaviourOf({ kind, data }: View): Behaviour {
  if (kind === dataViewKind) return ordinary;
  return kind.content === Content.Number && !data?.isImmutable ? directBehaviour : convertingBehaviour;
}

function wrapView(realm: Realm, view: View, prototype = realm.intrinsic(view.kind.prototypeName)): JsObject {
  const behaviour = behaviourOf(view);
  const object = makeObject(realm, prototype, undefined, behaviour);
  realm.meter.allocate(VIEW_BYTES);
  object.payload = view;
  if (behaviour === directBehaviour) view.adopt(object);
  return object;
}

/** A view of zeros that has its bytes to itself. */
export function allocateView(realm: Realm, kind: ElementKind, length: number, prototype?: JsObject): JsObject {
  const array = allocateBytes(realm, length * kind.size, () => new kind.host(length));
  return wrapView(realm, new View(kind, array, realm), prototype);
}

/** The offset must be aligned. */
export function viewOfBuffer(
  realm: Realm,
  kind: ElementKind,
  buffer: JsObject,
  byteOffset: number,
  length: number,
  prototype?: JsObject,
): JsObject {
  const view = new View(kind, blank, realm);
  view.attach(buffer, byteOffset, length);
  view.bufferChanged();
  return wrapView(realm, view, prototype);
}

/** A typed array or DataView, by the name of its constructor, with a copy of the bytes. */
export function makeView(realm: Realm, name: string, bytes: Uint8Array): JsObject {
  const kind = kindNamed(name);
  const object = allocateView(realm, kind, bytes.length / kind.size);
  viewIn(object).content().set(bytes);
  return object;
}
