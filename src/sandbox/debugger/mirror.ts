/** Guest values as the debugger shows and copies them. Nothing here runs a script's getter or trap, or changes a value. */

import { UNSET } from "../../bytecode/code.ts";
import { isBigInt } from "../../heap/bigints.ts";
import type { Cell, Slot, Value } from "../../heap/cell.ts";
import { NO_LIMITS } from "../../heap/run-budget.ts";
import { isString, LongString, ownTextOf } from "../../heap/strings.ts";
import { GuestSymbol, isPrivateSymbol } from "../../heap/symbols.ts";
import { BufferData } from "../../javascript/builtins/binary/buffer-data.ts";
import { View } from "../../javascript/builtins/binary/view.ts";
import { Table } from "../../javascript/builtins/collections/table.ts";
import { DateData } from "../../javascript/builtins/date/date-data.ts";
import { RegExpData } from "../../javascript/builtins/regexp/regexp-data.ts";
import { WeakRefData } from "../../javascript/builtins/weak/weak-ref.ts";
import { WeakMapData, WeakSetData } from "../../javascript/builtins/weak/weak-table.ts";
import { inspect } from "../../javascript/inspect/index.ts";
import { behindProxies, classNameOf, hiddenKeysOf, peek, peekOwn, shownKeys } from "../../javascript/inspect/peek.ts";
import { isArguments } from "../../javascript/operations/arguments.ts";
import { Dict, forEachEntry, sizeOf } from "../../objects/apfl/dict.ts";
import { itemAt, List } from "../../objects/apfl/list.ts";
import { share } from "../../objects/apfl/ownership.ts";
import { PairCell } from "../../objects/apfl/pair.ts";
import { briefly } from "../../objects/apfl/repr.ts";
import { clip } from "../../objects/js/errors/describe.ts";
import { ErrorData } from "../../objects/js/errors/errors.ts";
import { stackText } from "../../objects/js/errors/stack-text.ts";
import { arrayLength, isArrayObject } from "../../objects/js/kinds/array.ts";
import { Boxed } from "../../objects/js/kinds/boxed.ts";
import { executableOf, isCallable } from "../../objects/js/kinds/executable.ts";
import { proxyDataOf } from "../../objects/js/kinds/proxy-data.ts";
import type { Key } from "../../objects/js/model/keys.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Accessor, Attribute } from "../../objects/js/model/property.ts";
import { attributesOf, storedKeys } from "../../objects/js/model/storage.ts";
import { interfaceOf } from "../../runtime/libraries/services.ts";
import { isNamespace } from "../../runtime/modules/namespace.ts";
import { PromiseData, PromiseState } from "../../runtime/promise.ts";
import type { Engine } from "../engine.ts";
import { standardErrors } from "../marshal/guest-errors.ts";
import { putOwn } from "../marshal/outbound.ts";
import type { Mirror, MirrorProperty } from "../types/debugging.ts";
import type { Language } from "../types/options.ts";
import { aside } from "./activations.ts";
import { locate } from "./breakpoints.ts";
import { isLibraryObject, libraryMember, libraryText } from "./library-objects.ts";

const LONGEST_TEXT = 10_000;

/** Tight limits for scripts must not keep a value from being seen. */
const LIMITS_OF_LOOKING = { ...NO_LIMITS, wall: 10_000 };

export const look = <T>(engine: Engine, work: () => T): T => aside(engine, "javascript", work, LIMITS_OF_LOOKING);

function kindOf(value: Value): [kind?: Mirror["kind"], size?: number] {
  if (value instanceof List) return ["list", value.length];
  if (value instanceof Dict) return ["dict", sizeOf(value)];
  if (value instanceof PairCell) return ["pair"];
  if (!isObject(value)) return [];
  if (proxyDataOf(value) !== undefined) return ["proxy"];
  const { payload } = value;
  if (isArrayObject(value)) return ["array", arrayLength(value)];
  if (payload instanceof View) return [payload.isDataView ? "dataview" : "typedarray", payload.length];
  if (payload instanceof BufferData) return ["arraybuffer", payload.byteLength];
  if (payload instanceof Table) return [payload.isMap ? "map" : "set", payload.size];
  if (payload instanceof WeakMapData) return ["weakmap"];
  if (payload instanceof WeakSetData) return ["weakset"];
  if (payload instanceof WeakRefData) return ["weakref"];
  if (payload instanceof ErrorData) return ["error"];
  if (payload instanceof RegExpData) return ["regexp"];
  if (payload instanceof DateData) return ["date"];
  return payload instanceof PromiseData ? ["promise"] : [];
}

