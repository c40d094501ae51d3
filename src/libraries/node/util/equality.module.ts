/** Deep equality, by the rules in https://nodejs.org/api/assert.html#comparison-details */

import { bytesOf } from "../encodings.module.ts";
import { kindOf } from "../engine.services.ts";
import type { Any } from "../types.ts";

/** "partial" is strict, but the actual value may have more than the expected one, and another prototype. */
export type Manner = "strict" | "loose" | "partial";

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;
const { toString: tagOf, propertyIsEnumerable: isEnumerable } = Object.prototype;

/** A proxy is compared by what it shows. */
const slotsOf = (value: object): string => kindOf(value).replace("Proxy", "");

class Comparison {
  /** The objects that are being compared, each with its level, so that cycles end. */
  #open = [new Map<object, number>(), new Map<object, number>()];

  constructor(private readonly manner: Manner) {}

  equal(actual: Any, expected: Any): boolean {
    if (Object.is(actual, expected)) return true;
    // biome-ignore lint/suspicious/noDoubleEquals: that is what loose means
    if (!isObject(actual) && !isObject(expected)) return this.manner === "loose" && actual == expected;
    if (!isObject(actual) || !isObject(expected)) return false;
    if (this.manner === "strict" && Object.getPrototypeOf(actual) !== Object.getPrototypeOf(expected)) return false;
    if (tagOf.call(actual) !== tagOf.call(expected) || slotsOf(actual) !== slotsOf(expected)) return false;
    const [left, right] = this.#open;
    if (left.has(actual) && right.has(expected)) return left.get(actual) === right.get(expected);
    const fresh = [!left.has(actual), !right.has(expected)];
    const level = left.size + right.size;
    if (fresh[0]) left.set(actual, level);
    if (fresh[1]) right.set(expected, level);
    const isEqual = this.#sameContent(actual, expected) && this.#sameProperties(actual, expected);
    if (fresh[0]) left.delete(actual);
    if (fresh[1]) right.delete(expected);
    return isEqual;
  }

  #sameContent(actual: Any, expected: Any): boolean {
    const kind = slotsOf(actual);
    if (Array.isArray(actual)) return this.#sameItems(actual, expected);
    if (kind.startsWith("Float") && this.manner === "loose") return this.#sameItems(actual, expected);
    if (ArrayBuffer.isView(actual)) return this.#sameItems(bytesOf(actual), bytesOf(expected));
    if (kind.endsWith("ArrayBuffer")) return this.#sameItems(new Uint8Array(actual), new Uint8Array(expected));
    if (kind === "Map" || kind === "Set") return this.#sameEntries(actual, expected, kind === "Map");
    if (kind === "RegExp") return `${actual}` === `${expected}` && actual.lastIndex === expected.lastIndex;
    if (/^(?:Date|(?:BigInt|Boolean|Number|String|Symbol)Object)$/.test(kind))
      return Object.is(actual.valueOf(), expected.valueOf());
    if (kind === "NativeError" || actual instanceof Error) {
      const isCompared = (key: string): boolean =>
        this.manner !== "partial" || ![undefined, ""].includes(expected[key]);
      return ["name", "message", "cause", "errors"]
        .filter(isCompared)
        .every((key) => this.equal(actual[key], expected[key]));
    }
    // Their state is private, but their text shows all of it.
    if (/^(?:URL|URLSearchParams|Temporal\..+)$/.test(String(actual[Symbol.toStringTag])))
      return `${actual}` === `${expected}`;
    return !["WeakMap", "WeakSet"].includes(kind);
  }

  #sameItems(actual: Any, expected: Any): boolean {
    if (this.manner === "partial") {
      let found = 0;
      for (let at = 0; at < actual.length && found < expected.length; at++)
        if (this.equal(actual[at], expected[found])) found++;
      return found === expected.length;
    }
    if (actual.length !== expected.length) return false;
    for (let at = 0; at < actual.length; at++) {
      const item = actual[at];
      if (!this.equal(item, expected[at]) || (item === undefined && at in actual !== at in expected)) return false;
    }
    return true;
  }

  #sameEntries(actual: Map<Any, Any>, expected: Map<Any, Any>, isMap: boolean): boolean {
    if (this.manner === "partial" ? actual.size < expected.size : actual.size !== expected.size) return false;
    const unmatched = new Map(actual.entries());
    const wanted = [...expected.entries()].filter(([key, value]) => {
      const isFound = unmatched.has(key) && (!isMap || this.equal(unmatched.get(key), value));
      return !(isFound && unmatched.delete(key));
    });
    return wanted.every(([key, value]) => {
      for (const [otherKey, other] of unmatched) {
        if (this.equal(otherKey, key) && (!isMap || this.equal(other, value))) return unmatched.delete(otherKey);
      }
      return false;
    });
  }

  /** Elements have been compared already, and are left out. */
  #keysOf(object: object): PropertyKey[] {
    let keys: PropertyKey[] = Object.keys(object);
    if (Array.isArray(object)) keys = keys.slice(keys.findLastIndex((key) => `${Number(key) >>> 0}` === key) + 1);
    else if (ArrayBuffer.isView(object)) keys = keys.slice((object as Uint8Array).length);
    if (this.manner === "loose") return keys;
    return keys.concat(Object.getOwnPropertySymbols(object).filter((key) => isEnumerable.call(object, key)));
  }

  #sameProperties(actual: Any, expected: Any): boolean {
    const keys = this.#keysOf(expected);
    if (this.manner !== "partial" && keys.length !== this.#keysOf(actual).length) return false;
    for (const key of keys)
      if (!isEnumerable.call(actual, key) || !this.equal(actual[key], expected[key])) return false;
    return true;
  }
}

export const isDeepEqual = (actual: unknown, expected: unknown, manner: Manner): boolean =>
  new Comparison(manner).equal(actual, expected);
