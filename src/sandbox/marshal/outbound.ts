/**
 * Copies guest values to the host. A container is made empty when it is first met, and filled in its turn. Getters and
 * proxies run as guest code meanwhile, so the copy has no size known beforehand: it is counted as it grows.
 */

import { LargeBigInt } from "../../heap/bigints.ts";
import { Bytes, type Cell, type Value } from "../../heap/cell.ts";
import { Halt, type Meter } from "../../heap/meter.ts";
import { isString, LongString, ownTextOf } from "../../heap/strings.ts";
import { symbols } from "../../heap/symbols.ts";
import { BufferData } from "../../javascript/builtins/binary/buffer-data.ts";
import { type View, viewOf } from "../../javascript/builtins/binary/view.ts";
import { type Table, tableOf } from "../../javascript/builtins/collections/table.ts";
import { DateData } from "../../javascript/builtins/date/date-data.ts";
import { RegExpData } from "../../javascript/builtins/regexp/regexp-data.ts";
import { isArguments } from "../../javascript/operations/arguments.ts";
import { Dict, keysOf, valuesOf } from "../../objects/apfl/dict.ts";
import { itemsOf, List } from "../../objects/apfl/list.ts";
import { PairCell } from "../../objects/apfl/pair.ts";
import { ErrorData, Thrown } from "../../objects/js/errors/errors.ts";
import { stackText } from "../../objects/js/errors/stack-text.ts";
import { isDenseArray } from "../../objects/js/kinds/array.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { isArray, ProxyData } from "../../objects/js/kinds/proxy-data.ts";
import { MAX_INDEX } from "../../objects/js/model/keys.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { ownContent } from "../../objects/js/model/storage.ts";
import { get, hasOwn, lengthOfArrayLike } from "../../objects/js/operations/access.ts";
import { toGuestString } from "../../objects/js/operations/conversions.ts";
import { forEachEnumerable, Walk } from "../../objects/js/operations/enumeration.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { flagLetters } from "../../regex/syntax/flags.ts";
import { interfaceOf } from "../../runtime/libraries/services.ts";
import { isNamespace } from "../../runtime/modules/index.ts";
import { isPromise, markHandled, PromiseState, promiseData } from "../../runtime/promise.ts";
import { Pair } from "../types/markers.ts";
import type { Language } from "../types/options.ts";
import type { Border } from "./border.ts";
import { standardErrors } from "./guest-errors.ts";
import { scriptError } from "./host-errors.ts";
import { ownText, SHORTEST_SLICE } from "./host-kind.ts";
import { STEPS_PER_CONTAINER } from "./inbound.ts";
import { PairMark } from "./into-javascript.ts";
import { callGuestHalf, MAX_NESTED_CLASSES, outwardCrossing, unpackForHost } from "./library-classes.ts";
import { Memo } from "./memo.ts";
import { Waiter, watch } from "./waiter.ts";

interface Unfilled {
  readonly source: Cell;
  readonly target: object;
  readonly next: Unfilled | undefined;
}

const CONTAINER_BYTES = 56;
const PROPERTY_BYTES = 2 * Bytes.Word;
const ERROR_BYTES = 1024;
/** The host captures its own stack for each. */
const STEPS_PER_ERROR = 200;
const LONGEST_HASHED_TEXT = 16_383;
/** The host makes room for all elements up to an index, if that is this near. It thins out what gets longer. */
const NEAR_INDEX = 1024;
const LONGEST_THIN_ROOM = 5000;
const BYTES_COMPARED_PER_STEP = 256;
const DIGIT_NINE = 57;

