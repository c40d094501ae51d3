/** https://nodejs.org/api/path.html. The two flavours differ only in their separators and roots. */

import { load } from "../services.ts";
import { checkObject, checkString, withLazy } from "./errors.module.ts";
import type { Any } from "./types.ts";

interface Syntax {
  readonly sep: string;
  readonly delimiter: string;
  /** Gives the path with "/" for every separator. */
  plain(path: string): string;
  /** How much of a plain path is its drive or share. */
  deviceLength(path: string): number;
  /** What is the same for two names of one file. */
  fold(name: string): string;
}

const POSIX: Syntax = { sep: "/", delimiter: ":", plain: (path) => path, deviceLength: () => 0, fold: (name) => name };

const WINDOWS: Syntax = {
  sep: "\\",
  delimiter: ";",
  plain: (path) => path.replaceAll("\\", "/"),
  deviceLength: (path) => /^(?:[a-z]:|\/\/[^/]+\/+[^/]+)?/i.exec(path)?.[0].length ?? 0,
  fold: (name) => name.toLowerCase(),
};

/** The names of a path, without "." and with ".." applied as far as it goes. */
function namesOf(path: string, isAbsolute: boolean): string[] {
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name !== "..") {
      if (name !== "" && name !== ".") names.push(name);
    } else if (names.length > 0 && names.at(-1) !== "..") names.pop();
    else if (!isAbsolute) names.push(name);
  }
  return names;
}

function extensionOf(base: string): string {
  const dot = base.lastIndexOf(".");
  return dot <= 0 || base === ".." ? "" : base.slice(dot);
}

function flavour({ sep, delimiter, plain, deviceLength, fold }: Syntax) {
  function split(path: string): { device: string; isAbsolute: boolean; rest: string } {
    checkString("path", path);
    const text = plain(path);
    const length = deviceLength(text);
    const device = length > 2 ? sep + text.slice(0, length).replace(/\/+/g, sep) : text.slice(0, length);
    return { device, isAbsolute: length > 2 || text[length] === "/", rest: text.slice(length) };
  }

  /** Where the root ends, and where the last name starts and ends. */
  function locate(path: string): [root: number, start: number, end: number] {
    checkString("path", path);
    const text = plain(path);
    const device = deviceLength(text);
    const root = text[device] === "/" ? device + 1 : device;
    let end = text.length;
    while (end > root && text[end - 1] === "/") end--;
    return [root, end === root ? root : Math.max(text.lastIndexOf("/", end - 1) + 1, root), end];
  }

  function normalize(path: string): string {
    const { device, isAbsolute, rest } = split(path);
    const body = namesOf(rest, isAbsolute).join(sep) || (isAbsolute ? "" : ".");
    return device + (isAbsolute ? sep : "") + body + (body !== "" && rest.endsWith("/") ? sep : "");
  }

  function resolve(...paths: string[]): string {
    let device = "";
    let tail = "";
    let isAbsolute = false;
    for (let index = paths.length - 1; index >= -1 && !(isAbsolute && (device !== "" || sep === "/")); index--) {
      if (index >= 0) checkString(`paths[${index}]`, paths[index]);
      const part = split(index < 0 ? load<Any>("node/process").cwd() : paths[index]);
      if (part.device !== "" && device !== "" && fold(part.device) !== fold(device)) continue;
      device ||= part.device;
      if (!isAbsolute) tail = `${part.rest}/${tail}`;
      isAbsolute ||= part.isAbsolute;
    }
    return device + sep + namesOf(tail, true).join(sep);
  }

  function join(...paths: string[]): string {
    for (const path of paths) checkString("path", path);
    const parts = paths.filter(Boolean);
    // Only the first part can make it the name of a share.
    const isShare = /^\/\/[^/]/.test(plain(parts[0] ?? ""));
    return normalize(isShare ? parts.join(sep) : plain(parts.join(sep)).replace(/^\/+/, "/"));
  }

  function relative(from: string, to: string): string {
    checkString("from", from);
    checkString("to", to);
    const [start, goal] = [split(resolve(from)), split(resolve(to))];
    if (fold(start.device) !== fold(goal.device)) return resolve(to);
    const [up, down] = [namesOf(start.rest, true), namesOf(goal.rest, true)];
    let shared = 0;
    while (shared < up.length && shared < down.length && fold(up[shared]) === fold(down[shared])) shared++;
    return [...up.slice(shared).fill(".."), ...down.slice(shared)].join(sep);
  }

  function dirname(path: string): string {
    const [root, start] = locate(path);
    // POSIX lets two leading slashes mean something of their own.
    if (sep === "/" && root === 1 && start === 2) return "//";
    return path.slice(0, Math.max(start - 1, root)) || ".";
  }

  function basename(path: string, suffix?: string): string {
    if (suffix !== undefined) checkString("suffix", suffix);
    const [, start, end] = locate(path);
    const base = path.slice(start, end);
    if (suffix === path) return "";
    return suffix && base !== suffix && base.endsWith(suffix) ? base.slice(0, -suffix.length) : base;
  }

  function parse(path: string) {
    const [root, start, end] = locate(path);
    const base = path.slice(start, end);
    const ext = extensionOf(base);
    const name = base.slice(0, base.length - ext.length);
    return { root: path.slice(0, root), dir: path.slice(0, Math.max(start - 1, root)), base, ext, name };
  }

  function format(parts: Partial<ReturnType<typeof parse>>): string {
    checkObject("pathObject", parts);
    const { root, ext } = parts;
    const dir = parts.dir || root;
    const base = parts.base || `${parts.name || ""}${!ext || ext[0] === "." ? "" : "."}${ext || ""}`;
    return !dir ? base : dir === root ? dir + base : dir + sep + base;
  }

  function toNamespacedPath(path: string): string {
    if (sep === "/" || typeof path !== "string" || path === "") return path;
    const full = resolve(path);
    if (/^[a-z]:\\/i.test(full)) return `\\\\?\\${full}`;
    return /^\\\\[^?.]/.test(full) ? `\\\\?\\UNC\\${full.slice(2)}` : full;
  }

  function matchesGlob(path: string, pattern: string): boolean {
    checkString("path", path);
    checkString("pattern", pattern);
    return load<typeof import("./glob.module.ts")>("node/glob").globMatcher(plain(pattern))(plain(path));
  }

  const isAbsolute = (path: string): boolean => split(path).isAbsolute;
  const extname = (path: string): string => extensionOf(basename(path));
  const names = { dirname, basename, extname, format, parse, matchesGlob };
  return { resolve, normalize, isAbsolute, join, relative, toNamespacedPath, ...names, sep, delimiter };
}

const posix = flavour(POSIX);

function makeWin32(): object {
  const win32 = flavour(WINDOWS);
  return Object.assign(win32, { win32, posix });
}

export default withLazy(Object.assign(posix, { posix }), { win32: makeWin32 });
