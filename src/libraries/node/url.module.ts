/** https://nodejs.org/api/url.html */

import { load } from "../services.ts";
import { checkString, codedError, invalidType, withLazy, withMissing } from "./errors.module.ts";
import { formatParts, resolve, Url } from "./legacy-url.ts";
import path from "./path.module.ts";
import type { Any, Options } from "./types.ts";

const hosts = () => load<Any>("url/host");

function fileURLToPath(given: Any): string {
  const url = typeof given === "string" ? new URL(given) : given;
  if (!url?.href || !url.protocol) throw invalidType("path", "of type string or an instance of URL", given);
  if (url.protocol !== "file:") throw codedError(TypeError, "ERR_INVALID_URL_SCHEME", "The URL must be of scheme file");
  if (url.hostname !== "") {
    throw codedError(TypeError, "ERR_INVALID_FILE_URL_HOST", 'File URL host must be "localhost" or empty on linux');
  }
  if (/%2f/i.test(url.pathname)) {
    throw codedError(TypeError, "ERR_INVALID_FILE_URL_PATH", "File URL path must not include encoded / characters");
  }
  return decodeURIComponent(url.pathname);
}

function pathToFileURL(given: string): URL {
  checkString("path", given);
  const full = path.resolve(given);
  const slash = given.endsWith("/") && full !== "/" ? "/" : "";
  return new URL(
    `file://${encodeURI(full.toWellFormed()).replace(/[?#]/g, encodeURIComponent).replaceAll("~", "%7E")}${slash}`,
  );
}

function format(given: Any, { auth = true, fragment = true, search = true, unicode }: Options = {}): string {
  if (typeof given === "string") return new Url().parse(given).format();
  if (typeof given !== "object" || given === null)
    throw invalidType("urlObject", "one of type object or string", given);
  if (!(given instanceof URL)) return formatParts(given);
  const url = new URL(given);
  if (!auth) url.username = url.password = "";
  if (!fragment) url.hash = "";
  if (!search) url.search = "";
  return unicode && url.hostname ? url.href.replace(url.hostname, hosts().domainToUnicode(url.hostname)) : url.href;
}

function urlToHttpOptions({
  protocol,
  hostname,
  hash,
  search,
  pathname,
  href,
  port,
  username,
  password,
}: URL): Options {
  const name = hostname.startsWith("[") ? hostname.slice(1, -1) : hostname;
  const options: Options = {
    __proto__: null,
    protocol,
    hostname: name,
    hash,
    search,
    pathname,
    path: pathname + search,
    href,
  };
  if (port !== "") options.port = Number(port);
  if (username || password) options.auth = `${decodeURIComponent(username)}:${decodeURIComponent(password)}`;
  return options;
}

const members = {
  Url,
  parse: (text: Any, parsesQuery?: boolean, slashesMeanHost?: boolean): Url =>
    text instanceof Url ? text : new Url().parse(text, parsesQuery, slashesMeanHost),
  resolve,
  format,
  domainToASCII: (domain: string): string => hosts().domainToASCII(`${domain}`) ?? "",
  domainToUnicode: (domain: string): string => hosts().domainToUnicode(`${domain}`) ?? "",
  pathToFileURL,
  fileURLToPath,
  urlToHttpOptions,
};

declare const URLPattern: unknown;

withLazy(members, { URL: () => URL, URLSearchParams: () => URLSearchParams, URLPattern: () => URLPattern });

export default withMissing("url", members, "resolveObject fileURLToPathBuffer?");
