/**
 * The options of printing, which are those of https://nodejs.org/api/util.html#utilinspectobject-options, and the
 * method by which an object chooses its own text.
 */

import { UNSET } from "../../bytecode/code.ts";
import type { Value } from "../../heap/cell.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { ownContent } from "../../objects/js/model/storage.ts";
import { defineData, get } from "../../objects/js/operations/access.ts";
import { toNumber } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { registeredSymbol } from "../builtins/symbol.ts";

export interface InspectOptions {
  /** How many levels below the value are opened. */
  depth?: number;
  colors?: boolean;
  showHidden?: boolean;
  showProxy?: boolean;
  maxArrayLength?: number;
  maxStringLength?: number;
  breakLength?: number;
  /** An object with this many levels open below it is never put on one line. */
  compact?: number | boolean;
  numericSeparator?: boolean;
  /** Ours: keeps what can be on one line there, however long it gets. */
  unbroken?: boolean;

  // These three may run guest code.
  customInspect?: boolean;
  sorted?: boolean | JsObject;
  getters?: boolean | "get" | "set";
}

export const DEFAULT_OPTIONS: Required<InspectOptions> = {
  showHidden: false,
  depth: 2,
  colors: false,
  customInspect: false,
  showProxy: false,
  maxArrayLength: 100,
  maxStringLength: 10_000,
  breakLength: 80,
  compact: 3,
  sorted: false,
  getters: false,
  numericSeparator: false,
  unbroken: false,
};

const amount = (realm: Realm, value: Value): number => (value === null ? Infinity : toNumber(realm, value) || 0);
const count = (realm: Realm, value: Value): number => Math.max(Math.floor(amount(realm, value)), 0);
const flag = (_realm: Realm, value: Value): boolean => Boolean(value);

/** The options that a script can give, each with what reads it. */
const READERS: { [Name in keyof InspectOptions]: (realm: Realm, value: Value) => InspectOptions[Name] } = {
  showHidden: flag,
  depth: amount,
  colors: flag,
  customInspect: flag,
  showProxy: flag,
  maxArrayLength: count,
  maxStringLength: count,
  breakLength: amount,
  compact: (_realm, value) => (typeof value === "number" ? value : value === true),
  sorted: (_realm, value) => (isCallable(value) ? value : Boolean(value)),
  getters: (_realm, value) => (value === "get" || value === "set" ? value : value === true),
  numericSeparator: flag,
};

const NAMES = Object.keys(READERS) as (keyof InspectOptions)[];

/** The options that a script's object sets. Anything else sets none. */
export function readOptions(realm: Realm, given: Value): InspectOptions {
  const options: Record<string, unknown> = {};
  if (!isObject(given)) return options;
  realm.meter.charge(NAMES.length);
  for (const name of NAMES) {
    const value = get(realm, given, name);
    if (value !== undefined) options[name] = READERS[name]?.(realm, value);
  }
  return options;
}

/** Found without running guest code. A class's prototype is printed as it is, since the method is for instances. */
export function customMethodOf(realm: Realm, object: JsObject): JsObject | undefined {
  // If the symbol does not exist, no object has it. The steps must not show whether it does.
  const key = registeredSymbol(realm, "nodejs.util.inspect.custom");
  for (let holder: JsObject | null = object; holder !== null; holder = holder.shape.prototype) {
    realm.meter.charge(1);
    const method = key === undefined ? UNSET : ownContent(holder, key);
    if (method === UNSET) continue;
    const maker = ownContent(object, "constructor");
    const isPrototype = isObject(maker) && ownContent(maker, "prototype") === object;
    return isCallable(method) && !isPrototype ? method : undefined;
  }
  return undefined;
}

export function callCustom(
  realm: Realm,
  method: JsObject,
  receiver: JsObject,
  options: Required<InspectOptions>,
  levelsLeft: number,
): Value {
  const depth = levelsLeft === Infinity ? null : levelsLeft;
  const passed = makeObject(realm);
  realm.meter.charge(4 * NAMES.length);
  defineData(realm, passed, "stylize", realm.intrinsic(options.colors ? "stylizeWithColor" : "stylizeNoColor"));
  for (const name of NAMES) defineData(realm, passed, name, name === "depth" ? depth : options[name]);
  // Printing reads objects directly, so it cannot be replayed once a script has had the chance to change them.
  realm.runtime.journal.forgo();
  return realm.runtime.call(method, receiver, [depth, passed, realm.intrinsic("inspect")]);
}
