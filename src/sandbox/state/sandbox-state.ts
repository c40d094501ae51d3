/** What a snapshot holds of a sandbox beside the machine. */

import { Bytes, type Cell, registerCell, type Value, type Visitor } from "../../heap/cell.ts";
import type { Limits } from "../types/options.ts";
import { Run } from "./run.ts";

const defaultLimits: Required<Limits> = {
  steps: Infinity,
  time: 10_000,
  wall: 300_000,
  memory: 2 ** 27,
  depth: 100_000,
};
const limitNames = ["steps", "time", "wall", "memory", "depth"] as const;

/** apfl's copy of a global. It counts as live data only once apfl has read it: most sandboxes never run apfl. */
export class ApflGlobal implements Cell {
  mark = 0;
  wasRead = false;

  /** `refusal` says why there is no value. */
  constructor(
    public value: Value,
    public refusal: string,
  ) {}

  bytes(): number {
    return Bytes.Cell + Bytes.MapEntry + 3 * Bytes.Word;
  }

  fields(visit: Visitor): void {
    this.value = visit.value(this.value);
    this.refusal = visit.text(this.refusal);
    this.wasRead = visit.boolean(this.wasRead);
  }
}
registerCell("ApflGlobal", ApflGlobal, () => new ApflGlobal(undefined, ""));

export class State implements Cell {
  mark = 0;
  readonly limits = { ...defaultLimits };
  timeZone = "UTC";
  seed = 0;
  /** As of the last snapshot. */
  steps = 0;
  /** The same: the bytes that may be allocated until the next census, or -1 if that is due. */
  credit = 0;
  nextCallId = 1;
  readonly apflGlobals = new Map<string, ApflGlobal>();
  run: Run | undefined = undefined;
  /** What the host's side keeps alive. Only a census sees it. */
  transient: Cell[] = [];

  setLimits(given: Limits | undefined): void {
    if (given !== undefined) for (const name of limitNames) this.limits[name] = given[name] ?? this.limits[name];
  }

  bytes(): number {
    return 0;
  }

  fields(visit: Visitor): void {
    this.run = visit.optional(this.run, Run);
    if (visit.purpose === "census") {
      for (const global of this.apflGlobals.values()) if (global.wasRead) visit.value(global);
      visit.values(this.transient);
      return;
    }
    for (const name of limitNames) this.limits[name] = visit.number(this.limits[name]);
    this.timeZone = visit.text(this.timeZone);
    this.seed = visit.number(this.seed);
    this.steps = visit.number(this.steps);
    this.credit = visit.number(this.credit);
    this.nextCallId = visit.number(this.nextCallId);
    const entries = [...this.apflGlobals];
    for (let i = 0, count = visit.number(entries.length); i < count; i++) {
      this.apflGlobals.set(visit.text(entries[i]?.[0]), visit.cell(entries[i]?.[1], ApflGlobal));
    }
  }
}
registerCell("Sandbox", State, () => new State());
