/** https://nodejs.org/api/url.html#legacy-url-api */

import { load } from "../services.ts";
import { checkString, codedError } from "./errors.module.ts";
import querystring from "./querystring.module.ts";
import type { Any, Options } from "./types.ts";

/** The schemes whose addresses always have `//` and a host. */
const SLASHED = /^(?:https?|ftp|gopher|file|wss?):$/;
/** Stands in for the scheme and host while an address that has none is resolved. */
const NOWHERE = "relative://nowhere";

const escaped = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;

export class Url {
  protocol: string | null = null;
  slashes: boolean | null = null;
  auth: string | null = null;
  host: string | null = null;
  port: string | null = null;
  hostname: string | null = null;
  hash: string | null = null;
  search: string | null = null;
  query: Any = null;
  pathname: string | null = null;
  path: string | null = null;
  href: string | null = null;

  parse(text: string, parsesQuery?: boolean, slashesMeanHost?: boolean): this {
    checkString("url", text);
    let rest = text
      .replace(/^[\0- \xa0\ufeff]+/, "")
      .trimEnd()
      .replace(/^[^?#]*/, (start) => start.replaceAll("\\", "/"));
    this.protocol = /^[a-z0-9.+-]+:/i.exec(rest)?.[0].toLowerCase() ?? null;
    rest = rest.slice(this.protocol?.length);
    const isScript = this.protocol === "javascript:";
    if (!isScript && rest.startsWith("//") && (slashesMeanHost || this.protocol || /^\/\/[^@/]+@[^@/]+/.test(rest))) {
      this.slashes = true;
      rest = rest.slice(2);
    }
    if (!isScript && (this.slashes || (this.protocol && !SLASHED.test(this.protocol))))
      rest = this.#takeHost(rest, text);
    // Node leaves a plain path as it is.
    const isPlainPath = !this.protocol && !slashesMeanHost && /^\/(?!\/\/)[^\s#@]*$/.test(rest);
    if (!isScript && !isPlainPath) rest = rest.replace(/[\t\n\r "'<>\\^`{|}]/g, escaped);
    const [, pathname, search, hash] = /^([^?#]*)(\?[^#]*)?(#.*)?$/s.exec(rest) as string[];
    this.hash = hash ?? null;
    this.search = search ?? null;
    this.query = parsesQuery ? querystring.parse(search?.slice(1)) : (search?.slice(1) ?? null);
    this.pathname = pathname || (this.hostname && SLASHED.test(`${this.protocol}`) ? "/" : null);
    this.path = (this.pathname ?? "") + (this.search ?? "") || null;
    this.href = this.format();
    return this;
  }

  /** Gives what follows the host. */
  #takeHost(text: string, whole: string): string {
    const authEnd = (/^[^/?#]*/.exec(text) as string[])[0].lastIndexOf("@");
    if (authEnd >= 0) this.auth = decodeURIComponent(text.slice(0, authEnd));
    const [host] = /^[^/?# "%';<>\\^`{|}]*/.exec(text.slice(authEnd + 1)) as string[];
    let rest = text.slice(authEnd + 1 + host.length);
    const [, name, port] = /^(.*?)(?::(\d*))?$/s.exec(host) as string[];
    const isNumeric = name.startsWith("[") && name.endsWith("]");
    const end = isNumeric ? -1 : name.indexOf(":");
    if (end >= 0) rest = `/${name.slice(end)}${rest}`;
    let hostname = (end < 0 ? name : name.slice(0, end)).toLowerCase();
    if (/[^ -~]/.test(hostname)) {
      hostname = load<Any>("url/host").domainToASCII(hostname);
      if (!hostname) throw Object.assign(codedError(TypeError, "ERR_INVALID_URL", "Invalid URL"), { input: whole });
    }
    this.port = port || null;
    this.host = hostname + (port ? `:${port}` : "");
    this.hostname = isNumeric ? hostname.slice(1, -1) : hostname;
    return isNumeric && rest[0] !== "/" ? `/${rest}` : rest;
  }

  format(): string {
    return formatParts(this);
  }

  resolve(relative: string): string {
    return resolve(this.format(), relative);
  }
}

export function formatParts({
  protocol,
  slashes,
  auth,
  host,
  hostname,
  port,
  pathname,
  search,
  query,
  hash,
}: Options): string {
  const starting = (mark: string, part: string | undefined): string =>
    !part ? "" : part[0] === mark ? part : mark + part;
  const scheme = !protocol || protocol.endsWith(":") ? protocol || "" : `${protocol}:`;
  const name = hostname?.includes(":") && hostname[0] !== "[" ? `[${hostname}]` : hostname;
  const user = auth ? `${encodeURIComponent(auth).replaceAll("%3A", ":")}@` : "";
  let authority = host ? user + host : name ? user + name + (port ? `:${port}` : "") : "";
  let path = (pathname || "").replace(/[#?]/g, escaped);
  if (slashes || (authority && SLASHED.test(scheme))) {
    authority = `//${authority}`;
    path = starting("/", path);
  } else if (scheme === "file:") authority = "//";
  const question = search || (typeof query === "object" && querystring.stringify(query));
  return scheme + authority + path + starting("?", question).replaceAll("#", "%23") + starting("#", hash);
}

export function resolve(from: string, to: string): string {
  if (URL.canParse(from) || URL.canParse(to)) return new URL(to, URL.canParse(from) ? from : undefined).href;
  const { href } = new URL(to, new URL(from, `${NOWHERE}/`));
  if (!href.startsWith(NOWHERE)) return href.slice(href.indexOf("//"));
  return href.slice(NOWHERE.length + Number(from[0] !== "/" && to[0] !== "/"));
}
