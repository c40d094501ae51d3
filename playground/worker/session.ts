/**
 * The sandbox of the latest run, which the prompt shares. A run goes in slices, so that it can be paused and stored.
 *
 * A sandbox's limits and libraries are fixed, so changing them puts a fork in its place. So does stepping back. Whatever
 * is refused, such as a limit that is too low to go on with, is refused before anything has changed.
 */

import { compile, type Language, type Library, Sandbox, type SandboxOptions } from "../../src/index.ts";
import { headingOf } from "../../src/repl/repl.ts";
import {
  type Completion,
  keepModuleVariables,
  sourcesIn,
  timeOfStartedRun,
  withVariablesExported,
} from "../../src/tooling/index.ts";
import {
  FILENAMES,
  type Limits,
  type Notices,
  type Opened,
  type Outcome,
  type Pause,
  type Program,
  type Step,
  type Stops,
  type VariableRow,
} from "../protocol.ts";
import { Checkpoints } from "./checkpoints.ts";
import { entryOf, failureEntry, oneLine, outputEntry, shortFrame } from "./entries.ts";
import { engineLimits, hasLimits, raisedFor, requireHeadroom } from "./limits.ts";
import { Outlet } from "./outlet.ts";
import { Shell, type Target } from "./shell.ts";
import { runInSlices } from "./slices.ts";
import { UsageWatch } from "./usage-watch.ts";
import { variableRows } from "./variables.ts";

const MAX_FRAMES = 200;

/** Its code is large, so it is a file of its own that loads on demand. */
async function loadNode(): Promise<Library[]> {
  const { node } = await import("../../src/node/index.ts").catch(() => {
    throw new Error("node() could not be loaded. Check the connection, and reload the page.");
  });
  return [node()];
}

export class Session {
  private readonly outlet: Outlet;
  private readonly shell: Shell;
  private readonly checkpoints = new Checkpoints();
  private readonly checkedConditions = new Set<string>();
  private sandbox: Sandbox;
  private hasNode = false;
  /** The program's file, where the breakpoints are. */
  private filename = "";
  private stops: Stops = { breakpoints: undefined, onErrors: "none" };
  /** What the prompt works on while a run is paused with no frame to work in, so that the run can go on unharmed. */
  private copy: Sandbox | undefined = undefined;
  /** Set while a run or an input is at work. Both a pause and a stop abort it. */
  private activity: AbortController | undefined = undefined;
  private wantsStop = false;

  constructor(private readonly notices: Notices) {
    this.outlet = new Outlet(notices.output);
    this.sandbox = new Sandbox({ console: this.print });
    this.shell = new Shell(this.sandbox, this.outlet, notices);
  }

  /** A run is debugged only if it could stop, because that keeps it in the interpreter. */
  run({ language, text, node = false }: Program, limits: Limits, stops: Stops, step?: Step): Promise<Outcome> {
    const mayStop = stops.onErrors !== "none" || Boolean(stops.breakpoints?.length) || /\bdebugger\b/.test(text);
    // With a seed, a run draws the same random numbers again after it has stepped back.
    const debugging = (mayStop || step !== undefined) && { debug: true, seed: Math.floor(Math.random() * 2 ** 32) };
    this.stops = stops;
    return this.perform(async (signal) => {
      const libraries = node ? await loadNode() : [];
      const sandbox = new Sandbox({ limits: engineLimits(limits), console: this.print, libraries, ...debugging });
      this.begin(sandbox, node, FILENAMES[language]);
      const start = (): void =>
        sandbox.start(withVariablesExported(text, language), { language, filename: this.filename });
      return this.drive(signal, step, start);
    });
  }

