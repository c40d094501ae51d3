/** How each component of a URL is made canonical: https://urlpattern.spec.whatwg.org/#canon */

import { type Component, compileComponent, type Syntax } from "./pattern.ts";

export const NAMES = ["protocol", "username", "password", "hostname", "port", "pathname", "search", "hash"] as const;

export type Name = (typeof NAMES)[number];
export type Init = Partial<Record<Name | "baseURL", string>>;

export const DEFAULT_PORTS = new Map(
  Object.entries({ ftp: "21", file: "", http: "80", https: "443", ws: "80", wss: "443" }),
);

export const matchesSpecialScheme = ({ regexp }: Component): boolean =>
  [...DEFAULT_PORTS.keys()].some((scheme) => regexp.test(scheme));

/** What a URL's setter makes of the text. */
function through(name: Name, text: string, href = "https://dummy.invalid/"): string {
  const url = new URL(href);
  url[name] = text;
  return url[name];
}

function refuse(what: string, text: string): never {
  throw new TypeError(`${JSON.stringify(text)} is not a valid ${what}`);
}

function hostname(text: string): string {
  const host = through("hostname", text);
  // A setter that fails leaves the URL as it was.
  return host === "dummy.invalid" && host !== through("hostname", text, "https://x/") ? refuse("host", text) : host;
}

export function port(text: string, protocol = ""): string {
  const number = Number(/^\d+/.exec(text.replace(/[\t\n\r]/g, ""))?.[0]);
  return !(number < 65_536) ? refuse("port", text) : `${number}` === DEFAULT_PORTS.get(protocol) ? "" : `${number}`;
}

const ENCODERS = {
  protocol: (text: string) => new URL(`${text}://dummy.invalid/`).protocol.slice(0, -1),
  username: (text: string) => through("username", text),
  password: (text: string) => through("password", text),
  hostname,
  port,
  // A piece that starts in the middle of a segment must not be read as "." or "..".
  pathname: (text: string) => (text[0] === "/" ? through("pathname", text) : through("pathname", `/-${text}`).slice(2)),
  search: (text: string) => through("search", `?${text}`).slice(1),
  hash: (text: string) => through("hash", `#${text}`).slice(1),
  ipv6: (text: string) => (/[^\da-f:[\]]/i.test(text) ? refuse("IPv6 address", text) : text.toLowerCase()),
  opaquePath: (text: string) => new URL(`x:-${text}-`).pathname.slice(1, /[?#]/.test(text) ? undefined : -1),
};

export type Encoding = keyof typeof ENCODERS;

export const canonical = (encoding: Encoding, text: string): string => text && ENCODERS[encoding](text);

export function compile(name: Name, pattern: string, encoding: Encoding = name, ignoreCase = false): Component {
  const syntax: Syntax = {
    delimiter: name === "hostname" ? "." : encoding === "pathname" ? "/" : "",
    prefix: encoding === "pathname" ? "/" : "",
    encode: (text) => canonical(encoding, text),
  };
  return compileComponent(name, pattern, syntax, ignoreCase);
}
