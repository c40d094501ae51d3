/** Reads the option `sourceMap`. An inline map is a script's own text, so all work on it is charged. */

import { decode } from "@jridgewell/sourcemap-codec";
import { copyOfSource, type Source, type SourceMap } from "../../bytecode/code.ts";
import { type Budget, makeSource, SourceError } from "../../bytecode/source.ts";
import { MAP_ROW } from "../../bytecode/source-map.ts";
import { resolveSpecifier } from "../../runtime/modules/specifiers.ts";
import type { SourceOptions } from "../types/options.ts";

const INLINE_MARK = "//# sourceMappingURL=";
const INLINE_START = /^data:application\/json(;charset=[\w-]+)?;base64,/i;
const MAX_NAME = 4096;
/** What the host spends for a while on each character of JSON, and on each line and segment of the mappings. */
const BYTES_PER_JSON_CHARACTER = 4;
const BYTES_PER_PART = 64;

class MalformedMap extends Error {}

/** Counts the characters that each make the host allocate something. */
function countParts(text: string, separators: RegExp): number {
  let count = 1;
  while (separators.test(text)) count++;
  return count;
}

function parsed(text: string, budget: Budget): unknown {
  budget.reserve(text.length * BYTES_PER_JSON_CHARACTER);
  budget.reserve(countParts(text, /[[{]/g) * BYTES_PER_PART);
  try {
    return JSON.parse(text.replace(/^\ufeff?(\)\]\}'.*\n)?/, ""));
  } catch {
    throw new MalformedMap("it is not JSON");
  }
}

function readMap(map: unknown, filename: string, budget: Budget): SourceMap {
  const { version, sections, sources, sourcesContent, sourceRoot, mappings } = Object(map);
  if (sections !== undefined) throw new MalformedMap("index maps, which have sections, are not supported");
  if (version !== 3) throw new MalformedMap("its version is not 3");
  if (!Array.isArray(sources)) throw new MalformedMap("its sources are not a list");
  if (typeof mappings !== "string" || /[^\w+/,;]|_/.test(mappings))
    throw new MalformedMap("its mappings are not valid");
  const root = typeof sourceRoot === "string" && sourceRoot !== "" ? sourceRoot.replace(/\/?$/, "/") : "";
  const originals = sources.map((name: unknown, index) => {
    const path = typeof name === "string" ? root + name : "<unknown>";
    if (path.length > MAX_NAME) throw new MalformedMap(`the name of a source has over ${MAX_NAME} characters`);
    budget.reserve(2 * BYTES_PER_PART + filename.length + path.length);
    const content = sourcesContent?.[index];
    const isAbsolute = /^(\/|[a-z][a-z0-9+.-]*:)/i.test(path);
    const shown = isAbsolute ? path : resolveSpecifier(`./${path}`, filename);
    return makeSource(typeof content === "string" ? content : "", shown, "javascript");
  });
  budget.charge(mappings.length);
  budget.reserve(countParts(mappings, /[,;]/g) * 2 * BYTES_PER_PART);
  const lines = decode(mappings);
  const rows = new Int32Array(lines.reduce((count, segments) => count + segments.length, 0) * MAP_ROW);
  let at = 0;
  for (const [line, segments] of lines.entries()) {
    for (const [column, original = -1, originalLine = 0, originalColumn = 0] of segments) {
      if (original >= originals.length || Math.min(column, original + 1, originalLine, originalColumn) < 0) {
        throw new MalformedMap(`its mappings of line ${line + 1} lead to no place`);
      }
      rows.set([line, column, original, originalLine, originalColumn], at);
      at += MAP_ROW;
    }
  }
  return { originals, rows };
}

function inlineJson(url: string, budget: Budget): string {
  const start = INLINE_START.exec(url)?.[0];
  if (start === undefined)
    throw new MalformedMap("it is not inline, as JSON in base64. Give the map itself as sourceMap");
  budget.reserve(3 * url.length);
  try {
    const binary = atob(url.slice(start.length));
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
    return new TextDecoder().decode(bytes);
  } catch {
    throw new MalformedMap("it is not valid base64");
  }
}

/** A fault of an inline map is a SourceError, and one of the host's map a TypeError. */
export function withSourceMap(source: Source, option: SourceOptions["sourceMap"], budget: Budget): Source {
  if (!option) return source;
  const { text, filename } = source;
  const markAt = option === true ? text.lastIndexOf(INLINE_MARK) : 0;
  const url = option === true ? text.slice(markAt + INLINE_MARK.length).trimEnd() : "";
  // Only a comment at the very end counts: the mark may also be in a string.
  if (markAt < 0 || /[\s"'`]/.test(url)) return source;
  try {
    const given = option === true ? inlineJson(url, budget) : option;
    const map = readMap(typeof given === "string" ? parsed(given, budget) : given, filename, budget);
    return copyOfSource({ ...source, map });
  } catch (error) {
    if (!(error instanceof MalformedMap)) throw error;
    throw option === true
      ? new SourceError(`Cannot use the source map: ${error.message}`, source, markAt)
      : new TypeError(`The option sourceMap is not a source map: ${error.message}`);
  }
}