function internalsOf(object: JsObject): Record<string, Value> {
  const { payload, shape } = object;
  const proxy = proxyDataOf(object);
  if (proxy !== undefined) return { Target: proxy.target ?? null, Handler: proxy.handler ?? null };
  const last = shape.prototype === null ? undefined : { Prototype: shape.prototype };
  if (payload instanceof Boxed) return { PrimitiveValue: payload.value, ...last };
  if (payload instanceof WeakRefData) return { WeakRefTarget: payload.target, ...last };
  if (!(payload instanceof PromiseData)) return { ...last };
  const { state, result } = payload;
  const name = state === PromiseState.Pending ? "pending" : state === PromiseState.Rejected ? "rejected" : "fulfilled";
  return { PromiseState: name, PromiseResult: result, ...last };
}

const nameOfKey = (key: Key): string =>
  key instanceof GuestSymbol ? `Symbol(${clip(key.description ?? "")})` : `${key}`;

const textOfValue = (engine: Engine, value: Value, language: Language): string =>
  language === "apfl"
    ? briefly(engine.meter, value, LONGEST_TEXT)
    : inspect(engine.realm, value, {}, (object) => libraryText(engine, object));

/** Make one only inside `look` or `aside`. */
export class ValueMirror implements Mirror {
  declare readonly type: Mirror["type"];
  declare readonly value: Mirror["value"];
  declare readonly kind: Mirror["kind"];
  declare readonly className: string | undefined;
  declare readonly size: number | undefined;
  declare readonly definition: Mirror["definition"];
  readonly #engine: Engine;
  readonly #target: Value;
  readonly #language: Language;

  constructor(engine: Engine, target: Value, language: Language) {
    this.#engine = engine;
    this.#target = target;
    this.#language = language;
    if (target instanceof LongString) {
      this.type = "string";
      // It may be too long to copy, and most are never read.
      const get = (): unknown => look(engine, () => engine.border.resultToHost(target, language));
      Object.defineProperty(this, "value", { get, enumerable: true });
      return;
    }
    if (typeof target !== "object" || target === null || isBigInt(target)) {
      this.value = engine.border.resultToHost(target, "javascript") as Mirror["value"];
      this.type = target === null ? "null" : (typeof this.value as Mirror["type"]);
      return;
    }
    this.type = target instanceof GuestSymbol ? "symbol" : isCallable(target) ? "function" : "object";
    [this.kind, this.size] = kindOf(target);
    if (isObject(target) && isLibraryObject(engine.realm, target)) this.kind ??= "library";
    if (isObject(target)) this.className = classNameOf(engine.realm, target)?.replace(/ <.*/, "") ?? "Object";
    const code = isCallable(target) ? executableOf(target).code : undefined;
    if (code === undefined || code.source.builtin) return;
    const [source, start] = locate(code.source, code.start);
    this.definition = { source, start, text: code.source.text.slice(code.start, code.end) };
  }

