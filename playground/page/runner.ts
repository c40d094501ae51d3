/** Starts, pauses and stops what the engine's worker does, and knows what state it is in. */

import type { Language } from "../../src/index.ts";
import type { Completion } from "../../src/tooling/index.ts";
import type {
  Batch,
  Entry,
  Limits,
  Notices,
  Opened,
  Outcome,
  Pause,
  Program,
  Step,
  Stops,
  VariableRow,
} from "../protocol.ts";
import { Discarded, Remote } from "./remote.ts";
import type { Transcript } from "./transcript.ts";

/** A script inside a custom inspect method, say, cannot hear a stop. After so long its worker is ended instead. */
const PATIENCE = 2000;
const ENDED_BY_FORCE = "The script could not be interrupted where it was, so its sandbox and variables were dropped.";

export type Status = Outcome["status"] | "ready" | "running" | "evaluating" | "pausing" | "stopping";

export interface RunnerEvents extends Pick<Notices, "usage" | "prompt"> {
  changed(): void;
  /** The run, or what the prompt has just started, has failed. */
  failed(failure: Entry, isOfRun: boolean): void;
}

export class Runner {
  status: Status = "ready";
  /** Set if there is a run to resume. It is a new object for each rest of the run, but not for an input's. */
  pause: Pause | undefined = undefined;
  isDebugged = false;
  /** The console as it was at each place that the run can step back to. */
  private earlierOutput: Batch[] = [];
  private readonly notices: Notices;
  private remote: Remote;
  private language: Language = "javascript";
  private watchdog: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(
    private readonly transcript: Transcript,
    private readonly events: RunnerEvents,
  ) {
    this.notices = {
      usage: events.usage,
      prompt: events.prompt,
      output: (batch) => transcript.writeBatch(batch),
      started: (isDebugged) => {
        this.isDebugged = isDebugged;
      },
      checkpoint: (count) => {
        this.earlierOutput.push(transcript.contents);
        this.earlierOutput.splice(0, this.earlierOutput.length - count);
      },
      rewound: () => transcript.replace(this.earlierOutput.pop() as Batch),
    };
    this.remote = new Remote(this.notices);
  }

  get isBusy(): boolean {
    return ["running", "evaluating", "pausing", "stopping"].includes(this.status);
  }

  get canStepBack(): boolean {
    return !this.isBusy && this.earlierOutput.length > 0;
  }

  /** Takes the place of whatever is going on. */
  run(program: Program, limits: Limits, stops: Stops, step?: Step): Promise<void> {
    if (this.isBusy) this.replaceWorker();
    this.forgetRun();
    this.useLanguage(program.language);
    return this.follow("running", this.remote.call("run", program, limits, stops, step));
  }

  /** Another worker tries the bytes, so whatever is going on is ended only once they have proved good. */
  async open(bytes: Uint8Array, limits: Limits, accepted: (opened: Opened) => void): Promise<void> {
    const candidate = new Remote();
    const opened = await candidate.call("open", bytes, limits).catch((error) => {
      candidate.discard();
      throw error;
    });
    this.replaceWorker(candidate);
    this.isDebugged = opened.stops !== undefined;
    accepted(opened);
    return this.follow("running", this.remote.call("resumeOpened"));
  }

  resume(limits: Limits, step?: Step): Promise<void> {
    return this.follow("running", this.remote.call("resume", limits, step));
  }

  stepBack(): Promise<void> {
    return this.follow("running", this.remote.call("stepBack"));
  }

  enter(line: string, limits: Limits, node: boolean, frame: number): Promise<void> {
    return this.follow("evaluating", this.remote.call("enter", line, limits, node, frame));
  }

  interrupt(): void {
    this.tell(this.remote.call("pause"));
    this.become("pausing");
  }

  stop(): void {
    this.tell(this.remote.call(this.isBusy ? "stop" : "cancel"));
    if (!this.isBusy) {
      this.pause = undefined;
      this.become("stopped");
      return;
    }
    this.become("stopping");
    this.watchdog = setTimeout(() => {
      this.replaceWorker();
      this.transcript.write({ kind: "note", text: ENDED_BY_FORCE });
      this.become("stopped");
    }, PATIENCE);
  }

  setStops(stops: Stops): void {
    this.tell(this.remote.call("setStops", stops));
  }

  useLanguage(language: Language): void {
    this.language = language;
    this.tell(this.remote.call("useLanguage", language));
  }

  /** Drops the REPL's lines that wait for more. */
  dropInput(): void {
    this.tell(this.remote.call("dropInput"));
  }

  async complete(line: string, frame: number): Promise<Completion | undefined> {
    return this.isBusy ? undefined : this.remote.call("complete", line, frame).catch(() => undefined);
  }

  variables(frame: number, toggled: readonly string[]): Promise<VariableRow[] | undefined> {
    return this.remote.call("variables", frame, toggled);
  }

  snapshot(limits: Limits | undefined): Promise<Uint8Array> {
    return this.remote.call("snapshot", limits);
  }

  private forgetRun(): void {
    this.pause = undefined;
    this.earlierOutput = [];
  }

  private replaceWorker(next = new Remote()): void {
    this.remote.discard();
    this.remote = next;
    next.notices = this.notices;
    this.forgetRun();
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

  private async follow(status: "running" | "evaluating", call: Promise<Outcome>): Promise<void> {
    this.become(status);
    let outcome: Outcome;
    try {
      outcome = await call;
    } catch (error) {
      if (error instanceof Discarded) return;
      this.forgetRun();
      outcome = { status: "failed", failure: { kind: "error", text: (error as Error).message } };
    }
    // The pause came about while the stop was on its way.
    const missedStop = this.status === "stopping" && outcome.status === "paused";
    if (outcome.failure !== undefined) this.events.failed(outcome.failure, status === "running");
    if (status === "running") this.pause = outcome.pause;
    this.become(this.pause === undefined ? outcome.status : "paused");
    if (missedStop) this.stop();
  }
}
