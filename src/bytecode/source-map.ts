/** Source maps, which lead from a place in generated text to the original: https://tc39.es/ecma426/ */

import type { Source, SourceMap } from "./code.ts";
import { excerptOf, offsetOfPlace, type Place, placeOf } from "./source.ts";

export const MAP_ROW = 5;

export interface Location extends Place {
  readonly filename: string;
}

export const sourceMapBytes = ({ originals, rows }: SourceMap): number =>
  originals.reduce((sum, { filename, text }) => sum + 128 + filename.length + text.length, rows.byteLength);

/** Undefined where the map says nothing. */
function originOf({ originals, rows }: SourceMap, { line, column }: Place): [Source, Place] | undefined {
  let low = 0;
  let high = rows.length / MAP_ROW;
  while (low < high) {
    const middle = (low + high) >> 1;
    const order = rows[middle * MAP_ROW] - (line - 1) || rows[middle * MAP_ROW + 1] - (column - 1);
    if (order <= 0) low = middle + 1;
    else high = middle;
  }
  const row = (low - 1) * MAP_ROW;
  const original = rows[row] === line - 1 ? originals[rows[row + 2]] : undefined;
  return original && [original, { line: rows[row + 3] + 1, column: rows[row + 4] + 1 }];
}

/** The original and the place in it, or where the map says nothing, the source's own. */
export function originAt(source: Source, offset: number): [Source, Place] {
  const place = placeOf(source, offset);
  return (source.map && originOf(source.map, place)) ?? [source, place];
}

/** What a frame says of an offset. */
export function locationOf(source: Source, offset: number): Location {
  const [{ filename }, origin] = originAt(source, offset);
  return { filename, ...origin };
}

/** The excerpt that goes with `locationOf`, or "" if that text is not known. */
export function excerptAt(source: Source, offset: number): string {
  const origin = source.map && originOf(source.map, placeOf(source, offset));
  if (origin === undefined) return excerptOf(source, offset);
  const at = origin[0].text === "" ? undefined : offsetOfPlace(...origin);
  return at === undefined ? "" : excerptOf(origin[0], at);
}