  /** The value behind a mirror, to be handed to the script, and its language. */
  reveal(engine: Engine): [Value, Language] {
    if (engine !== this.#engine) throw new TypeError("The mirror belongs to another sandbox");
    return [share(this.#target), this.#language];
  }

  text(): string {
    return look(this.#engine, () => textOfValue(this.#engine, this.#target, this.#language));
  }

  copy(): unknown {
    return copyOf(this.#engine, this.#target, this.#language);
  }

  properties(most = Infinity): MirrorProperty[] {
    const target = this.#target;
    const { realm } = this.#engine;
    return look(this.#engine, () => {
      const named = (kind: MirrorProperty["kind"], name: string, value: Slot) => ({
        name,
        kind,
        ...this.#content(value),
      });
      if (target instanceof PairCell)
        return [named("property", "left", target.left), named("property", "right", target.right)];
      if (!isObject(target)) return [];
      const hasItems = this.kind === "array" || this.kind === "typedarray";
      const keys =
        this.kind === "proxy" ? [] : [...shownKeys(realm, target, !hasItems), ...hiddenKeysOf(realm, target)];
      const fields = storedKeys(target).filter(isPrivateSymbol) as GuestSymbol[];
      return [
        ...keys
          .filter((key) => !hasItems || typeof key !== "number")
          .slice(0, most)
          .map((key) => this.#property(target, key)),
        // The others are the brands of private methods.
        ...fields
          .map((key) => named("private", clip(key.description ?? ""), peekOwn(realm, target, key)))
          .filter(({ name }) => name.startsWith("#")),
        ...Object.entries(internalsOf(target)).map(([name, value]) => named("internal", `[[${name}]]`, value)),
      ];
    });
  }

  items(start = 0, count = 100): { key: Mirror; value: Mirror }[] {
    const target = this.#target;
    const { realm, meter } = this.#engine;
    return look(this.#engine, () => {
      const items: { key: Mirror; value: Mirror }[] = [];
      let index = 0;
      const add = (key: Value, value: Slot): void => {
        meter.charge(1);
        if (index >= start && index < start + count && value !== UNSET)
          items.push({ key: this.#of(key), value: this.#of(value instanceof Accessor ? accessorText(value) : value) });
        index++;
      };
      const [kind, size = 0] = kindOf(target);
      if (target instanceof Dict) forEachEntry(target, add);
      else if (kind === "map" || kind === "set") {
        forEachOfTable((target as JsObject).payload as Table, (key, value) => add(kind === "map" ? key : index, value));
      } else if (kind === "list" || kind === "array" || kind === "typedarray") {
        for (index = Math.max(Math.ceil(start), 0); index < Math.min(start + count, size); )
          add(index, target instanceof List ? itemAt(target, index) : peekOwn(realm, target as JsObject, index));
      }
      return items;
    });
  }

  #of(value: Value): Mirror {
    return new ValueMirror(this.#engine, value, this.#language);
  }

  #content(content: Slot): Pick<MirrorProperty, "value" | "get" | "set"> {
    if (content instanceof Accessor)
      return { get: content.getter && this.#of(content.getter), set: content.setter && this.#of(content.setter) };
    return content === UNSET ? {} : { value: this.#of(content) };
  }

  #property(object: JsObject, key: Key): MirrorProperty {
    const isLength = key === "length" && isArrayObject(object);
    const attributes = isLength ? Attribute.Writable : attributesOf(object, key);
    const content = peekOwn(this.#engine.realm, object, key);
    return {
      name: nameOfKey(key),
      kind: "property",
      ...(key instanceof GuestSymbol && { symbol: this.#of(key) }),
      ...this.#content(content),
      writable: !(content instanceof Accessor) && (attributes & Attribute.Writable) !== 0,
      enumerable: (attributes & Attribute.Enumerable) !== 0,
      configurable: (attributes & Attribute.Configurable) !== 0,
    };
  }
}

const accessorText = ({ getter, setter }: Accessor): string =>
  `[${getter === undefined ? "Setter" : setter === undefined ? "Getter" : "Getter/Setter"}]`;

function forEachOfTable({ keys, values, isMap }: Table, visit: (key: Value, value: Value) => void): void {
  keys.forEach((key, i) => {
    if (key !== UNSET) visit(key, isMap ? (values[i] as Value) : key);
  });
}

/**
 * As the border would copy a value, but that an accessor, and an object whose content cannot be copied, become their
 * text, and a proxy its target. Values that are copied with the same `copies` keep what they share.
 */
export function copyOf(engine: Engine, root: Value, language: Language, copies = new Map<Cell, unknown>()): unknown {
  const { realm, meter, border } = engine;
  const unfilled: [JsObject, object][] = [];

  const blankFor = (object: JsObject): unknown => {
    const { payload } = object;
    const [kind] = kindOf(object);
    if (isCallable(object) || /^(date|regexp|arraybuffer|typedarray|dataview)$/.test(kind ?? ""))
      return border.resultToHost(object, language);
    let copy: object;
    if (kind === "array") copy = [];
    else if (kind === "map" || kind === "set") copy = kind === "map" ? new Map() : new Set();
    else if (kind === "error") {
      const member = (key: string): string | undefined => {
        const content = libraryMember(engine, object, key) ?? peek(realm, object, key);
        return isString(content) ? ownTextOf(meter, content) : undefined;
      };
      const name = member("name") ?? "";
      copy = new standardErrors[Object.hasOwn(standardErrors, name) ? name : "Error"](member("message") ?? "");
      putOwn(copy, "name", name, false);
      putOwn(copy, "stack", member("stack") ?? stackText(realm, object), false);
    } else if (payload ? isNamespace(object) || isArguments(object) : !interfaceOf(realm, object)) copy = {};
    else return textOfValue(engine, object, language);
    unfilled.push([object, copy]);
    return copy;
  };

  const start = (value: Slot): unknown => {
    meter.charge(1);
    if (value === UNSET) return undefined;
    if (value instanceof Accessor) return accessorText(value);
    if (typeof value !== "object" || value === null) return border.resultToHost(value, language);
    const isOpened = isObject(value) && language !== "apfl";
    const cell = isOpened && !isCallable(value) ? behindProxies(realm, value) : value;
    if (!copies.has(cell))
      copies.set(cell, isOpened ? blankFor(cell as JsObject) : border.resultToHost(cell, language));
    return copies.get(cell);
  };

  return look(engine, () => {
    const copy = start(root);
    for (const [object, target] of unfilled) {
      if (target instanceof Map)
        forEachOfTable(object.payload as Table, (key, value) => target.set(start(key), start(value)));
      else if (target instanceof Set) forEachOfTable(object.payload as Table, (key) => target.add(start(key)));
      else if (target instanceof Error)
        for (const key of hiddenKeysOf(realm, object))
          if (key === "cause" || key === "errors") putOwn(target, key, start(peekOwn(realm, object, key)), false);
      for (const key of shownKeys(realm, object, true))
        if (!(key instanceof GuestSymbol)) putOwn(target, `${key}`, start(peekOwn(realm, object, key)));
      if (!Array.isArray(target) || target.length === arrayLength(object)) continue;
      // A host array that grows this way holds no room for its holes.
      const last = arrayLength(object) - 1;
      target[last] = undefined;
      delete target[last];
    }
    return copy;
  });
}
