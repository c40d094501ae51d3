import type { Value } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";
import { type GuestString, isString, makeString } from "../../heap/strings.ts";
import { Thrown } from "../js/errors.ts";
import { makePair, PairCell } from "./pair.ts";

export type ErrorTag =
  `${"name" | "type" | "value" | "key" | "match" | "syntax" | "import" | "io" | "depth" | "host"}-error`;

/** What to throw to raise `tag :: message`. */
export function apflError(meter: Meter, tag: ErrorTag, message: string): Thrown {
  return new Thrown(makePair(meter, tag, makeString(meter, message)));
}

/** The tag and message of a raised value, if it is a pair of strings. */
export function errorParts(value: Value): { tag: string; message: GuestString } | undefined {
  if (!(value instanceof PairCell) || typeof value.left !== "string" || !isString(value.right)) return undefined;
  return { tag: value.left, message: value.right };
}
