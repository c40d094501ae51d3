/** https://html.spec.whatwg.org/multipage/structured-data.html#dom-structuredclone */

import { UNSET } from "../../bytecode/code.ts";
import { Bytes, type Cell, type Value } from "../../heap/cell.ts";
import { isString } from "../../heap/strings.ts";
import { GuestSymbol } from "../../heap/symbols.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { ErrorData, type Thrown } from "../../objects/js/errors/errors.ts";
import { binaryMessages } from "../../objects/js/errors/messages/binary.ts";
import { isArrayObject, makeArray, resizeArray } from "../../objects/js/kinds/array.ts";
import { Boxed, box } from "../../objects/js/kinds/boxed.ts";
import { ordinary } from "../../objects/js/kinds/ordinary.ts";
import { defineGlobals, defineOperations, guest } from "../../objects/js/library/library.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import {
  defineData,
  get,
  getOwnProperty,
  hasOwn,
  lengthOfArrayLike,
  ownKeys,
} from "../../objects/js/operations/access.ts";
import { toGuestString } from "../../objects/js/operations/conversions.ts";
import { isEnumerable } from "../../objects/js/operations/enumeration.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { interfaceOf } from "../../runtime/libraries/services.ts";
import { BufferData, bufferDataOf, makeBuffer, wrapBuffer } from "./binary/buffer-data.ts";
import { View, viewOfBuffer } from "./binary/view.ts";
import { makeCollection, Table } from "./collections/table.ts";
import { DateData, makeDate } from "./date/date-data.ts";
import { domException } from "./dom-exception.ts";
import { RegExpData, wrapRegExp } from "./regexp/regexp-data.ts";

const STEPS_PER_OBJECT = 16;
const STEPS_PER_VALUE = 4;
/** An entry among the copies, and a suspended `Filling`. */
const BOOKKEEPING_BYTES = Bytes.MapEntry + 256;
const ERROR_KINDS = ["EvalError", "RangeError", "ReferenceError", "SyntaxError", "TypeError", "URIError"];

/** Gives a copy its content, one value at a time, so that what it finds is copied depth first without recursion. */
type Filling = Generator<void, void>;

const cloneError = (realm: Realm, message: string): Thrown => domException(realm, "DataCloneError", message);

const isOfLibrary = (realm: Realm, value: Value): boolean =>
  isObject(value) && realm.runtime.journal.note(interfaceOf(realm, value) !== undefined);

class Cloner {
  private readonly fillings: Filling[] = [];

  /** `copies` starts with what takes the place of each transferred object. */
  constructor(
    private readonly realm: Realm,
    private readonly copies: Map<Value, JsObject>,
  ) {}

  clone(value: Value): Value {
    const { fillings } = this;
    const copy = this.copyOf(value);
    while (fillings.length > 0) if (fillings[fillings.length - 1].next().done) fillings.pop();
    return copy;
  }

  private copyOf(value: Value): Value {
    const { meter } = this.realm;
    meter.charge(STEPS_PER_VALUE);
    if (value instanceof GuestSymbol) throw this.refusal(value);
    if (!isObject(value)) return value;
    let copy = this.copies.get(value);
    if (copy === undefined) {
      meter.charge(STEPS_PER_OBJECT);
      meter.allocate(BOOKKEEPING_BYTES);
      copy = this.startCopy(value);
      this.copies.set(value, copy);
    }
    return copy;
  }

  private refusal(value: Value): Thrown {
    return cloneError(this.realm, binaryMessages.cannotClone(describe(value)));
  }

  private startCopy(source: JsObject): JsObject {
    const { realm } = this;
    const { payload } = source;
    if (isOfLibrary(realm, source)) {
      const copy = realm.runtime.call(realm.intrinsic("cloneLibraryObject"), undefined, [source]);
      if (!isObject(copy)) throw this.refusal(source);
      return copy;
    }
    if (payload !== undefined) {
      // A getter may change these later, so a replay must not copy them again.
      const whole = realm.runtime.journal.once(() => this.copyWhole(payload));
      if (whole !== undefined) return whole;
    }
    if (payload instanceof View && !realm.runtime.journal.note(payload.isOutOfBounds)) {
      const buffer = this.copyOf(payload.bufferObject()) as JsObject;
      return realm.runtime.journal.once(() =>
        viewOfBuffer(realm, payload.kind, buffer, payload.byteOffset, payload.givenLength),
      );
    }
    if (payload instanceof ErrorData) return this.startError(source, payload);
    if (payload instanceof Table) {
      const collection = makeCollection(realm, payload.isMap);
      this.fillings.push(this.fillTable(payload, collection.payload as Table));
      return collection;
    }
    const { behaviour } = source.shape;
    const isArray = isArrayObject(source);
    const isOrdinary = behaviour === ordinary || source === realm.objectPrototype || source === realm.global;
    if (!isArray && (payload !== undefined || !isOrdinary)) throw this.refusal(source);
    const copy = isArray ? makeArray(realm, []) : makeObject(realm);
    this.fillings.push(this.fillProperties(source, copy));
    return copy;
  }