  /** Restores a snapshot, and executes nothing. */
  async open(bytes: Uint8Array, pageLimits: Limits): Promise<Opened> {
    const restore = (libraries: Library[]): Sandbox => Sandbox.restore(bytes, { console: this.print, libraries });
    let sandbox: Sandbox;
    let node = false;
    try {
      sandbox = restore([]);
    } catch (error) {
      node = error instanceof TypeError && error.message.includes('needs the library "node"');
      if (!node) throw error;
      sandbox = restore(await loadNode());
    }
    const main = sourcesIn(bytes).find(({ filename, language }) => filename === FILENAMES[language]);
    const limits = raisedFor(sandbox, pageLimits);
    this.begin(sandbox, node, main?.filename ?? "");
    this.refit({ limits: engineLimits(limits) });
    const program = main && { language: main.language, text: main.text, node };
    const stops = this.sandbox.debugger && {
      breakpoints: this.sandbox.debugger.breakpoints(this.filename),
      onErrors: this.sandbox.debugger.errorStops,
    };
    return { program, limits, stops };
  }

  /** Goes on with the snapshot's run, unless it has none or was stored at a stop. */
  resumeOpened(): Promise<Outcome> {
    return this.perform(async (signal) => {
      if (this.sandbox.debugger?.stop !== undefined) return this.stay("Restored the run where it had stopped.");
      if (!this.hasRun) return this.stay("Restored the snapshot's variables. It held no run.");
      this.outlet.write(entryOf("note", "Resumed from the snapshot."));
      return this.drive(signal);
    });
  }

  resume(limits: Limits, step?: Step): Promise<Outcome> {
    return this.perform((signal) => {
      requireHeadroom(this.sandbox, limits);
      this.applyLimits(limits);
      if (this.sandbox.debugger !== undefined) {
        this.checkpoints.add(this.sandbox);
        this.notices.checkpoint(this.checkpoints.count);
      }
      return this.drive(signal, step);
    });
  }

  stepBack(): Promise<Outcome> {
    return this.perform(async () => {
      const earlier = this.checkpoints.takeLatest();
      if (earlier === undefined) throw new Error("There is no earlier stop to go back to.");
      this.replace(earlier);
      this.notices.rewound();
      return this.stay();
    });
  }

  /** It also reaches a run that is at work, between two slices. */
  setStops({ breakpoints = this.stops.breakpoints, onErrors }: Stops): void {
    this.stops = { breakpoints, onErrors };
    if (this.sandbox.debugger === undefined || !this.hasRun) return;
    if (breakpoints !== undefined) this.sandbox.setBreakpoints(this.filename, breakpoints);
    for (const { condition } of breakpoints ?? []) if (condition) this.checkCondition(condition);
    this.sandbox.stopOnErrors(onErrors);
  }

  /** Undefined if the run is not debugged. */
  variables(frame: number, toggled: readonly string[]): VariableRow[] | undefined {
    const found = this.sandbox.debugger?.frames()[frame];
    return found && variableRows(this.sandbox, found, toggled);
  }

  pause(): void {
    this.activity?.abort();
  }

  /** Ends the run or the input that is at work. */
  stop(): void {
    this.wantsStop = true;
    this.activity?.abort();
  }

  /** Drops what is left of the run, and hands its variables to the prompt. */
  cancel(): void {
    this.sandbox.cancel();
    this.copy = undefined;
    keepModuleVariables(this.sandbox);
  }

  /** Limits that have been raised during a pause are stored too. */
  snapshot(limits: Limits | undefined): Uint8Array {
    if (limits !== undefined && this.activity === undefined) this.applyLimits(raisedFor(this.sandbox, limits));
    return this.sandbox.snapshot();
  }

  useLanguage(language: Language): void {
    this.shell.useLanguage(language);
  }

  dropInput(): void {
    this.shell.dropInput();
  }

  enter(line: string, limits: Limits, node: boolean, frame: number): Promise<Outcome> {
    return this.perform(async (signal) => {
      const { hasRun } = this;
      if (!hasRun) this.applyLimits(limits);
      if (!hasRun && node && !this.hasNode) {
        this.refit({ libraries: await loadNode() });
        this.hasNode = true;
      }
      const enter = (): Promise<void> => this.shell.enter(line, this.targetIn(frame, limits), signal);
      // While a run is paused, the gauges stay with it.
      await (hasRun ? enter() : this.watched(enter));
      return "done";
    });
  }

  complete(line: string, frame: number): Promise<Completion> {
    return this.shell.complete(line, this.targetIn(frame));
  }

