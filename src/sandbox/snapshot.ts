/** Storing a whole sandbox, and finding its host values again. */

import { asFormatError, damaged } from "../bytecode/stored/format-error.ts";
import { readSnapshot } from "../formats/index.ts";
import { writeSnapshot } from "../heap/snapshot/writer.ts";
import { Machine } from "../machine/machine.ts";
import { installLibraries } from "../runtime/libraries/globals.ts";
import { Engine, type Settings } from "./engine.ts";
import { Link, LinkKind } from "./marshal/link.ts";
import { follow, pathText } from "./marshal/path.ts";
import { install } from "./scheduler/scheduler.ts";
import { type Run, RunMode } from "./state/run.ts";
import { State } from "./state/sandbox-state.ts";
import { Opaque } from "./types/markers.ts";
import type { RunLimits } from "./types/options.ts";
import { checkSandboxOptions, describeHostValue } from "./types/validation.ts";

function obstacle({ isExecuting, state: { run }, hostPromises }: Engine): string | undefined {
  if (isExecuting) return "inside a host function: the script that called it is in mid-step";
  if (hostPromises.adopted.size > 0 || (run?.waits?.inFlight ?? 0) > 0) {
    return "while a host promise is in flight. Wait for it, or make the function external()";
  }
  if (run?.halt !== undefined) return "of a run that has reached a limit";
  if (run !== undefined && run.mode !== RunMode.Stepped) return "during run or call. Use start and advance instead";
  return undefined;
}

export function takeSnapshot(engine: Engine): Uint8Array {
  const reason = obstacle(engine);
  if (reason !== undefined) throw new Error(`Cannot take a snapshot ${reason}`);
  const { state, meter } = engine;
  state.steps = meter.steps;
  state.credit = meter.censusDue ? -1 : meter.credit;
  // A small slice of a dead string would otherwise store all of it.
  if (meter.hasSlices) engine.machine.markAll(meter.memoryLimit);
  return writeSnapshot(engine.machine);
}

export function restoreSnapshot(bytes: Uint8Array, settings: Settings): Engine {
  const { cells } = readSnapshot(bytes);
  const [root] = cells;
  const engine = asFormatError(() => {
    if (!(root instanceof Machine && root.roots instanceof State)) throw damaged("the snapshot has no sandbox");
    const { limits, timeZone, seed, steps, run } = root.roots;
    if (!Number.isSafeInteger(steps) || steps < 0) throw damaged("the count of steps is out of range");
    if (run !== undefined && !(run.steps >= 0 && run.time >= 0)) throw damaged("a run's limits are out of range");
    checkSandboxOptions({ limits, seed, timeZone: settings.timeZone ?? timeZone });
    return new Engine(settings, root);
  });
  installLibraries(engine.realm, settings.libraries ?? []);
  for (const cell of cells) if (cell instanceof Link) relink(engine, cell);
  const { run, steps, credit } = engine.state;
  const { meter } = engine;
  meter.steps = steps;
  // Weak references are not cleared here, but by the census that would have come anyway.
  meter.settle(asFormatError(() => meter.countVisible()));
  if (credit < meter.credit) meter.allocate(meter.credit - Math.max(Math.floor(credit), -1));
  if (run !== undefined) install(engine, withLimits(run, settings.limits), steps);
  return engine;
}

/** What the run has used still counts. */
function withLimits(run: Run, { steps = run.steps, time = run.time }: RunLimits = {}): Run {
  const used = run.time - run.timeLeft;
  run.timeLeft = Number.isFinite(used) && used > 0 ? time - used : time;
  run.time = time;
  run.steps = steps;
  return run;
}

function relink({ border, settings }: Engine, link: Link): void {
  const { value, holder } = follow(settings.globals, link.path ?? []);
  const isToken = link.kind === LinkKind.Opaque;
  if (link.needsHostValue && !(isToken ? value instanceof Opaque : typeof value === "function")) {
    throw new TypeError(
      `The snapshot needs ${pathText("globals", link.path ?? [])} to be ${isToken ? "an opaque() value" : "a function"}, ` +
        `but it is ${value === undefined ? "missing" : describeHostValue(value)}`,
    );
  }
  border.relink(link, value, holder);
}