  private copyWhole(payload: Cell): JsObject | undefined {
    const { realm } = this;
    if (payload instanceof DateData) return makeDate(realm, payload.time);
    if (payload instanceof RegExpData) return wrapRegExp(realm, payload);
    if (payload instanceof Boxed && !(payload.value instanceof GuestSymbol)) return box(realm, payload.value);
    if (!(payload instanceof BufferData) || payload.isDetached) return undefined;
    return payload.isShared ? wrapBuffer(realm, payload) : makeBuffer(realm, payload.content(), payload.maxByteLength);
  }

  private startError(source: JsObject, { trace }: ErrorData): JsObject {
    const { realm } = this;
    const name = get(realm, source, "name");
    const kind = ERROR_KINDS.find((each) => each === name) ?? "Error";
    const data = new ErrorData();
    data.trace = trace;
    const copy = makeObject(realm, realm.intrinsic(`${kind}.prototype`), data);
    const stack = getOwnProperty(realm, source, "stack")?.value;
    if (isString(stack)) defineData(realm, copy, "stack", stack, Attribute.Hidden);
    const message = getOwnProperty(realm, source, "message");
    if (message !== undefined && "value" in message) {
      defineData(realm, copy, "message", toGuestString(realm, message.value), Attribute.Hidden);
    }
    const cause = getOwnProperty(realm, source, "cause");
    if (cause !== undefined && "value" in cause) this.fillings.push(this.fillCause(cause.value, copy));
    return copy;
  }

  private *fillCause(cause: Value, copy: JsObject): Filling {
    defineData(this.realm, copy, "cause", this.copyOf(cause), Attribute.Hidden);
    yield;
  }

  private *fillProperties(source: JsObject, copy: JsObject): Filling {
    const { realm } = this;
    const length = isArrayObject(source) ? lengthOfArrayLike(realm, source) : undefined;
    for (const key of ownKeys(realm, source).filter(
      (key) => typeof key !== "object" && isEnumerable(realm, source, key),
    )) {
      if (realm.runtime.journal.note(hasOwn(realm, source, key)))
        defineData(realm, copy, key, this.copyOf(get(realm, source, key)));
      yield;
    }
    if (length !== undefined) resizeArray(realm, copy, length);
  }

  private *fillTable(source: Table, copy: Table): Filling {
    const { realm } = this;
    const { elements } = realm.runtime.journal.once(() =>
      makeArray(
        realm,
        source.keys.flatMap((key, position) => (key === UNSET ? [] : [key, source.values[position]])),
      ),
    );
    for (let i = 0; i < elements.length; i += 2) {
      const copiedKey = this.copyOf(elements[i]);
      yield;
      copy.set(realm, copiedKey, this.copyOf(elements[i + 1]));
      yield;
    }
  }
}

function transferable(realm: Realm, value: Value, others: Set<BufferData>): BufferData {
  const data = bufferDataOf(value);
  if (
    data !== undefined &&
    !data.isShared &&
    !data.isImmutable &&
    !realm.runtime.journal.note(data.isDetached) &&
    !others.has(data)
  )
    return data;
  throw cloneError(realm, binaryMessages.cannotTransfer(describe(value)));
}

export const cloneOperations = defineOperations({
  isOfLibrary,
  /** `moved` has each transferred object of a library, and then its heir if it has one. */
  cloneAndDetach(realm, value: Value, transfer: JsObject, moved: JsObject | undefined = undefined) {
    const heirs = new Map<Value, JsObject>();
    for (let i = 0, pairs = moved?.elements ?? []; i < pairs.length; i += 2) {
      const [original, heir] = [pairs[i], pairs[i + 1]];
      if (!isObject(heir) || heirs.has(original))
        throw cloneError(realm, binaryMessages.cannotTransfer(describe(original)));
      heirs.set(original, heir);
    }
    const buffers = new Set<BufferData>();
    realm.meter.charge(STEPS_PER_OBJECT * transfer.elements.length);
    for (const buffer of transfer.elements) buffers.add(transferable(realm, buffer, buffers));
    const copy = new Cloner(realm, heirs).clone(value);
    for (const data of buffers) data.detach(realm.meter);
    return copy;
  },
});

defineGlobals(() => ({ structuredClone: guest(1, "structuredClone") }));
