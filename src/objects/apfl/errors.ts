import type { Value } from "../../heap/cell.ts";
import type { Meter } from "../../heap/meter.ts";
import { isString, makeString } from "../../heap/strings.ts";
import { Thrown } from "../js/errors/errors.ts";
import { makePair, PairCell } from "./pair.ts";

export type ErrorTag =
  `${"name" | "type" | "value" | "key" | "match" | "syntax" | "import" | "io" | "depth" | "host"}-error`;

/** What to throw to raise `tag :: message`. */
export function apflError(meter: Meter, tag: ErrorTag, message: string): Thrown {
  return new Thrown(makePair(meter, tag, makeString(meter, message)));
}

/** The tag and message of a raised pair of strings, or of a pair whose tag ends in `-error`. */
export function errorParts(value: Value): { tag: string; message: Value } | undefined {
  if (!(value instanceof PairCell) || typeof value.left !== "string") return undefined;
  return isString(value.right) || value.left.endsWith("-error") ? { tag: value.left, message: value.right } : undefined;
}