/** Assigning would call a setter of the host's `Object.prototype`, or fail where the host has frozen that. */
export function putOwn(target: object, key: string | number, value: unknown, enumerable = true): void {
  if (enumerable && !(key in target)) (target as Record<string, unknown>)[key] = value;
  else Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

/** The copy is on its way to a guest again, so what crosses by identity stays a handle. */
export const FOR_GUEST = Symbol("for a guest");
/** The copy is what a run ends with, which is the host's to keep. */
export const FOR_RESULT = Symbol("for a result");

/** Equal for keys that the host's tables hash alike: long strings by their length, and BigInts by their last 64 bits. */
function collisionClassOf(key: unknown): unknown {
  if (typeof key === "string") return key.length > LONGEST_HASHED_TEXT ? key.length : undefined;
  return typeof key === "bigint" ? BigInt.asUintN(64, key < 0n ? -key : key) : undefined;
}

/** One copy, of one value or of several that may share parts. */
export class Outbound {
  private readonly realm: Realm;
  private readonly meter: Meter;
  private readonly copies = new Memo<Cell, unknown>();
  private unfilled: Unfilled | undefined = undefined;
  private bytes = 0;
  /** The elements that the host has made room for in the container that is being filled. */
  private room = 0;
  private texts: Map<string, string> | undefined = undefined;
  /** How many keys of each collision class the container that is being filled has. */
  private collisions: Map<unknown, number> | undefined = undefined;

  constructor(
    private readonly border: Border,
    private readonly language: Language,
    /** The host function that gets the copy, if any, or else FOR_GUEST or FOR_RESULT. */
    private readonly taker: unknown,
    /** For how many instances of libraries' classes this is the data, one within another. */
    private readonly depth = 0,
  ) {
    this.realm = border.realm;
    this.meter = border.realm.meter;
  }

  copy(value: Value): unknown {
    const { held } = this.border;
    // The memo keeps alive whatever getters have made, so a census must see it.
    held.push(this.copies.sources);
    try {
      const copy = this.start(value);
      for (let next = this.unfilled; next !== undefined; next = this.unfilled) {
        this.unfilled = next.next;
        this.fill(next.source, next.target);
      }
      return copy;
    } finally {
      held.pop();
    }
  }

  private count(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes > this.meter.memoryLimit) throw new Halt("memory");
  }

  /** The host compares a new key with each one that it hashes alike. */
  private chargeKey<T>(key: T, size: number): T {
    const collisionClass = collisionClassOf(key);
    if (collisionClass === undefined) return key;
    this.collisions ??= new Map();
    const rivals = this.collisions.get(collisionClass) ?? 0;
    this.collisions.set(collisionClass, rivals + 1);
    this.meter.charge(rivals * (1 + size / BYTES_COMPARED_PER_STEP));
    return key;
  }

  private copyKey(key: Value): unknown {
    const size = key instanceof LongString ? key.length : key instanceof LargeBigInt ? key.bytes() : 0;
    return this.chargeKey(this.start(key), size);
  }

  private put(target: object, key: string | number, value: unknown): void {
    if (typeof key === "string" && key.length > LONGEST_HASHED_TEXT) this.chargeKey(key, key.length);
    const index = typeof key === "number" || key.charCodeAt(0) <= DIGIT_NINE ? Number(key) : Number.NaN;
    if (index >= this.room && index < Math.min(this.room + NEAR_INDEX, LONGEST_THIN_ROOM)) {
      this.count((1.5 * index + 16 - this.room) * Bytes.Word);
      this.room = 1.5 * index + 16;
    }
    putOwn(target, key, value);
  }

  /** A short string may be shared or fresh. Once the difference could matter, equal ones are merged. */
  private shortText(text: string, isKey = false): string {
    if (text.length < SHORTEST_SLICE) return text;
    if (this.bytes > this.meter.memoryLimit / 8) this.texts ??= new Map();
    const known = this.texts?.get(text);
    if (known !== undefined) return known;
    this.count(Bytes.Text + text.length);
    // The host makes a key its own.
    const copy = isKey || this.taker === FOR_GUEST ? text : ownText(text);
    this.texts?.set(copy, copy);
    return copy;
  }

  private start(value: Value): unknown {
    if (typeof value === "string") return this.shortText(value);
    if (typeof value !== "object" || value === null) return value;
    let copy = this.copies.get(value);
    // One literal is two cells after a snapshot, and that must not show in the steps.
    if (copy === undefined || value instanceof LongString || value instanceof LargeBigInt)
      this.meter.charge(STEPS_PER_CONTAINER);
    if (copy === undefined) {
      this.count(CONTAINER_BYTES);
      copy = value instanceof JsObject ? this.fromObject(value) : this.fromOtherCell(value);
      this.copies.add(value, copy);
    }
    return copy;
  }

  private later(source: Cell, target: object): object {
    this.unfilled = { source, target, next: this.unfilled };
    return target;
  }

  private fromOtherCell(cell: Cell): unknown {
    if (cell instanceof List) return this.later(cell, []);
    if (cell instanceof Dict) return this.later(cell, keysOf(this.meter, cell).every(isString) ? {} : new Map());
    if (cell instanceof PairCell) return this.later(cell, new Pair(null, null));
    if (cell instanceof LongString) {
      this.count(cell.length);
      return ownTextOf(this.meter, cell);
    }
    if (!(cell instanceof LargeBigInt)) return this.byIdentity(cell);
    this.count(cell.bytes());
    return cell.value;
  }

  private fromObject(object: JsObject): unknown {
    const { payload, shape } = object;
    if (isCallable(object) || this.border.isConstructed(object)) return this.byIdentity(object);
    const tag = shape.prototype === this.realm.objectPrototype ? undefined : interfaceOf(this.realm, object);
    const instance = tag === undefined ? undefined : this.fromLibraryClass(object, tag);
    if (instance !== undefined) return instance;
    if (isArray(this.realm, object)) return this.later(object, []);
    if (payload === undefined) return this.later(object, shape.prototype === null ? Object.create(null) : {});
    if (payload instanceof ProxyData || isNamespace(object) || isArguments(object)) return this.later(object, {});
    if (payload instanceof ErrorData) return this.later(object, this.fromError(object));
    if (payload instanceof PairMark) return this.later(object, new Pair(null, null));
    if (payload instanceof DateData) return new Date(payload.time);
    if (payload instanceof RegExpData) return this.fromRegExp(payload) ?? this.byIdentity(object);
    if (payload instanceof BufferData) return this.bytesOf(payload.content());
    const table = tableOf(object);
    if (table !== undefined) return this.later(object, table.isMap ? new Map() : new Set());
    const view = viewOf(object);
    if (view !== undefined) return this.fromView(view) ?? this.byIdentity(object);
    return isPromise(object) && this.taker !== FOR_GUEST ? this.fromPromise(object) : this.byIdentity(object);
  }

  /** Undefined if the object is copied like any other. */
  private fromLibraryClass(object: JsObject, tag: string): unknown {
    const { realm } = this;
    if (tag.startsWith("Temporal.")) return this.start(toGuestString(realm, object));
    const crossing = outwardCrossing(realm, tag);
    if (crossing === undefined) {
      // Its state is private, so a copy would be empty. That of a script's subclass has the script's own fields.
      const isDirect =
        object.payload === undefined && ownContent(object.shape.prototype as JsObject, symbols.toStringTag) === tag;
      return isDirect ? this.byIdentity(object) : undefined;
    }
    if (this.taker === FOR_GUEST) return this.byIdentity(object);
    if (this.depth >= MAX_NESTED_CLASSES) throw realm.rangeError(`The ${tag} is nested too deeply to be copied`);
    this.meter.charge(STEPS_PER_ERROR);
    const inner = new Outbound(this.border, this.language, this.taker, this.depth + 1);
    inner.bytes = this.bytes + ERROR_BYTES;
    const data = inner.copy(callGuestHalf(realm, crossing, "pack", object));
    this.count(inner.bytes - this.bytes);
    return unpackForHost(realm, crossing, data);
  }

  private byIdentity(cell: Cell): unknown {
    const handle = this.border.handleOfGuest(cell, this.language);
    return this.taker === FOR_GUEST ? handle : this.border.hostValueOf(handle, this.taker);
  }

  private bytesOf(bytes: Uint8Array): ArrayBuffer {
    this.count(bytes.length);
    this.meter.chargeText(bytes.length / 4);
    return bytes.slice().buffer;
  }

  /** Undefined if the host is too old to have the kind. */
  private fromView(view: View): unknown {
    const hostClasses = globalThis as unknown as Record<string, (new (buffer: ArrayBuffer) => unknown) | undefined>;
    const HostClass = hostClasses[view.isDataView ? "DataView" : view.kind.name];
    return HostClass && new HostClass(this.bytesOf(view.content()));
  }

  /** Undefined if the host is too old to know the syntax. */
  private fromRegExp({ source, flags }: RegExpData): RegExp | undefined {
    this.count(source.length);
    this.meter.charge(source.length);
    const pattern = ownTextOf(this.meter, source);
    try {
      return new RegExp(pattern, flagLetters(flags));
    } catch {
      return undefined;
    }
  }

  private fromError(source: JsObject): Error {
    this.meter.charge(STEPS_PER_ERROR);
    const [name, message] = ["name", "message"].map((key) => {
      const text = get(this.realm, source, key);
      return isString(text) ? (this.start(text) as string) : undefined;
    });
    const isStandard = name !== undefined && Object.hasOwn(standardErrors, name);
    const error =
      name === "AggregateError"
        ? new AggregateError([], message)
        : new standardErrors[isStandard ? name : "Error"](message);
    if (name !== undefined && name !== error.name) putOwn(error, "name", name, false);
    error.stack = stackText(this.realm, source);
    this.count(ERROR_BYTES + error.stack.length);
    return error;
  }

  private fromPromise(promise: JsObject): unknown {
    const handle = this.border.handleOfGuest(promise, "javascript");
    if (handle.host !== undefined) return handle.host;
    this.meter.charge(STEPS_PER_ERROR);
    this.count(ERROR_BYTES);
    const waiter = Waiter.make("javascript");
    this.border.setHostWrapper(handle, waiter.promise as object);
    if (promiseData(promise).state === PromiseState.Pending) watch(this.border.engine, promise, waiter);
    else {
      this.border.releaseSettled(promise);
      this.later(promise, waiter);
    }
    return waiter.promise;
  }

  private fillPromise(promise: JsObject, waiter: Waiter): void {
    const { state, result } = promiseData(promise);
    markHandled(this.realm, promise);
    if (state === PromiseState.Fulfilled) waiter.resolve(this.start(result));
    else waiter.reject(scriptError(this.realm, new Thrown(result), "javascript", this.start(result)));
  }

  private fill(source: Cell, target: object): void {
    this.room = 0;
    this.collisions = undefined;
    if (source instanceof JsObject) this.fillFromObject(source, target);
    else if (source instanceof List) this.fillElements(itemsOf(this.meter, source), target as unknown[]);
    else if (source instanceof PairCell) {
      Object.assign(target, { left: this.start(source.left), right: this.start(source.right) });
    } else this.fillFromDict(source as Dict, target);
  }

  private fillFromDict(dict: Dict, target: object): void {
    const values = valuesOf(this.meter, dict);
    this.count(values.length * (target instanceof Map ? Bytes.MapEntry : PROPERTY_BYTES));
    keysOf(this.meter, dict).forEach((key, index) => {
      this.meter.charge(2);
      if (target instanceof Map) target.set(this.copyKey(key), this.start(values[index]));
      else this.put(target, this.start(key) as string, this.start(values[index]));
    });
  }

  private fillFromObject(source: JsObject, target: object): void {
    if (Array.isArray(target)) this.fillArray(source, target);
    else if (target instanceof Waiter) this.fillPromise(source, target);
    else if (target instanceof Map || target instanceof Set) this.fillTable(tableOf(source) as Table, target);
    else {
      if (target instanceof Error) this.fillHiddenParts(source, target);
      this.fillProperties(source, target, false);
    }
  }

  private fillHiddenParts(source: JsObject, error: Error): void {
    for (const key of ["cause", "errors"]) {
      if (hasOwn(this.realm, source, key)) putOwn(error, key, this.start(get(this.realm, source, key)), false);
    }
  }

  private fillProperties(source: JsObject, target: object, onlyIndices: boolean): void {
    forEachEnumerable(this.realm, source, Walk.Names, (key, value) => {
      if (onlyIndices && typeof key !== "number") return;
      this.meter.charge(1);
      this.count(PROPERTY_BYTES);
      this.put(target, typeof key === "string" ? this.shortText(key, true) : (key as number), this.start(value));
      if (this.taker !== FOR_GUEST && isCallable(value)) this.border.noteReceiver(target, source, this.taker);
    });
  }

  private fillArray(source: JsObject, target: unknown[]): void {
    if (isDenseArray(source)) {
      this.fillElements(source.elements, target);
      return;
    }
    const length = Math.min(lengthOfArrayLike(this.realm, source), MAX_INDEX + 1);
    this.fillProperties(source, target, true);
    // A host array that grows this way holds no room for its holes.
    if (length > target.length) {
      this.put(target, length - 1, undefined);
      delete target[length - 1];
    }
  }

  private fillElements(elements: readonly Value[], target: unknown[]): void {
    const { length } = elements;
    this.count(length * Bytes.Word);
    for (let index = 0; index < length; index++) {
      const value = elements.at(index);
      this.meter.charge(1);
      if (value === undefined && !(index in elements)) target.length++;
      else target.push(this.start(value));
    }
  }

  private fillTable(table: Table, target: Map<unknown, unknown> | Set<unknown>): void {
    const keys = table.keys.slice();
    const values = table.values.slice();
    this.count(table.size * Bytes.MapEntry);
    keys.forEach((key, index) => {
      if (typeof key === "symbol") return;
      this.meter.charge(STEPS_PER_CONTAINER);
      if (target instanceof Map) target.set(this.copyKey(key), this.start(values[index] as Value));
      else target.add(this.copyKey(key));
    });
  }
}
