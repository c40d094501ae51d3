/** Storing a whole sandbox, and finding its host values again. */

import { asFormatError, damaged } from "../bytecode/stored/format-error.ts";
import { readSnapshot } from "../formats/index.ts";
import { writeSnapshot } from "../heap/snapshot/writer.ts";
import { Machine } from "../machine/machine.ts";
import { installLibraries } from "../runtime/libraries/globals.ts";
import { driveInBackground } from "./drivers/background.ts";
import { Engine, type Settings } from "./engine.ts";
import { Link, LinkKind } from "./marshal/link.ts";
import { follow, pathText } from "./marshal/path.ts";
import { State } from "./state/sandbox-state.ts";
import { Opaque } from "./types/markers.ts";
import { checkSandboxOptions, describeHostValue } from "./types/validation.ts";

function obstacle({ scheduler, state }: Engine): string | undefined {
  const { isExecuting, hostPromises, foreground, background } = scheduler;
  if (isExecuting) return "inside a host function: the script that called it is in mid-step";
  if (hostPromises.adopted.size > 0 || [...foreground, ...background].some(({ waits }) => waits?.inFlight)) {
    return "while a host promise is in flight. Wait for it, or make the function external()";
  }
  if (state.run?.budget.halt !== undefined) return "of a run that has reached a limit";
  if (foreground.first !== state.run) return "during run or call. Use start and advance instead";
  return undefined;
}

export function takeSnapshot(engine: Engine): Uint8Array {
  const reason = obstacle(engine);
  if (reason !== undefined) throw new Error(`Cannot take a snapshot ${reason}`);
  const { state, meter } = engine;
  engine.scheduler.prepareToStore();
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
    const { limits, timeZone, seed, steps } = root.roots;
    if (!Number.isSafeInteger(steps) || steps < 0) throw damaged("the count of steps is out of range");
    checkSandboxOptions({ limits, seed, timeZone: settings.timeZone ?? timeZone });
    return new Engine(settings, root);
  });
  installLibraries(engine.realm, settings.libraries ?? []);
  for (const cell of cells) if (cell instanceof Link) relink(engine, cell);
  const { steps, credit } = engine.state;
  const { meter } = engine;
  meter.steps = steps;
  asFormatError(() => engine.scheduler.restoreRuns(settings.limits));
  // Weak references are not cleared here, but by the census that would have come anyway.
  meter.settle(asFormatError(() => meter.countVisible()));
  if (credit < meter.credit) meter.allocate(meter.credit - Math.max(Math.floor(credit), -1));
  for (const run of engine.scheduler.background) driveInBackground(engine, run);
  return engine;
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
