/** What a snapshot holds of a sandbox beside the machine. */

import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { type RunAllowance, withRunLimits } from "../../heap/run-budget.ts";
import type { Limits, RunLimits } from "../types/options.ts";
import { Run } from "./run.ts";

const defaultLimits: Required<Limits> = {
  steps: Infinity,
  time: 10_000,
  wall: 300_000,
  memory: 2 ** 27,
  depth: 100_000,
  calls: Infinity,
  output: Infinity,
};
const limitNames = ["steps", "time", "wall", "memory", "depth", "calls", "output"] as const;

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

  traceChildren(tracer: Tracer): void {
    tracer.value(this.value);
  }
}
registerCell(
  "ApflGlobal",
  ApflGlobal,
  () => new ApflGlobal(undefined, ""),
  () => ({
    value: field.value,
    refusal: field.text,
    wasRead: field.boolean,
  }),
);

export class State implements Cell {
  mark = 0;
  readonly limits = { ...defaultLimits };
  timeZone = "UTC";
  allowsEval = true;
  seed = 0;
  /** The host gave the seed. */
  isSeeded = false;
  /** As of the last snapshot. */
  steps = 0;
  /** The same: the bytes that may be allocated until the next census, or -1 if that is due. */
  credit = 0;
  nextCallId = 1;
  readonly apflGlobals = new Map<string, ApflGlobal>();
  /** The run that `start` set up. */
  run: Run | undefined = undefined;
  /** As of the last snapshot: the runs in the background. */
  background: Run[] = [];
  debugger: Cell | undefined = undefined;
  /** What the host's side keeps alive. Only a census sees it. */
  transient: Cell[] = [];

  setLimits(given: Limits | undefined): void {
    if (given !== undefined) for (const name of limitNames) this.limits[name] = given[name] ?? this.limits[name];
  }

  setSeed(given: number | undefined): void {
    this.seed = given ?? Math.floor(Math.random() * Number.MAX_SAFE_INTEGER);
    this.isSeeded = given !== undefined;
  }

  limitsOfRun(given: RunLimits | undefined): RunAllowance {
    return given === undefined ? this.limits : withRunLimits(this.limits, given);
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    for (const global of this.apflGlobals.values()) if (global.wasRead) tracer.value(global);
    tracer.values(this.transient);
    tracer.value(this.debugger);
  }
}

const limitField = (name: keyof Limits) =>
  field.computed(
    field.number,
    ({ limits }: State) => limits[name],
    ({ limits }, limit) => {
      limits[name] = limit;
    },
  );

registerCell(
  "Sandbox",
  State,
  () => new State(),
  () => ({
    run: field.optional(field.cell(Run)),
    background: field.list(field.cell(Run)),
    stepLimit: limitField("steps"),
    timeLimit: limitField("time"),
    wallLimit: limitField("wall"),
    memoryLimit: limitField("memory"),
    depthLimit: limitField("depth"),
    callLimit: limitField("calls"),
    outputLimit: limitField("output"),
    timeZone: field.text,
    allowsEval: field.boolean,
    seed: field.number,
    isSeeded: field.boolean,
    steps: field.number,
    credit: field.number,
    nextCallId: field.number,
    apflGlobals: field.map(field.text, field.cell(ApflGlobal)),
    debugger: field.value,
  }),
);
