/** https://fetch.spec.whatwg.org/#request-class. There is no document, so a URL must be absolute. */

import { defineInterface, interfaceName } from "../services.ts";
import {
  type Any,
  INSPECT,
  type Inspecting,
  isObject,
  membersOf,
  needArguments,
  show,
  toByteString,
  toDictionary,
  toEnum,
  toUsvString,
  wrongType,
} from "../webidl.ts";
import { Body, extractBody, includeBody, type Message } from "./body.module.ts";
import { copyHeaders, Headers } from "./headers.module.ts";
import { isToken } from "./mime.ts";

export const DEFAULTS = {
  cache: "default",
  credentials: "same-origin",
  integrity: "",
  keepalive: false,
  method: "GET",
  mode: "cors",
  redirect: "follow",
  referrer: "about:client",
  referrerPolicy: "",
};

type Settings = typeof DEFAULTS;

const choice = (name: string, choices: string) => (value: Any) =>
  toEnum(value, choices.split(" "), `The option ${name}`);

const POLICIES = ` no-referrer no-referrer-when-downgrade same-origin origin strict-origin origin-when-cross-origin \
strict-origin-when-cross-origin unsafe-url`;

/** In the order in which the options are read. */
const CONVERSIONS: Record<string, (value: Any) => unknown> = {
  body: (value) => value,
  cache: choice("cache", "default no-store reload no-cache force-cache only-if-cached"),
  credentials: choice("credentials", "omit same-origin include"),
  duplex: choice("duplex", "half"),
  headers: (value) => new Headers(value),
  integrity: (value) => `${value}`,
  keepalive: Boolean,
  method: toMethod,
  mode: choice("mode", "same-origin no-cors cors"),
  priority: choice("priority", "high low auto"),
  redirect: choice("redirect", "follow error manual"),
  referrer: (value) => (value === "" ? "" : absoluteUrl(value).href),
  referrerPolicy: choice("referrerPolicy", POLICIES),
  signal(value) {
    if (value === null || (isObject(value) && interfaceName(value) === "AbortSignal")) return value;
    throw wrongType("The option signal", "an AbortSignal");
  },
  window(value) {
    if (value !== null) throw wrongType("The option window", "null");
  },
};

function toMethod(value: Any): string {
  const method = toByteString(value, "The method");
  if (!isToken(method) || /^(CONNECT|TRAC[EK])$/i.test(method)) {
    throw new TypeError(`${JSON.stringify(method)} cannot be the method of a request`);
  }
  return /^(DELETE|GET|HEAD|OPTIONS|POST|PUT)$/i.test(method) ? method.toUpperCase() : method;
}

function absoluteUrl(value: Any): URL {
  const text = toUsvString(value);
  try {
    return new URL(text);
  } catch (cause) {
    throw new TypeError(`Failed to parse URL from ${text}`, { cause });
  }
}

function requestUrl(value: Any): string {
  const { href, username, password } = absoluteUrl(value);
  if (username + password !== "") throw new TypeError("The URL of a request cannot have credentials");
  return href;
}

function readOptions(options: Any): Any {
  const init = toDictionary(options, "The options");
  const given: Any = { __proto__: null };
  for (const name of Object.keys(CONVERSIONS)) {
    const value = init[name];
    if (value !== undefined) given[name] = CONVERSIONS[name](value);
  }
  return given;
}

function checkSettings({ cache, method, mode, keepalive }: Settings, hasBody: boolean, given: Any): void {
  const check = (holds: boolean, problem: string): void => {
    if (!holds) throw new TypeError(problem);
  };
  check(
    cache !== "only-if-cached" || mode === "same-origin",
    'The cache "only-if-cached" needs the mode "same-origin"',
  );
  check(mode !== "no-cors" || /^(GET|HEAD|POST)$/.test(method), `The mode "no-cors" does not allow ${method}`);
  check(!hasBody || (method !== "GET" && method !== "HEAD"), `A ${method} request cannot have a body`);
  if (!isObject(given.body) || !(Symbol.asyncIterator in given.body)) return;
  check(given.duplex !== undefined, 'A body that is a stream needs the option duplex: "half"');
  check(!keepalive && mode !== "no-cors", 'A body that is a stream allows neither keepalive nor the mode "no-cors"');
}

export let requestBody: (request: Request) => Body | null;
/** The signal that the request follows, if it was given one. */
export let requestSignal: (request: Request) => AbortSignal | null;

export class Request {
  readonly #url: string;
  readonly #settings: Settings;
  readonly #message: Message;
  readonly #followed: AbortSignal | null;
  #signal: AbortSignal | undefined;

  constructor(input: Any, options: Any = undefined) {
    needArguments("Request", 1, arguments.length);
    const original = isObject(input) && #url in input ? (input as Request) : undefined;
    const url = original === undefined ? requestUrl(input) : original.#url;
    const given = readOptions(options);
    const inherited = original === undefined ? undefined : original.#message;
    const isChanged = Object.keys(given).length > 0;
    const settings: Any = { ...(original === undefined ? DEFAULTS : original.#settings) };
    if (isChanged) Object.assign(settings, { referrer: DEFAULTS.referrer, referrerPolicy: "" });
    for (const name of Object.keys(DEFAULTS)) settings[name] = given[name] ?? settings[name];
    const source = given.body ?? null;
    checkSettings(settings, (source ?? inherited?.body ?? null) !== null, given);
    const headers = given.headers ?? (inherited === undefined ? new Headers() : copyHeaders(inherited.headers));
    const body =
      source !== null ? extractBody(source, headers) : inherited?.body ? new Body(inherited.body.take()) : null;
    this.#url = url;
    this.#settings = settings;
    this.#message = { headers, body };
    this.#followed = given.signal !== undefined ? given.signal : original === undefined ? null : original.#followed;
  }

  static {
    requestBody = (request) => request.#message.body;
    requestSignal = (request) => request.#followed;
    includeBody(Request, (request: Request) => request.#message);
    const fixed = { destination: "", isReloadNavigation: false, isHistoryNavigation: false, duplex: "half" };
    for (const name of Object.keys({ ...DEFAULTS, ...fixed })) {
      const members = {
        get [name](): unknown {
          return (this as Any as Request).#settings[name as keyof Settings] ?? fixed[name as keyof typeof fixed];
        },
      };
      Object.defineProperties(Request.prototype, Object.getOwnPropertyDescriptors(members));
    }
  }

  get url(): string {
    return this.#url;
  }

  get headers(): Headers {
    return this.#message.headers;
  }

  get signal(): AbortSignal {
    this.#signal ??= AbortSignal.any(this.#followed === null ? [] : [this.#followed]);
    return this.#signal;
  }

  clone(): Request {
    const { body, headers } = this.#message;
    const copy = new Request(this.#url, { ...this.#settings, headers, signal: this.#followed });
    copy.#message.body = body?.clone() ?? null;
    return copy;
  }

  [INSPECT](...how: Inspecting): string {
    const names = `method url headers destination referrer referrerPolicy mode credentials cache redirect integrity \
keepalive isReloadNavigation isHistoryNavigation signal`;
    return show(this, membersOf(this, names), how);
  }
}
defineInterface(Request);
