/** https://url.spec.whatwg.org/#url-class */

import { defineInterface, load } from "../services.ts";
import {
  type Any,
  codedError,
  INSPECT,
  type Inspecting,
  membersOf,
  needArguments,
  show,
  toUsvString,
} from "../webidl.ts";
import {
  encodeFragment,
  encodeQuery,
  encodeUserInfo,
  hostAndPort,
  isSpecial,
  originOf,
  parseUrl,
  portColon,
  schemeOf,
  serializeUrl,
  setHost,
  setPath,
  setPort,
  type UrlRecord,
  withoutBreaks,
} from "./record.ts";
import type { URLSearchParams } from "./search-params.module.ts";

const searchParams = () => load<typeof import("./search-params.module.ts")>("url/search-params");

function parseWithBase(input: string, base: string | undefined): UrlRecord | undefined {
  if (base === undefined) return parseUrl(input);
  const parsed = parseUrl(base);
  return parsed && parseUrl(input, parsed);
}

function parseOrThrow(input: string, base?: string): UrlRecord {
  const url = parseWithBase(input, base);
  if (url !== undefined) return url;
  throw Object.assign(codedError("ERR_INVALID_URL", "Invalid URL"), base === undefined ? { input } : { input, base });
}

const optionalText = (value: Any): string | undefined => (value === undefined ? undefined : toUsvString(value));

const takesCredentials = ({ host, scheme }: UrlRecord): boolean => host !== null && host !== "" && scheme !== "file";

function changePort(url: UrlRecord, text: string): void {
  const digits = /^\d+/.exec(text)?.[0];
  if (digits !== undefined) setPort(url, digits);
}

function changeHost(url: UrlRecord, value: Any, withPort: boolean): void {
  const [text] = withoutBreaks(toUsvString(value)).split(isSpecial(url.scheme) ? /[/?#\\]/ : /[/?#]/, 1);
  if (url.isOpaque) return;
  const colon = url.scheme === "file" ? -1 : portColon(text);
  if (colon < 0) {
    if (text !== "" || url.username + url.password + url.port === "") setHost(url, text);
  } else if (withPort && colon > 0 && setHost(url, text.slice(0, colon))) changePort(url, text.slice(colon + 1));
}

export class URL {
  #record: UrlRecord;
  #params: URLSearchParams | undefined;
  /** The parameters have changed since the query was written. Writing it at each change would be quadratic. */
  #isStale = false;

  constructor(url: Any, base: Any = undefined) {
    needArguments("URL", 1, arguments.length);
    this.#record = parseOrThrow(toUsvString(url), optionalText(base));
  }

  static canParse(url: Any, base: Any = undefined): boolean {
    needArguments("URL.canParse", 1, arguments.length);
    return parseWithBase(toUsvString(url), optionalText(base)) !== undefined;
  }

  static parse(url: Any, base: Any = undefined): URL | null {
    needArguments("URL.parse", 1, arguments.length);
    const [text, baseText] = [toUsvString(url), optionalText(base)];
    return parseWithBase(text, baseText) === undefined ? null : new URL(text, baseText);
  }

  get #withQuery(): UrlRecord {
    if (this.#isStale) this.#record.query = searchParams().queryOf(this.#params as URLSearchParams) || null;
    this.#isStale = false;
    return this.#record;
  }

  #queryChanged(): void {
    this.#isStale = false;
    if (this.#params !== undefined) searchParams().resetParams(this.#params, this.#record.query ?? "");
  }

  toString(): string {
    return serializeUrl(this.#withQuery);
  }

  get href(): string {
    return serializeUrl(this.#withQuery);
  }

  set href(value: Any) {
    this.#record = parseOrThrow(toUsvString(value));
    this.#queryChanged();
  }

  get origin(): string {
    return originOf(this.#record);
  }

  get protocol(): string {
    return `${this.#record.scheme}:`;
  }

  set protocol(value: Any) {
    const scheme = schemeOf(`${withoutBreaks(toUsvString(value))}:`);
    const url = this.#record;
    if (scheme === undefined || isSpecial(scheme) !== isSpecial(url.scheme)) return;
    if (scheme === "file" && url.username + url.password + url.port !== "") return;
    if (url.scheme === "file" && url.host === "") return;
    url.scheme = scheme;
    setPort(url, url.port);
  }

  get username(): string {
    return this.#record.username;
  }

  set username(value: Any) {
    const text = toUsvString(value);
    if (takesCredentials(this.#record)) this.#record.username = encodeUserInfo(text);
  }

  get password(): string {
    return this.#record.password;
  }

  set password(value: Any) {
    const text = toUsvString(value);
    if (takesCredentials(this.#record)) this.#record.password = encodeUserInfo(text);
  }

  get host(): string {
    return hostAndPort(this.#record);
  }

  set host(value: Any) {
    changeHost(this.#record, value, true);
  }

  get hostname(): string {
    return this.#record.host ?? "";
  }

  set hostname(value: Any) {
    changeHost(this.#record, value, false);
  }

  get port(): string {
    return this.#record.port;
  }

  set port(value: Any) {
    const text = toUsvString(value);
    if (!takesCredentials(this.#record)) return;
    if (text === "") this.#record.port = "";
    else changePort(this.#record, withoutBreaks(text));
  }

  get pathname(): string {
    return this.#record.path;
  }

  set pathname(value: Any) {
    const text = withoutBreaks(toUsvString(value));
    const url = this.#record;
    if (!url.isOpaque) setPath(url, isSpecial(url.scheme) ? text.replaceAll("\\", "/") : text);
  }

  get search(): string {
    const { query } = this.#withQuery;
    return query ? `?${query}` : "";
  }

  set search(value: Any) {
    const text = toUsvString(value);
    const url = this.#record;
    url.query = text === "" ? null : encodeQuery(withoutBreaks(text[0] === "?" ? text.slice(1) : text), url.scheme);
    this.#queryChanged();
  }

  get searchParams(): URLSearchParams {
    this.#params ??= searchParams().paramsOf(this.#record.query ?? "", () => {
      this.#isStale = true;
    });
    return this.#params;
  }

  get hash(): string {
    const { fragment } = this.#record;
    return fragment ? `#${fragment}` : "";
  }

  set hash(value: Any) {
    const text = toUsvString(value);
    this.#record.fragment = text === "" ? null : encodeFragment(withoutBreaks(text[0] === "#" ? text.slice(1) : text));
  }

  toJSON(): string {
    return serializeUrl(this.#withQuery);
  }

  [INSPECT](...how: Inspecting): string {
    if (how[0] !== null && how[0] < 0) return serializeUrl(this.#withQuery);
    const names = "href origin protocol username password host hostname port pathname search searchParams hash";
    return show(this, membersOf(this, names), how);
  }
}
defineInterface(URL);
