/**
 * What goes to the host's `console` option, which takes whole lines. Text that `process.stdout` or `stderr` gets without
 * a line end waits here, for the rest of its line from either them or the console, or for the end of the run.
 */

import { Bytes, type Cell } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import { copyOf } from "../../../heap/host-strings.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { defineState, onRunEnd } from "../../../objects/js/realm/realm-state.ts";

/** The host does something slow with each line, such as writing it. */
const STEPS_PER_LINE = 32;
/** A line that is longer goes out in parts. */
const LONGEST_OPEN_LINE = 2 ** 24;
/** The console's methods that Node sends to standard error. */
const ERROR_LEVELS = ["error", "warn", "trace", "assert"];

class OpenLines implements Cell {
  mark = 0;
  log = "";
  error = "";
  /** The host keeps a node for each piece that has been added. */
  pieces = { log: 0, error: 0 };

  take(stream: "log" | "error"): string {
    const text = this[stream];
    this[stream] = "";
    this.pieces[stream] = 0;
    return text;
  }

  bytes(): number {
    return 2 * (this.log.length + this.error.length) + 2 * Bytes.Cell * (1 + this.pieces.log + this.pieces.error);
  }

  traceChildren(): void {}
}
registerCell(
  "OpenLines",
  OpenLines,
  () => new OpenLines(),
  () => ({ log: field.text, error: field.text }),
);

const openLines = defineState("openLines", OpenLines, () => new OpenLines());

/** It costs the same steps whether or not the host listens. */
export function writeLine(realm: Realm, level: string, text: string): void {
  realm.meter.charge(STEPS_PER_LINE + text.length / 4);
  const start = realm.stateIfAny(openLines)?.take(ERROR_LEVELS.includes(level) ? "error" : "log") ?? "";
  realm.runtime.host.console?.(level, start + text);
}

export function writeOutput(realm: Realm, isError: boolean, text: string): void {
  const stream = isError ? "error" : "log";
  let start = 0;
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
    writeLine(realm, stream, copyOf(text.slice(start, end)));
    start = end + 1;
  }
  if (start === text.length) return;
  realm.meter.chargeText(text.length - start);
  realm.meter.reserve(2 * (text.length - start + Bytes.Cell));
  const open = realm.state(openLines);
  open[stream] += copyOf(text.slice(start));
  open.pieces[stream]++;
  if (open[stream].length > LONGEST_OPEN_LINE) writeLine(realm, stream, "");
}

onRunEnd(openLines, (realm, open) => {
  for (const stream of ["log", "error"] as const) {
    try {
      if (open[stream] !== "") realm.runtime.host.console?.(stream, open.take(stream));
    } catch {
      // The run is over, so a limit on output can only drop the line, and a listener's error has nowhere to go.
    }
  }
});
