/** https://fetch.spec.whatwg.org/#headers-class. As on other servers, no name is forbidden. */

import { makeIterable } from "../iterable.ts";
import { defineInterface } from "../services.ts";
import {
  type Any,
  INSPECT,
  type Inspecting,
  isObject,
  needArguments,
  type Pair,
  show,
  toByteString,
  toPairs,
  wrongType,
} from "../webidl.ts";
import { isToken, trimSpace } from "./mime.ts";

const SET_COOKIE = "set-cookie";

function checkName(name: string): string {
  if (!isToken(name)) throw new TypeError(`${JSON.stringify(name)} is not a valid name for a header`);
  return name;
}

function checkValue(given: string): string {
  const value = trimSpace(given);
  if (/[\0\n\r]/.test(value)) throw new TypeError(`${JSON.stringify(value)} is not a valid value for a header`);
  return value;
}

const toText = (value: Any): string => toByteString(value, "A header");

function toKey(method: string, count: number, name: Any): string {
  needArguments(`Headers.${method}`, 1, count);
  return checkName(toText(name)).toLowerCase();
}

/** An independent copy, which can be changed only if the original can. */
export let copyHeaders: (headers: Headers) => Headers;
export let makeImmutable: (headers: Headers) => void;

export class Headers {
  /** By the name in lower case. Each has the name as it was first given. */
  readonly #fields = new Map<string, { name: string; values: string[] }>();
  #sorted: Pair[] | undefined;
  #isImmutable = false;

  constructor(init: Any = undefined) {
    if (init === undefined) return;
    if (!isObject(init)) throw wrongType("The headers", "an object");
    for (const [name, value] of toPairs(init, toText, "the headers")) this.#add(name, value, false);
  }

  static {
    makeImmutable = (headers) => {
      headers.#isImmutable = true;
    };
    copyHeaders = (headers) => {
      const copy = new Headers();
      for (const [key, { name, values }] of headers.#fields) copy.#fields.set(key, { name, values: [...values] });
      copy.#isImmutable = headers.#isImmutable;
      return copy;
    };
    makeIterable(Headers, (headers: Headers) => headers.#pairs());
  }

  #pairs(): Pair[] {
    this.#sorted ??= [...this.#fields.keys()].sort().flatMap((key): Pair[] => {
      const values = this.#fields.get(key)?.values ?? [];
      return key === SET_COOKIE ? values.map((value) => [key, value]) : [[key, values.join(", ")]];
    });
    return this.#sorted;
  }

  #willChange(): void {
    if (this.#isImmutable) throw new TypeError("These headers are immutable");
    this.#sorted = undefined;
  }

  #add(name: string, given: string, replaces: boolean): void {
    const [key, value] = [checkName(name).toLowerCase(), checkValue(given)];
    this.#willChange();
    const field = replaces ? undefined : this.#fields.get(key);
    if (field === undefined) this.#fields.set(key, { name, values: [value] });
    else field.values.push(value);
  }

  append(name: Any, value: Any): void {
    needArguments("Headers.append", 2, arguments.length);
    this.#add(toText(name), toText(value), false);
  }

  delete(name: Any): void {
    const key = toKey("delete", arguments.length, name);
    this.#willChange();
    this.#fields.delete(key);
  }

  get(name: Any): string | null {
    return this.#fields.get(toKey("get", arguments.length, name))?.values.join(", ") ?? null;
  }

  getSetCookie(): string[] {
    return [...(this.#fields.get(SET_COOKIE)?.values ?? [])];
  }

  has(name: Any): boolean {
    return this.#fields.has(toKey("has", arguments.length, name));
  }

  set(name: Any, value: Any): void {
    needArguments("Headers.set", 2, arguments.length);
    this.#add(toText(name), toText(value), true);
  }

  [INSPECT](...how: Inspecting): string {
    const fields = [...this.#fields.values()].map(({ name, values }) => [name, values.join(", ")]);
    return show(this, Object.fromEntries(fields), how);
  }
}
defineInterface(Headers);