  private readonly print = (level: string, text: string): void => this.outlet.write(outputEntry(level, text));

  private get hasRun(): boolean {
    return timeOfStartedRun(this.sandbox) !== undefined;
  }

  private begin(sandbox: Sandbox, hasNode: boolean, filename: string): void {
    this.replace(sandbox);
    this.hasNode = hasNode;
    this.filename = filename;
    this.checkpoints.clear();
    this.checkedConditions.clear();
    this.notices.started(this.sandbox.debugger !== undefined);
  }

  private replace(sandbox: Sandbox): void {
    this.sandbox.dispose();
    this.sandbox = sandbox;
    this.copy = undefined;
  }

  private refit(options: SandboxOptions): void {
    this.replace(this.sandbox.fork(options));
  }

  private applyLimits(limits: Limits): void {
    if (!hasLimits(this.sandbox, limits)) this.refit({ limits: engineLimits(limits) });
  }

  /** The engine takes a condition that it cannot read as false, and says nothing. */
  private checkCondition(condition: string): void {
    // Some syntax is right only inside its class or function.
    if (this.checkedConditions.has(condition) || /#|\bsuper\b|new\.target/.test(condition)) return;
    this.checkedConditions.add(condition);
    try {
      compile(condition, { filename: this.filename });
    } catch (error) {
      const { message } = error as Error;
      this.outlet.write(
        entryOf("warning", `The breakpoint with the condition ${condition} will never stop. ${message}`),
      );
    }
  }

  private targetIn(frame: number, limits?: Limits): Target {
    const { sandbox } = this;
    if (!this.hasRun) return { sandbox };
    if (this.sandbox.debugger?.frames()[frame] !== undefined) return { sandbox, frame };
    if (this.copy === undefined) {
      this.copy = sandbox.fork();
      this.copy.cancel();
      keepModuleVariables(this.copy);
    }
    if (limits !== undefined && !hasLimits(this.copy, limits)) {
      this.copy = this.copy.fork({ limits: engineLimits(limits) });
    }
    return { sandbox: this.copy };
  }

  /** Shows the sandbox as it is. */
  private stay(note?: string): Promise<Outcome["status"]> {
    if (note !== undefined) this.outlet.write(entryOf("note", note));
    return this.watched(async () => (this.hasRun ? "paused" : "done"));
  }

  private drive(signal: AbortSignal, step?: Step, start?: () => void): Promise<Outcome["status"]> {
    this.copy = undefined;
    return this.watched(async (watch) => {
      let status: Outcome["status"] = "failed";
      try {
        start?.();
        this.setStops(this.stops);
        await runInSlices(this.sandbox, step, { outlet: this.outlet, watch, signal });
        status = !this.hasRun ? "done" : this.wantsStop ? "stopped" : "paused";
        return status;
      } finally {
        if (status !== "paused") this.cancel();
      }
    });
  }

  private async watched<T>(work: (watch: UsageWatch) => Promise<T>): Promise<T> {
    const watch = new UsageWatch(this.sandbox, this.notices.usage);
    let failure: unknown;
    try {
      return await work(watch);
    } catch (error) {
      failure = error;
      throw error;
    } finally {
      watch.end(failure);
    }
  }

  private async perform(work: (signal: AbortSignal) => Promise<Outcome["status"]>): Promise<Outcome> {
    this.activity = new AbortController();
    this.wantsStop = false;
    let outcome: Outcome;
    try {
      outcome = { status: await work(this.activity.signal) };
    } catch (error) {
      outcome = this.wantsStop ? { status: "stopped" } : { status: "failed", failure: failureEntry(error) };
    }
    this.activity = undefined;
    this.outlet.flush();
    return { ...outcome, pause: this.hasRun ? this.describePause() : undefined };
  }

  private describePause(): Pause {
    const stop = this.sandbox.debugger?.stop;
    const frames = this.sandbox.frames().slice(0, MAX_FRAMES).map(shortFrame);
    return {
      reason: stop?.reason ?? "pause",
      thrown: stop?.thrown && oneLine(headingOf(stop.thrown)),
      frames,
    };
  }
}
