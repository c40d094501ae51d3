/** Runs a conversion of the host's, which cannot be interrupted, over a long text a piece at a time. */

import { lengthOf } from "../../../heap/host-strings.ts";
import { type GuestString, makeString } from "../../../heap/strings.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { nextIndex } from "../../../regex/match/reading.ts";
import { TextBuilder } from "./text-builder.ts";

const PIECE = 8192;

export interface Conversion {
  readonly charactersPerStep: number;
  /** `start` is the place of the piece in the text. */
  convert(piece: string, start: number): string;
  /** The first place from `at` on where the text may be cut. By default, anywhere but inside a surrogate pair. */
  cutFrom?(text: string, at: number): number;
}

export function addConverted(realm: Realm, builder: TextBuilder, text: string, conversion: Conversion): void {
  for (let start = 0, end = 0; start < lengthOf(text); start = end) {
    if (lengthOf(text) - start <= PIECE) end = lengthOf(text);
    else end = conversion.cutFrom?.(text, start + PIECE) ?? nextIndex(text, start + PIECE - 1, true);
    realm.meter.charge((end - start) / conversion.charactersPerStep);
    builder.add(realm, conversion.convert(text.slice(start, end), start));
  }
}

export function convertText(realm: Realm, text: string, conversion: Conversion): GuestString {
  if (lengthOf(text) <= PIECE) {
    realm.meter.charge(1 + lengthOf(text) / conversion.charactersPerStep);
    return makeString(realm.meter, conversion.convert(text, 0));
  }
  const builder = new TextBuilder();
  addConverted(realm, builder, text, conversion);
  return builder.finish(realm);
}
