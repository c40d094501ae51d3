/** https://nodejs.org/api/querystring.html */

import { asBuffer, type Buffer } from "./buffer.module.ts";
import { codedError } from "./errors.module.ts";
import type { Any, Options } from "./types.ts";

function unescapeBuffer(text: string, decodesSpaces?: boolean): Buffer {
  const spaced = decodesSpaces ? text.replaceAll("+", " ") : text;
  const plain = spaced.replace(/%([0-9a-f]{2})/gi, (_, digits) => String.fromCharCode(Number.parseInt(digits, 16)));
  return asBuffer(Uint8Array.from(plain.split(""), (unit) => unit.charCodeAt(0)));
}

function unescapeText(text: string, decodesSpaces?: boolean): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return unescapeBuffer(text, decodesSpaces).toString();
  }
}

function escapeText(value: unknown): string {
  const text = `${value}`;
  if (!text.isWellFormed()) throw codedError(URIError, "ERR_INVALID_URI", "URI malformed");
  return encodeURIComponent(text);
}

const textOf = (value: unknown): string =>
  ["string", "bigint", "boolean"].includes(typeof value) || Number.isFinite(value) ? `${value}` : "";

function stringify(object: Any, separator?: string, equals?: string, options?: Options): string {
  if (typeof object !== "object" || object === null) return "";
  const encode = options?.encodeURIComponent ?? querystring.escape;
  const pairs = Object.keys(object).flatMap((key) => {
    const values: unknown[] = Array.isArray(object[key]) ? object[key] : [object[key]];
    return Array.from(values, (value) => encode(key) + (equals || "=") + encode(textOf(value)));
  });
  return pairs.join(separator || "&");
}

function parse(text: unknown, separator?: string, givenEquals?: string, options?: Options): Options {
  const result: Options = Object.create(null);
  if (typeof text !== "string") return result;
  const { maxKeys = 1000, decodeURIComponent: custom } = options ?? {};
  const equals = givenEquals || "=";
  const decode = (part: string): string => {
    if (custom === undefined && !/%[0-9a-f]{2}/i.test(part)) return part.replaceAll("+", " ");
    try {
      return (custom ?? querystring.unescape)(part.replaceAll("+", custom ? "%20" : " "));
    } catch {
      return unescapeText(part, true);
    }
  };
  for (const pair of text.split(separator || "&", maxKeys > 0 && maxKeys < 2 ** 32 ? maxKeys : undefined)) {
    if (pair === "") continue;
    const at = pair.indexOf(equals);
    const key = decode(at < 0 ? pair : pair.slice(0, at));
    const value = at < 0 ? "" : decode(pair.slice(at + equals.length));
    if (Array.isArray(result[key])) result[key].push(value);
    else result[key] = key in result ? [result[key], value] : value;
  }
  return result;
}

const querystring = {
  unescapeBuffer,
  unescape: unescapeText,
  escape: escapeText,
  stringify,
  encode: stringify,
  parse,
  decode: parse,
};

export default querystring;
