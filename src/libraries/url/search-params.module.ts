/** https://url.spec.whatwg.org/#interface-urlsearchparams */

import { makeIterable } from "../iterable.ts";
import { defineInterface } from "../services.ts";
import {
  type Any,
  INSPECT,
  type Inspecting,
  isObject,
  needArguments,
  type Pair,
  setPair,
  toPairs,
  toUsvString,
} from "../webidl.ts";
import { escapeCharacter, percentDecode } from "./percent.ts";

function parseQuery(query: string): Pair[] {
  const pairs: Pair[] = [];
  for (const part of query.replaceAll("+", " ").split("&")) {
    const at = part.indexOf("=");
    if (at >= 0) pairs.push([percentDecode(part.slice(0, at)), percentDecode(part.slice(at + 1))]);
    else if (part !== "") pairs.push([percentDecode(part), ""]);
  }
  return pairs;
}

const encode = (text: string): string =>
  encodeURIComponent(text).replace(/%20|[!'()~]/g, (found) => (found === "%20" ? "+" : escapeCharacter(found)));

const serialize = (pairs: Pair[]): string => pairs.map((pair) => `${encode(pair[0])}=${encode(pair[1])}`).join("&");

/** The parameters of a URL, which tell it when they change. */
export let paramsOf: (query: string, onChange: () => void) => URLSearchParams;
export let resetParams: (params: URLSearchParams, query: string) => void;
export let queryOf: (params: URLSearchParams) => string;

export class URLSearchParams {
  #pairs: Pair[];
  #onChange: (() => void) | undefined;

  constructor(init: Any = "") {
    if (isObject(init)) this.#pairs = toPairs(init, toUsvString, "the parameters");
    else {
      const text = toUsvString(init);
      this.#pairs = parseQuery(text[0] === "?" ? text.slice(1) : text);
    }
  }

  static {
    queryOf = (params) => serialize(params.#pairs);
    resetParams = (params, query) => {
      params.#pairs = parseQuery(query);
    };
    paramsOf = (query, onChange) => {
      const params = new URLSearchParams();
      resetParams(params, query);
      params.#onChange = onChange;
      return params;
    };
    makeIterable(URLSearchParams, (params: URLSearchParams) => params.#pairs);
  }

  get size(): number {
    return this.#pairs.length;
  }

  append(name: Any, value: Any): void {
    needArguments("URLSearchParams.append", 2, arguments.length);
    const pair: Pair = [toUsvString(name), toUsvString(value)];
    this.#pairs.push(pair);
    this.#onChange?.();
  }

  delete(name: Any, value: Any = undefined): void {
    needArguments("URLSearchParams.delete", 1, arguments.length);
    const matches = matcher(name, value);
    this.#pairs = this.#pairs.filter((pair) => !matches(pair));
    this.#onChange?.();
  }

  get(name: Any): string | null {
    needArguments("URLSearchParams.get", 1, arguments.length);
    return this.#pairs.find(matcher(name))?.[1] ?? null;
  }

  getAll(name: Any): string[] {
    needArguments("URLSearchParams.getAll", 1, arguments.length);
    return this.#pairs.filter(matcher(name)).map((pair) => pair[1]);
  }

  has(name: Any, value: Any = undefined): boolean {
    needArguments("URLSearchParams.has", 1, arguments.length);
    return this.#pairs.some(matcher(name, value));
  }

  set(name: Any, value: Any): void {
    needArguments("URLSearchParams.set", 2, arguments.length);
    const [key, text] = [toUsvString(name), toUsvString(value)];
    this.#pairs = setPair(this.#pairs, key, text);
    this.#onChange?.();
  }

  sort(): void {
    this.#pairs.sort((left, right) => (left[0] < right[0] ? -1 : left[0] > right[0] ? 1 : 0));
    this.#onChange?.();
  }

  toString(): string {
    return serialize(this.#pairs);
  }

  [INSPECT](...[depth, options, inspect]: Inspecting): string {
    if (depth !== null && depth < 0) return "[Object]";
    const entries = this.#pairs.map((pair) => pair.map((text) => inspect(text, options)).join(" => "));
    const line = entries.join(", ");
    const inner = line.length > options.breakLength ? `\n  ${entries.join(",\n  ")} ` : line && ` ${line} `;
    return `${this.constructor.name} {${inner}}`;
  }
}
defineInterface(URLSearchParams);

function matcher(name: Any, value?: Any): (pair: Pair) => boolean {
  const key = toUsvString(name);
  const text = value === undefined ? undefined : toUsvString(value);
  return (pair) => pair[0] === key && (text === undefined || pair[1] === text);
}
