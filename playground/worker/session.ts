/** The sandbox of the latest run, which the REPL shares. A run goes in slices, so that it can be paused and stored. */

import { type Language, Sandbox, type SandboxOptions } from "../../src/index.ts";
import { Repl } from "../../src/repl/repl.ts";
import {
  advanceAndShow,
  type Completion,
  highlight,
  nextTurn,
  sourcesIn,
  timeOfStartedRun,
} from "../../src/tooling/index.ts";
import { type Entry, FILENAMES, type Limits, type Notices, type Outcome, type Program } from "../protocol.ts";
import { entryOf, failureEntry, outputEntry } from "./entries.ts";
import { Outlet } from "./outlet.ts";
import { UsageWatch } from "./usage-watch.ts";

const STEPS_PER_SLICE = 500_000;
/** Stands in for no time limit, under which the engine would not keep time. */
const LONGEST_TIME = 1e12;
const LONGEST_SLEEP = 60_000;

export class Session {
  private readonly outlet: Outlet;
  private sandbox = new Sandbox();
  private limits: Limits | undefined = undefined;
  private language: Language = "javascript";
  /** Made on demand. While a run is paused it works on a copy of the sandbox, so that the run can go on. */
  private shell: { repl: Repl; sandbox: Sandbox } | undefined = undefined;
  /** Set while a run or an input is at work. Both a pause and a stop abort it. */
  private activity: AbortController | undefined = undefined;
  private wantsStop = false;

  constructor(private readonly notices: Notices) {
    this.outlet = new Outlet(notices.output);
  }

  run({ language, text }: Program, limits: Limits): Promise<Outcome> {
    this.adopt(new Sandbox(this.optionsFor(limits)), limits);
    return this.drive(() => this.sandbox.start(text, { language, filename: FILENAMES[language] }));
  }

  /** Goes on with the snapshot's run, if it has one. Bytes that are refused change nothing. */
  async restore(bytes: Uint8Array, limits: Limits): Promise<Outcome> {
    this.adopt(Sandbox.restore(bytes, this.optionsFor(limits)), limits);
    this.notices.restored(programIn(bytes));
    const what = this.hasRun ? "Resumed from the snapshot." : "Restored the snapshot's variables. It held no run.";
    this.outlet.write(entryOf("note", what));
    return this.drive();
  }

  resume(limits: Limits): Promise<Outcome> {
    this.applyLimits(limits);
    return this.drive();
  }

  pause(): void {
    this.activity?.abort();
  }

  /** Ends the run or the input that is at work. */
  stop(): void {
    this.wantsStop = true;
    this.activity?.abort();
  }

  /** Drops the run that is paused. */
  cancel(): void {
    this.sandbox.cancel();
    this.closeShell();
  }

  snapshot(): Uint8Array {
    return this.sandbox.snapshot();
  }

  useLanguage(language: Language): void {
    this.language = language;
    if (this.shell !== undefined) this.shell.repl.language = language;
    this.dropInput();
  }

  dropInput(): void {
    this.shell?.repl.discard();
    this.sendPrompt();
  }

  enter(line: string, limits: Limits): Promise<Outcome> {
    this.applyLimits(limits);
    const { repl, sandbox } = this.openShell();
    this.outlet.write(entryOf("input", repl.prompt + highlight(line, repl.language)));
    return this.perform(sandbox, async (signal) => {
      const reply = await repl.submit(line, signal);
      this.language = repl.language;
      this.sendPrompt();
      if (reply.kind === "error") throw reply.error;
      if (reply.kind === "exit") this.outlet.write(entryOf("note", "To leave, close the tab."));
      else if (reply.kind !== "quiet") {
        this.outlet.write(entryOf(reply.kind === "complaint" ? "error" : reply.kind, reply.text));
      }
      return "done";
    });
  }

  complete(line: string): Promise<Completion> {
    return this.openShell().repl.complete(line);
  }

  private get hasRun(): boolean {
    return timeOfStartedRun(this.sandbox) !== undefined;
  }

  private optionsFor(limits: Limits | undefined): SandboxOptions {
    return {
      limits: limits && { ...limits, time: Math.min(limits.time, LONGEST_TIME), wall: Infinity },
      console: (level, text) => this.outlet.write(outputEntry(level, text)),
    };
  }

  private adopt(sandbox: Sandbox, limits: Limits): void {
    this.sandbox = sandbox;
    this.limits = limits;
    this.closeShell();
  }

  /** A sandbox's limits are fixed, but a copy of it can have others. */
  private applyLimits(limits: Limits): void {
    if (JSON.stringify(limits) !== JSON.stringify(this.limits)) this.adopt(this.copy(limits), limits);
  }

  private copy(limits: Limits | undefined): Sandbox {
    return Sandbox.restore(this.sandbox.snapshot(), this.optionsFor(limits));
  }

  private openShell(): { repl: Repl; sandbox: Sandbox } {
    if (this.shell === undefined) {
      const sandbox = this.hasRun ? this.copy(this.limits) : this.sandbox;
      sandbox.cancel();
      this.shell = { sandbox, repl: new Repl(sandbox, { language: this.language, colors: true }) };
    }
    return this.shell;
  }

  private closeShell(): void {
    this.shell = undefined;
    this.sendPrompt();
  }

  private sendPrompt(): void {
    const repl = this.shell?.repl ?? new Repl(this.sandbox, { language: this.language });
    this.notices.prompt(repl.prompt, repl.language);
  }

  private drive(start?: () => void): Promise<Outcome> {
    const { sandbox } = this;
    this.closeShell();
    return this.perform(sandbox, async (signal, watch) => {
      start?.();
      while (this.hasRun && !signal.aborted) {
        watch.readClock();
        const state = advanceAndShow(sandbox, STEPS_PER_SLICE);
        if (state.status === "done" && state.value !== undefined) this.outlet.write(entryOf("value", state.value));
        if (state.status === "paused") await nextTurn();
        if (state.status !== "waiting") continue;
        if (state.wakeAt !== undefined) await sleep(state.wakeAt - Date.now(), signal);
        else {
          sandbox.cancel();
          throw new Error(`The script waits for ${state.calls[0]?.name}(), which the playground cannot answer`);
        }
      }
      if (!this.hasRun) return "done";
      watch.readClock();
      if (!this.wantsStop) return "paused";
      sandbox.cancel();
      return "stopped";
    });
  }

  private async perform(
    sandbox: Sandbox,
    work: (signal: AbortSignal, watch: UsageWatch) => Promise<Outcome["status"]>,
  ): Promise<Outcome> {
    this.activity = new AbortController();
    this.wantsStop = false;
    // While the REPL works on a copy, the gauges stay with the paused run.
    const watch = new UsageWatch(sandbox, sandbox === this.sandbox ? this.notices.usage : () => {});
    let status: Outcome["status"];
    let failure: Entry | undefined;
    try {
      status = await work(this.activity.signal, watch);
    } catch (error) {
      status = this.wantsStop ? "stopped" : "failed";
      if (status === "failed") failure = failureEntry(error);
    }
    this.activity = undefined;
    this.outlet.flush();
    watch.end();
    return { status, failure, isPaused: this.hasRun };
  }
}

function programIn(snapshot: Uint8Array): Program | undefined {
  const main = sourcesIn(snapshot).find(({ filename, language }) => filename === FILENAMES[language]);
  return main && { language: main.language, text: main.text };
}

function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", wake);
      resolve();
    };
    const timer = setTimeout(wake, Math.min(milliseconds, LONGEST_SLEEP));
    signal.addEventListener("abort", wake);
  });
}
