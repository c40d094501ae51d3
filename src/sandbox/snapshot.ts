/**
 * Storing, restoring and forking a whole sandbox. A fork is a snapshot and a restore in one, without the bytes: it copies
 * the same fields and resumes in the same way, but takes the host's values from its parent and not by their paths.
 */

import { asFormatError, damaged } from "../bytecode/stored/format-error.ts";
import { readSnapshot } from "../formats/index.ts";
import type { Cell } from "../heap/cell.ts";
import { NO_LIMITS } from "../heap/run-budget.ts";
import { buildCopy } from "../heap/snapshot/builder.ts";
import { writeSnapshot } from "../heap/snapshot/writer.ts";
import { Machine } from "../machine/machine.ts";
import { installLibraries } from "../runtime/libraries/globals.ts";
import { hasDrawnRandom, restartRandom } from "../runtime/random.ts";
import { setUpDebugger } from "./debugger/index.ts";
import { driveInBackground } from "./drivers/background.ts";
import { Engine, type Settings } from "./engine.ts";
import { writeNames } from "./globals.ts";
import { enterHandles, relink } from "./marshal/relink.ts";
import { State } from "./state/sandbox-state.ts";
import type { SandboxOptions } from "./types/options.ts";
import { checkSandboxOptions } from "./types/validation.ts";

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

/** Puts what the engine knows into its cells. `action` is for the message. */
function prepareToCopy(engine: Engine, action: string): void {
  const reason = obstacle(engine);
  if (reason !== undefined) throw new Error(`Cannot ${action} ${reason}`);
  const { state, meter } = engine;
  engine.scheduler.prepareToStore();
  state.steps = meter.steps;
  state.credit = meter.censusDue ? -1 : meter.credit;
}

export function takeSnapshot(engine: Engine): Uint8Array {
  prepareToCopy(engine, "take a snapshot");
  const { machine, meter } = engine;
  // A small slice of a dead string would otherwise store all of it.
  if (meter.hasSlices) machine.markAll(meter.memoryLimit);
  return writeSnapshot(machine, engine.settings.compileCache !== false);
}

export function restoreSnapshot(bytes: Uint8Array, settings: Settings): Engine {
  const { cells } = readSnapshot(bytes, settings.compileCache !== false);
  const engine = asFormatError(() => new Engine(settings, checkedMachine(cells[0], settings)));
  const { meter, realm, scheduler } = engine;
  installLibraries(realm, settings.libraries ?? []);
  setUpDebugger(engine, cells);
  relink(engine.border, cells, settings.globals);
  // A run that has drawn numbers goes on with the same ones wherever it is resumed.
  chooseSeed(engine, !hasDrawnRandom(realm));
  asFormatError(() => {
    resumeRuns(engine);
    // Weak references are not cleared here, but by the census that would have come anyway.
    meter.settle(meter.countVisible());
  });
  keepCensusDue(engine);
  for (const run of scheduler.background) driveInBackground(engine, run);
  return engine;
}

function checkedMachine(root: Cell, settings: Settings): Machine {
  if (!(root instanceof Machine && root.roots instanceof State)) throw damaged("the snapshot has no sandbox");
  const { limits, timeZone, seed, steps } = root.roots;
  if (!Number.isSafeInteger(steps) || steps < 0) throw damaged("the count of steps is out of range");
  checkSandboxOptions({ limits, seed, timeZone: settings.timeZone ?? timeZone });
  return root;
}

export function forkEngine(parent: Engine, options: SandboxOptions): Engine {
  prepareToCopy(parent, "make a fork");
  const cells = buildCopy(parent.machine);
  const engine = new Engine(settingsOfFork(parent.settings, options), cells[0] as Machine, parent);
  const { border, meter, realm, scheduler, settings } = engine;
  installLibraries(realm, settings.libraries ?? []);
  setUpDebugger(engine, cells);
  enterHandles(border, cells);
  chooseSeed(engine, true);
  resumeRuns(engine);
  // A census would take as long as the copy, so the parent's estimate stands until the next one.
  meter.settle(parent.meter.live);
  meter.allocate(Math.max(parent.meter.estimate - parent.meter.live, 0));
  meter.hasSlices = parent.meter.hasSlices;
  keepCensusDue(engine);
  if (options.globals !== undefined) {
    const { steps } = meter;
    writeNames(engine, options.globals, options.globals, NO_LIMITS);
    meter.steps = steps;
  }
  for (const run of scheduler.background) driveInBackground(engine, run);
  return engine;
}

function settingsOfFork(inherited: Settings, options: SandboxOptions): Settings {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  // What the parent was given of these is in the copied heap, and may have changed since.
  const { globals, limits, seed, timeZone } = options;
  const settings: Settings = { ...inherited, ...given, globals, limits, seed, timeZone };
  if (timeZone !== undefined) settings.systemZone = undefined;
  // The heap may hold any library of the parent's, so a fork can replace one but not drop it.
  const { libraries = [] } = options;
  const kept = inherited.libraries?.filter(({ name }) => !libraries.some((library) => library.name === name));
  settings.libraries = [...(kept ?? []), ...libraries];
  return settings;
}

/**
 * A new `seed` starts a new sequence. The seed that the sandbox already has changes nothing, so that a host can give the
 * same options each time. Without one, a sandbox that never had a seed gets a sequence of its own if `mayDiverge`.
 */
function chooseSeed({ state, realm, settings: { seed } }: Engine, mayDiverge: boolean): void {
  if (seed === undefined ? state.isSeeded || !mayDiverge : seed === state.seed) return;
  state.setSeed(seed);
  restartRandom(realm);
}

function resumeRuns({ meter, state, scheduler, settings }: Engine): void {
  meter.steps = state.steps;
  scheduler.restoreRuns(settings.limits);
}

/** The next census comes no later than it would have in the original. */
function keepCensusDue({ meter, state: { credit } }: Engine): void {
  if (credit < meter.credit) meter.allocate(meter.credit - Math.max(Math.floor(credit), -1));
}
