/**
 * The sandbox as its clients share it. This listens to the sandbox's debugger and tells each session, and holds a stopped
 * run until one of them lets it go on, or the last of them leaves. While no client debugs, stops are left to the host.
 */

import type { DebugFrame, Debugger, DebugListener, DebugStop, ErrorStops, Mirror, Sandbox, Step } from "../index.ts";
import type { DebuggerDomain } from "./debugger-domain.ts";
import type { Link } from "./link.ts";
import { type Script, Scripts } from "./scripts.ts";
import type { Session } from "./session.ts";

/** Each frame is sent with its scopes, so a runaway recursion would take tens of megabytes. */
const MAX_FRAMES = 1000;
/** The console's messages that are kept for clients to come, and the characters of each. */
const MAX_HISTORY = 1000;
const MAX_HISTORY_TEXT = 10_000;

export interface Pause {
  /** Tells its frames from those of earlier pauses. */
  readonly number: number;
  readonly stop: DebugStop;
  readonly frames: DebugFrame[];
  /** If the stop was asked for on the client's behalf. */
  readonly cause: Cause | undefined;
}

export interface Cause {
  readonly reason: string;
  readonly data?: object;
}

export interface Logged {
  readonly method: string;
  readonly text: string;
  readonly timestamp: number;
}

export class Target {
  readonly debug: Debugger;
  readonly scripts: Scripts;
  readonly sessions = new Map<number, Session>();
  readonly history: Logged[] = [];
  pause: Pause | undefined = undefined;
  /** Is called when a client has set its breakpoints, and says to begin. */
  onReady: () => void = () => {};
  private cause: Cause | undefined = undefined;
  /** A client has asked for a pause or a step, which has not yet come. */
  private isStopDue = false;
  private pauseCount = 0;
  private goOn: (step: Step | undefined) => void = () => {};
  /** What the host had set, while clients have set otherwise. */
  private hostErrorStops: ErrorStops | undefined = undefined;
  private isHandling = false;
  private detach: () => void;

  constructor(
    readonly box: Sandbox,
    private readonly link: Link,
    urlOf: (filename: string) => string,
  ) {
    this.debug = box.debugger as Debugger;
    this.scripts = new Scripts(urlOf, (script) => {
      for (const domain of this.debuggers) domain.announce(script);
    });
    this.detach = this.debug.attach(this.listener());
    for (const source of this.debug.sources()) this.scripts.of(source);
  }

  private get debuggers(): DebuggerDomain[] {
    return [...this.sessions.values()].flatMap(({ debuggerDomain }) => debuggerDomain ?? []);
  }

  get isDisposed(): boolean {
    try {
      return this.box.debugger === undefined;
    } catch {
      return true;
    }
  }

  private listener(): DebugListener {
    return {
      stopped: this.debuggers.length > 0 || this.isStopDue ? (stop) => this.stopped(stop) : undefined,
      loaded: (source) => {
        const script = this.scripts.of(source);
        if (this.isHandling || !this.debuggers.some((domain) => domain.wantsPauseBefore(script))) return;
        this.requestPause({ reason: "instrumentation", data: script.describe() });
      },
      logged: (method, args, frames) => this.logged(method, args, frames),
      poll: () => {
        // Not in code that a client's request runs, because the answers would get out of order.
        while (!this.isHandling && this.link.receive());
      },
    };
  }

  /** For all that a client sets off. */
  handle(work: () => void): void {
    this.isHandling = true;
    try {
      work();
    } finally {
      this.isHandling = false;
    }
  }

  /** After a client has begun or ceased to debug. */
  debuggersChanged(): void {
    if (this.debuggers.length === 0) this.resume(undefined);
    if (this.isDisposed) return;
    this.detach();
    this.detach = this.debug.attach(this.listener());
    for (const script of this.scripts) this.applyBreakpoints(script);
    this.applyErrorStops();
  }

  applyBreakpoints(script: Script): void {
    const list = this.debuggers.flatMap((domain) => domain.activeBreakpoints(script));
    if (list.length === 0 && !script.hasBreakpoints) return;
    script.hasBreakpoints = list.length > 0;
    this.box.setBreakpoints(
      script.source,
      list.map(({ line, column, condition }) => ({ line, column, condition })),
    );
  }

  applyErrorStops(): void {
    const wishes = this.debuggers.map(({ exceptions }) => exceptions).filter((wish) => wish !== "none");
    const own = this.hostErrorStops ?? this.debug.errorStops;
    this.hostErrorStops = wishes.length === 0 ? undefined : own;
    this.box.stopOnErrors(wishes.length === 0 ? own : wishes.every((wish) => wish === "uncaught") ? "uncaught" : "all");
  }

  requestPause(cause?: Cause): void {
    if (this.pause !== undefined) return;
    this.cause ??= cause;
    this.isStopDue = true;
    this.debug.pause();
  }

  resume(step: Step | undefined): void {
    if (this.pause === undefined) return;
    this.pause = undefined;
    this.isStopDue = step !== undefined;
    for (const domain of this.debuggers) domain.resumed();
    this.goOn(step);
  }

  private stopped(stop: DebugStop): Step | undefined | Promise<Step | undefined> {
    // A run may have been ended while it was stopped.
    this.resume(undefined);
    const frames = this.debug.frames().slice(0, MAX_FRAMES);
    const pause = { number: ++this.pauseCount, stop, frames, cause: this.cause };
    const isWanted = this.debuggers.some((domain) => domain.wants(pause));
    // A step that ends in ignored code goes on until it comes out.
    if (!isWanted && this.isStopDue && this.debuggers.some(({ skipsPauses }) => !skipsPauses)) return "into";
    this.cause = undefined;
    this.isStopDue = false;
    if (this.debuggers.length === 0) this.debuggersChanged();
    if (!isWanted) return undefined;
    this.pause = pause;
    for (const domain of this.debuggers) domain.paused(pause);
    if (stop.canWait) {
      return new Promise((resolve) => {
        this.goOn = resolve;
      });
    }
    let next: Step | undefined;
    this.goOn = (step) => {
      next = step;
    };
    this.link.blockWhile(() => this.pause === pause);
    return next;
  }

  private logged(method: string, args: Mirror[], frames: DebugFrame[]): void {
    const timestamp = Date.now();
    for (const session of this.sessions.values()) session.runtime.logged(method, args, frames, timestamp);
    // Only text, because a value that is held here would not count as the sandbox's memory.
    const texts = args.map((arg) => (arg.type === "string" ? (arg.value as string) : arg.text()));
    const clip = (text: string): string => text.slice(0, MAX_HISTORY_TEXT);
    // A slice would keep the whole text.
    const text = structuredClone(clip(texts.map(clip).join(" ")));
    if (this.history.push({ method, text, timestamp }) > MAX_HISTORY) this.history.shift();
  }

  close(): void {
    for (const session of this.sessions.values()) session.close();
    this.sessions.clear();
    this.detach();
  }
}
