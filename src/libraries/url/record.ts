/**
 * https://url.spec.whatwg.org/#concept-basic-url-parser. The standard reads a character at a time. This cuts the text
 * into its parts instead, so that built-ins do the scanning, and keeps each part serialized.
 */

import { parseHost } from "./hosts.ts";
import { percentEncode } from "./percent.ts";

export interface UrlRecord {
  scheme: string;
  username: string;
  password: string;
  host: string | null;
  /** Empty for none, and for the scheme's default. */
  port: string;
  /** Each segment with the slash before it, unless the path is opaque. */
  path: string;
  isOpaque: boolean;
  query: string | null;
  fragment: string | null;
}

/** Undefined for a scheme that is not special. */
function defaultPort(scheme: string): string | undefined {
  if (scheme === "https" || scheme === "wss") return "443";
  if (scheme === "http" || scheme === "ws") return "80";
  return scheme === "ftp" ? "21" : scheme === "file" ? "" : undefined;
}

export const isSpecial = (scheme: string): boolean => defaultPort(scheme) !== undefined;

export const withoutBreaks = (text: string): string => text.replace(/[\t\n\r]/g, "");

export const encodeUserInfo = (text: string): string => percentEncode(text, /[^!$-.0-9A-Z_a-z~]/gu);

export const encodeQuery = (text: string, scheme: string): string =>
  percentEncode(text, isSpecial(scheme) ? /[^!-~]|["#<>']/gu : /[^!-~]|["#<>]/gu);

export const encodeFragment = (text: string): string => percentEncode(text, /[^!-~]|["<>`]/gu);

export const schemeOf = (text: string): string | undefined => /^[a-z][a-z\d+.-]*(?=:)/i.exec(text)?.[0].toLowerCase();

const startsWithDrive = (text: string): boolean => /^[a-z][:|](?:\/|$)/i.test(text);

/** The path without its last segment. A drive stays. */
const shortened = (scheme: string, path: string): string =>
  scheme === "file" && /^\/[a-z]:$/i.test(path) ? path : path.slice(0, Math.max(path.lastIndexOf("/"), 0));

/** Adds segments, given without a first slash. */
function appendPath(url: UrlRecord, text: string): void {
  const { scheme } = url;
  const encoded = percentEncode(text, /[^!-~]|["#<>?^`{}]/gu);
  if (scheme !== "file" && !/(?:^|\/)(?:\.|%2e)/i.test(encoded)) {
    url.path += `/${encoded}`;
    return;
  }
  const path = url.path.split("/").slice(1);
  const segments = encoded.split("/");
  segments.forEach((segment, index) => {
    const dots = segment.length <= 6 ? segment.replace(/%2e/gi, ".") : "";
    const isAtDrive = scheme === "file" && path.length === 1 && /^[a-z]:$/i.test(path[0]);
    if (dots === ".." && !isAtDrive) path.pop();
    if (dots !== "." && dots !== "..") {
      path.push(scheme === "file" && path.length === 0 && startsWithDrive(segment) ? `${segment[0]}:` : segment);
    } else if (index === segments.length - 1) path.push("");
  });
  url.path = `/${path.join("/")}`;
}

export function setPath(url: UrlRecord, text: string): void {
  url.path = "";
  if (text !== "" || url.host === null || isSpecial(url.scheme))
    appendPath(url, text[0] === "/" ? text.slice(1) : text);
}

/** False if it is out of range. */
export function setPort(url: UrlRecord, digits: string): boolean {
  const port = Number(digits);
  if (port > 65_535) return false;
  url.port = digits === "" || `${port}` === defaultPort(url.scheme) ? "" : `${port}`;
  return true;
}

/** False if it is not valid. */
export function setHost(url: UrlRecord, text: string): boolean {
  const isFile = url.scheme === "file";
  const host = isFile && text === "" ? "" : parseHost(text, isSpecial(url.scheme));
  if (host !== undefined) url.host = isFile && host === "localhost" ? "" : host;
  return host !== undefined;
}

/** Where the colon before the port is, or -1. */
export const portColon = (text: string): number => text.indexOf(":", text[0] === "[" ? text.indexOf("]") : 0);

function setAuthority(url: UrlRecord, text: string): boolean {
  const at = text.lastIndexOf("@");
  const rest = text.slice(at + 1);
  if (at >= 0) {
    const colon = text.slice(0, at).indexOf(":");
    url.username = encodeUserInfo(text.slice(0, colon < 0 ? at : colon));
    if (colon >= 0) url.password = encodeUserInfo(text.slice(colon + 1, at));
  }
  const colon = portColon(rest);
  if (colon === 0 || (at >= 0 && rest === "")) return false;
  if (colon < 0) return setHost(url, rest);
  const digits = rest.slice(colon + 1);
  return !/\D/.test(digits) && setPort(url, digits) && setHost(url, rest.slice(0, colon));
}

/** Reads what follows the two slashes. */
function setAuthorityAndPath(url: UrlRecord, text: string): boolean {
  const slash = text.indexOf("/");
  const authority = slash < 0 ? text : text.slice(0, slash);
  if (url.scheme !== "file") {
    if (!setAuthority(url, authority)) return false;
  } else if (startsWithDrive(authority)) {
    setPath(url, text);
    return true;
  } else if (!setHost(url, authority)) return false;
  setPath(url, text.slice(authority.length));
  return true;
}

function resolveAgainst(url: UrlRecord, base: UrlRecord, text: string): void {
  const isFile = url.scheme === "file";
  url.username = base.username;
  url.password = base.password;
  url.host = base.host;
  url.port = base.port;
  if (text === "") {
    url.path = base.path;
    url.query ??= base.query;
    return;
  }
  const segments = text[0] === "/" ? text.slice(1) : text;
  if (!(isFile && startsWithDrive(segments))) {
    if (text[0] !== "/") url.path = shortened(url.scheme, base.path);
    else if (isFile) url.path = /^\/[a-z]:(?=\/|$)/i.exec(base.path)?.[0] ?? "";
  }
  appendPath(url, segments);
}

/** Reads what lies between the scheme and the query. `base` has the same scheme. */
function setLocation(url: UrlRecord, given: string, base: UrlRecord | undefined): boolean {
  const { scheme } = url;
  const special = isSpecial(scheme);
  const text = special ? given.replaceAll("\\", "/") : given;
  if (scheme === "file") url.host = "";
  const hasSlashes = text.startsWith("//");
  if (!hasSlashes && base !== undefined) resolveAgainst(url, base, text);
  else if (special && scheme !== "file") return setAuthorityAndPath(url, text.replace(/^\/+/, ""));
  else if (hasSlashes) return setAuthorityAndPath(url, text.slice(2));
  else if (special || text[0] === "/") setPath(url, text);
  else {
    const path = percentEncode(text, /[^ -~]/gu);
    url.isOpaque = true;
    url.path = path.endsWith(" ") ? `${path.slice(0, -1)}%20` : path;
  }
  return true;
}

function trimmed(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

export function parseUrl(input: string, base?: UrlRecord): UrlRecord | undefined {
  let text = withoutBreaks(trimmed(input));
  const hash = text.indexOf("#");
  const fragment = hash < 0 ? null : encodeFragment(text.slice(hash + 1));
  if (hash >= 0) text = text.slice(0, hash);
  const given = schemeOf(text);
  if (given === undefined && base?.isOpaque) return hash === 0 ? { ...base, fragment } : undefined;
  const scheme = given ?? base?.scheme;
  if (scheme === undefined) return undefined;
  const mark = text.indexOf("?");
  const query = mark < 0 ? null : encodeQuery(text.slice(mark + 1), scheme);
  const url = { scheme, username: "", password: "", host: null, port: "", path: "", isOpaque: false, query, fragment };
  const location = text.slice(given === undefined ? 0 : given.length + 1, mark < 0 ? text.length : mark);
  const isRelative = given === undefined || (given === base?.scheme && isSpecial(given));
  return setLocation(url, location, isRelative ? base : undefined) ? url : undefined;
}

export const hostAndPort = ({ host, port }: UrlRecord): string => (port === "" ? (host ?? "") : `${host}:${port}`);

// https://url.spec.whatwg.org/#concept-url-serializer
export function serializeUrl(url: UrlRecord): string {
  const { scheme, username, password, host, path, query, fragment } = url;
  const credentials = password !== "" ? `${username}:${password}@` : username !== "" ? `${username}@` : "";
  const authority = host !== null ? `//${credentials}${hostAndPort(url)}` : path.startsWith("//") ? "/." : "";
  return `${scheme}:${authority}${path}${query === null ? "" : `?${query}`}${fragment === null ? "" : `#${fragment}`}`;
}

// https://url.spec.whatwg.org/#concept-url-origin
export function originOf(url: UrlRecord): string {
  const inner = url.scheme === "blob" ? parseUrl(url.path) : undefined;
  if (inner?.scheme === "http" || inner?.scheme === "https") return originOf(inner);
  return defaultPort(url.scheme) ? `${url.scheme}://${hostAndPort(url)}` : "null";
}
