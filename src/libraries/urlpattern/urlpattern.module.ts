/** https://urlpattern.spec.whatwg.org/#urlpattern-class */

import { defineInterface } from "../services.ts";
import { type Any, INSPECT, type Inspecting, isObject, membersOf, show, toDictionary, toUsvString } from "../webidl.ts";
import {
  canonical,
  compile,
  DEFAULT_PORTS,
  type Encoding,
  type Init,
  matchesSpecialScheme,
  NAMES,
  type Name,
  port,
} from "./components.ts";
import { type Component, escapePattern } from "./pattern.ts";
import { splitPattern } from "./split.ts";

const isDictionary = (value: unknown): boolean => value === undefined || value === null || isObject(value);

function toInput(value: Any): Init | string {
  if (!isDictionary(value)) return toUsvString(value);
  const init: Init = {};
  for (const name of ["baseURL", ...NAMES.toSorted()] as const) {
    const member = value?.[name];
    if (member !== undefined) init[name] = toUsvString(member);
  }
  return init;
}

function componentsOf(url: URL): Record<Name, string> {
  const components = Object.fromEntries(NAMES.map((name) => [name, url[name]])) as Record<Name, string>;
  return { ...components, protocol: url.protocol.slice(0, -1), search: url.search.slice(1), hash: url.hash.slice(1) };
}

/** A base gives the components that come before the first that is given. A pattern never takes its credentials. */
function inheritedBy(init: Init, base: Record<Name, string>, isPattern: boolean): Init {
  const inherited: Init = {};
  for (const name of ["protocol", "hostname", "port", "pathname", "search", "hash"] as const) {
    if (init[name] !== undefined) break;
    inherited[name] = isPattern ? escapePattern(base[name]) : base[name];
  }
  if (isPattern || inherited.port === undefined || init.username !== undefined) return inherited;
  return { ...inherited, username: base.username, password: base.password };
}

// https://urlpattern.spec.whatwg.org/#process-a-urlpatterninit
function resolve(init: Init, isPattern: boolean): Init {
  const base = init.baseURL === undefined ? undefined : componentsOf(new URL(init.baseURL));
  const result = base === undefined ? {} : inheritedBy(init, base, isPattern);
  for (const name of NAMES) {
    let text = init[name];
    if (text === undefined) continue;
    if (name === "protocol") text = text.replace(/:$/, "");
    else if (text[0] === (name === "search" ? "?" : name === "hash" ? "#" : null)) text = text.slice(1);
    else if (name === "pathname" && base?.pathname[0] === "/" && !(isPattern ? /^[\\{]?\// : /^\//).test(text)) {
      const folder = base.pathname.slice(0, base.pathname.lastIndexOf("/") + 1);
      text = (isPattern ? escapePattern(folder) : folder) + text;
    }
    const { protocol = "" } = result;
    const isOpaque = name === "pathname" && protocol !== "" && !DEFAULT_PORTS.has(protocol);
    if (isPattern || text === "") result[name] = text;
    else result[name] = name === "port" ? port(text, protocol) : canonical(isOpaque ? "opaquePath" : name, text);
  }
  return result;
}

const BASE_WITH_COMPONENTS = "A base URL can only go with a string. Give it as baseURL among the components";

/** Undefined if it is not a valid URL. */
function componentsToMatch(input: Init | string, base: string | undefined): Init | undefined {
  if (typeof input !== "string" && base !== undefined) throw new TypeError(BASE_WITH_COMPONENTS);
  try {
    return typeof input === "string" ? componentsOf(new URL(input, base)) : resolve(input, false);
  } catch {
    return undefined;
  }
}

export class URLPattern {
  readonly #components = {} as Record<Name, Component>;

  constructor(...args: Any[]) {
    const input = toInput(args[0]);
    const hasBase = args.length > 2 || !isDictionary(args[1]);
    const base = hasBase ? toUsvString(args[1]) : undefined;
    const ignoreCase = !!toDictionary(args[hasBase ? 2 : 1], "The options").ignoreCase;
    if (typeof input !== "string" && hasBase) throw new TypeError(BASE_WITH_COMPONENTS);
    const init = typeof input === "string" ? { ...splitPattern(input), baseURL: base } : input;
    if (typeof input === "string" && !hasBase && init.protocol === undefined) {
      throw new TypeError(`The relative pattern ${JSON.stringify(input)} needs a base URL`);
    }
    const patterns = resolve(init, true);
    if (patterns.port !== undefined && patterns.port === DEFAULT_PORTS.get(patterns.protocol ?? "")) patterns.port = "";
    for (const name of NAMES) {
      const pattern = patterns[name] ?? "*";
      let encoding: Encoding = name;
      if (name === "hostname" && /^(\[.|[{\\]\[)/s.test(pattern)) encoding = "ipv6";
      if (name === "pathname" && !matchesSpecialScheme(this.#components.protocol)) encoding = "opaquePath";
      const mayIgnoreCase = name === "pathname" || name === "search" || name === "hash";
      this.#components[name] = compile(name, pattern, encoding, ignoreCase && mayIgnoreCase);
    }
  }

  static {
    for (const name of NAMES) {
      const members = {
        get [name](): string {
          return (this as Any as URLPattern).#components[name].text;
        },
      };
      Object.defineProperties(URLPattern.prototype, Object.getOwnPropertyDescriptors(members));
    }
  }

  #match(given: Any, givenBase: Any): object | null {
    const [input, base] = [toInput(given), givenBase === undefined ? undefined : toUsvString(givenBase)];
    const texts = componentsToMatch(input, base);
    if (texts === undefined) return null;
    const result: Any = { inputs: base === undefined ? [input] : [input, base] };
    for (const name of NAMES) {
      const { regexp, names } = this.#components[name];
      const match = regexp.exec(texts[name] ?? "");
      if (match === null) return null;
      result[name] = { input: match.input, groups: Object.fromEntries(names.map((group, i) => [group, match[i + 1]])) };
    }
    return result;
  }

  test(input: Any = undefined, base: Any = undefined): boolean {
    return this.#match(input, base) !== null;
  }

  exec(input: Any = undefined, base: Any = undefined): object | null {
    return this.#match(input, base);
  }

  get hasRegExpGroups(): boolean {
    return NAMES.some((name) => this.#components[name].hasRegExpGroups);
  }

  [INSPECT](...how: Inspecting): string {
    return show(this, membersOf(this, `${NAMES.join(" ")} hasRegExpGroups`), how);
  }
}
defineInterface(URLPattern);
