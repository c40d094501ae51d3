/** The lines of a stack trace, as `error.stack` and `Error.prepareStackTrace` show them. */

import { type Code, sourceOffsetAt } from "../../../bytecode/code.ts";
import { Op } from "../../../bytecode/opcodes.ts";
import { locationOf } from "../../../bytecode/source-map.ts";
import { clip } from "./describe.ts";
import { JOIN_ROW, type Trace } from "./errors.ts";

/** A call, an async function that awaits, or a combinator such as `Promise.all` that waits for one of its promises. */
export interface CallSite {
  /** Undefined for a combinator. */
  readonly code: Code | undefined;
  /** The offset in the source, or for a combinator the index of the promise. */
  readonly position: number;
  readonly name: string;
  readonly isAsync: boolean;
}

/** In the order of `Combinator`. As in V8, `race` gets no line. */
const COMBINATORS = ["all", "allSettled", "any"];

export function callSitesOf(trace: Trace | undefined, limit = Infinity): CallSite[] {
  const sites: CallSite[] = [];
  if (trace === undefined) return sites;
  const { codes, offsets, joins = [] } = trace;
  for (let i = 0, row = 0; i <= codes.length && sites.length < limit; i++) {
    for (; joins[row] === i; row += JOIN_ROW) {
      const name = COMBINATORS[joins[row + 1]];
      if (name !== undefined) sites.push({ code: undefined, position: joins[row + 2], name, isAsync: true });
    }
    const code = codes[i];
    if (code === undefined) break;
    // A frame that has called another is never at a Suspend.
    const isAsync = i > 0 && code.instructions[offsets[i]] === Op.Suspend;
    sites.push({ code, position: sourceOffsetAt(code, offsets[i]), name: clip(code.name), isAsync });
  }
  return sites.slice(0, limit);
}

/** What follows "at" in V8's format. */
export function callSiteText({ code, position, name, isAsync }: CallSite): string {
  if (code === undefined) return `async Promise.${name} (index ${position})`;
  const { filename, line, column } = locationOf(code.source, position);
  const place = `${filename || "<anonymous>"}:${line}:${column}`;
  return (isAsync ? "async " : "") + (name === "" ? place : `${name} (${place})`);
}
