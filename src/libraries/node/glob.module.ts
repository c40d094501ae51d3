/** Glob patterns, for `path.matchesGlob` and `fs.glob`: `*`, `**`, `?`, `[…]`, `{…,…}` and groups such as `@(…|…)`. */

import { unsupported } from "./errors.module.ts";

/** A wildcard does not match the dot of a hidden file. */
const VISIBLE = "(?!\\.)";

function expandBraces(pattern: string): string[] {
  const match = /\{([^{}]*,[^{}]*|(\d+)\.\.(\d+))\}/.exec(pattern);
  if (match === null) return [pattern];
  const [whole, list, first, last] = match;
  const count = (_: unknown, index: number) => Math.min(+first, +last) + index;
  const choices = first === undefined ? list.split(",") : Array.from({ length: Math.abs(+last - +first) + 1 }, count);
  const [before, after] = [pattern.slice(0, match.index), pattern.slice(match.index + whole.length)];
  return choices.flatMap((choice) => expandBraces(before + choice + after));
}

function nameSource(name: string): string {
  return name.replace(
    /([@?*+!])\(([^()]*)\)|\[([!^]?)([^\]]+)\]|\*+|\?|[$()+.[\\\]^{|}]/g,
    (text, repeat, choices, not, set) => {
      if (repeat === "!") throw unsupported("A glob pattern with !(…)");
      if (repeat !== undefined)
        return `(?:${choices.split("|").map(nameSource).join("|")})${repeat === "@" ? "" : repeat}`;
      if (set !== undefined) return `[${not && "^/"}${set.replaceAll("\\", "\\\\")}]`;
      return text === "?" ? "[^/]" : text[0] === "*" ? "[^/]*" : `\\${text}`;
    },
  );
}

function pathSource(pattern: string): string {
  const names = pattern.replace(/^(\.\/)+/, "").split(/\/+/);
  const parts = names.map((name, index) => {
    const isLast = index === names.length - 1;
    if (name === "**") return `(?:${VISIBLE}[^/]*/)*${isLast ? `${VISIBLE}[^/]*` : ""}`;
    return (/^[*?[]/.test(name) ? `${VISIBLE}(?=[^/])` : "") + nameSource(name) + (isLast ? "/?" : "/");
  });
  return parts.join("");
}

export function globMatcher(pattern: string): (path: string) => boolean {
  const expression = new RegExp(`^(?:${expandBraces(pattern).map(pathSource).join("|")})$`);
  return (path) => expression.test(path.replace(/^(\.\/)+/, ""));
}
