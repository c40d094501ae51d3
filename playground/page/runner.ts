/** Starts, pauses and stops what the engine's worker does, and knows what state it is in. */

import type { Language } from "../../src/index.ts";
import type { Completion } from "../../src/tooling/index.ts";
import type { Entry, Limits, Notices, Outcome, Program } from "../protocol.ts";
import { Discarded, Remote } from "./remote.ts";

/** A script inside one regular expression match, say, cannot hear a stop. After so long its worker is ended instead. */
const PATIENCE = 2000;
const ENDED_BY_FORCE = "The script could not be interrupted where it was, so its sandbox and variables were dropped.";

export type Status = Outcome["status"] | "ready" | "running" | "evaluating" | "pausing" | "stopping";

export interface RunnerEvents extends Notices {
  write(entry: Entry): void;
  changed(): void;
}

export class Runner {
  status: Status = "ready";
  /** Whether there is a run to resume. */
  isPaused = false;
  private readonly remote: Remote;
  private language: Language = "javascript";
  private watchdog: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(private readonly events: RunnerEvents) {
    this.remote = new Remote(events);
  }

  get isBusy(): boolean {
    return ["running", "evaluating", "pausing", "stopping"].includes(this.status);
  }

  /** Takes the place of whatever is going on. Gives the run's failure, if it has one. */
  run(program: Program, limits: Limits): Promise<Entry | undefined> {
    if (this.isBusy) this.replaceWorker();
    this.isPaused = false;
    this.useLanguage(program.language);
    return this.follow("running", this.remote.call("run", program, limits));
  }

  restore(bytes: Uint8Array, limits: Limits): Promise<Entry | undefined> {
    if (this.isBusy) this.replaceWorker();
    return this.follow("running", this.remote.call("restore", bytes, limits));
  }

  resume(limits: Limits): Promise<Entry | undefined> {
    return this.follow("running", this.remote.call("resume", limits));
  }

  enter(line: string, limits: Limits): Promise<Entry | undefined> {
    return this.follow("evaluating", this.remote.call("enter", line, limits));
  }

  pause(): void {
    this.tell(this.remote.call("pause"));
    this.become("pausing");
  }

  stop(): void {
    this.tell(this.remote.call(this.isBusy ? "stop" : "cancel"));
    if (!this.isBusy) {
      this.isPaused = false;
      this.become("stopped");
      return;
    }
    this.become("stopping");
    this.watchdog = setTimeout(() => {
      this.replaceWorker();
      this.events.write({ kind: "note", text: ENDED_BY_FORCE });
      this.become("stopped");
    }, PATIENCE);
  }

  useLanguage(language: Language): void {
    this.language = language;
    this.tell(this.remote.call("useLanguage", language));
  }

  /** Drops the REPL's lines that wait for more. */
  dropInput(): void {
    this.tell(this.remote.call("dropInput"));
  }

  async complete(line: string): Promise<Completion | undefined> {
    return this.isBusy ? undefined : this.remote.call("complete", line).catch(() => undefined);
  }

  snapshot(): Promise<Uint8Array> {
    return this.remote.call("snapshot");
  }

  private replaceWorker(): void {
    this.remote.discard();
    this.isPaused = false;
    this.useLanguage(this.language);
  }

  /** For a call without a result. If the worker has failed, the next run says so. */
  private tell(call: Promise<void>): void {
    call.catch(() => {});
  }

  private become(status: Status): void {
    clearTimeout(this.watchdog);
    this.status = status;
    this.events.changed();
  }

  private async follow(status: Status, call: Promise<Outcome>): Promise<Entry | undefined> {
    this.become(status);
    let outcome: Outcome;
    try {
      outcome = await call;
    } catch (error) {
      if (error instanceof Discarded) return undefined;
      const failure: Entry = { kind: "error", text: (error as Error).message };
      outcome = { status: "failed", isPaused: this.isPaused, failure };
    }
    // The pause came about while the stop was on its way.
    const missedStop = this.status === "stopping" && outcome.status === "paused";
    if (outcome.failure !== undefined) this.events.write(outcome.failure);
    this.isPaused = outcome.isPaused;
    this.become(outcome.isPaused ? "paused" : outcome.status);
    if (missedStop) this.stop();
    return outcome.failure;
  }
}
