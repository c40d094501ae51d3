import { LimitError, type Sandbox } from "../../src/index.ts";
import { lastCountedMemory, limitsOf, sizeText, timeOfStartedRun } from "../../src/tooling/index.ts";
import type { Usage } from "../protocol.ts";

const INTERVAL = 100;
/** Counting a large heap is slow, so the wait for the next count is this many times as long as the last one took. */
const REST_FACTOR = 10;

/** Reports what a sandbox's run has used, from when it is made until `end`. */
export class UsageWatch {
  private timer = setTimeout(() => this.tick(), INTERVAL);
  /** The run's own count of milliseconds, which leaves waits out, and when it was read. */
  private time = 0;
  private readAt = performance.now();

  constructor(
    private readonly sandbox: Sandbox,
    private readonly report: (usage: Usage) => void,
  ) {}

  /** A run that has ended no longer tells its time, so the last stretch is measured here. */
  readClock(): void {
    const now = performance.now();
    this.time = timeOfStartedRun(this.sandbox) ?? this.time + now - this.readAt;
    this.readAt = now;
  }

  /** `error` is what the run failed with, if it did. */
  end(error: unknown): void {
    clearTimeout(this.timer);
    if (!(error instanceof LimitError && error.limit === "memory")) {
      this.measure();
      return;
    }
    // The run's data is gone by now. If one large allocation was refused, no count has seen the peak.
    const peak = lastCountedMemory(this.sandbox);
    const limit = limitsOf(this.sandbox).memory;
    this.readClock();
    const memoryText = peak >= limit ? sizeText(peak) : `over ${sizeText(limit)}`;
    this.report({ steps: this.sandbox.steps, time: this.time, memory: Math.max(peak, limit), memoryText });
  }

  private tick(): void {
    this.measure();
    const took = performance.now() - this.readAt;
    this.readAt += took;
    this.timer = setTimeout(() => this.tick(), Math.max(INTERVAL, took * REST_FACTOR));
  }

  private measure(): void {
    this.readClock();
    const { steps, memory } = this.sandbox.usage;
    this.report({ steps, time: this.time, memory, memoryText: sizeText(memory) });
  }
}
