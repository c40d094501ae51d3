/**
 * The queue of runs, and the workers that serve it. It is not built on a library such as tinypool, because those start
 * their workers from files of their own, which a bundle does not have, and have no calls back to the calling thread.
 */

import { availableParallelism } from "node:os";
import { LimitError, type OneRunOptions, type Program, Sandbox, type SandboxOptions } from "../index.ts";
import { checkCount } from "../transport/options.ts";
import type { Packet } from "../transport/values.ts";
import { optionsToSend } from "./options.ts";
import { References } from "./references.ts";
import { type Outcome, Thread } from "./thread.ts";

export interface PoolOptions extends SandboxOptions {
  /** The number of threads. By default, that of the cores. */
  workers?: number;
  /** Each worker runs it once. Every run starts from the state that it leaves. */
  setup?: string | Program;
  /** How many runs may wait for a worker. 10,000 by default. */
  maxQueue?: number;
  /** Node's limits for each thread. A worker that passes them dies, and is replaced. */
  resourceLimits?: { maxOldGenerationSizeMb?: number; maxYoungGenerationSizeMb?: number; stackSizeMb?: number };
}

interface Run {
  readonly task: Packet;
  readonly references: References;
  /** Only the first call counts. */
  settle(outcome: Outcome): void;
  thread?: Thread;
}

const USUAL_WALL = 300_000;
/** The worker's own error for the wall limit has the script's frames, so it gets so many milliseconds to come first. */
const WALL_SLACK = 100;
const LONGEST_DELAY = 2 ** 31 - 1;

/** Sandboxes on worker threads. */
export class Pool {
  readonly #size: number;
  readonly #maxQueue: number;
  readonly #wall: number;
  readonly #resourceLimits: PoolOptions["resourceLimits"];
  readonly #references: References;
  readonly #preparation: Packet;
  readonly #threads = new Set<Thread>();
  readonly #idle = new Set<Thread>();
  readonly #queue = new Set<Run>();
  readonly #unsettled = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;
  #isClosed = false;

  constructor(options: PoolOptions = {}) {
    const { workers = availableParallelism(), maxQueue = 10_000, setup, resourceLimits, ...rest } = options;
    this.#size = checkCount("The option workers", workers, 1);
    this.#maxQueue = checkCount("The option maxQueue", maxQueue, 0, true);
    checkOptions(rest);
    this.#wall = rest.limits?.wall ?? USUAL_WALL;
    this.#resourceLimits = resourceLimits;
    this.#references = new References("host", undefined, rest.libraries, rest.errorFields);
    this.#preparation = this.#references.pack({ ...optionsToSend(rest), source: setup }, "");
    this.#fill();
  }

  /** Runs a source in a fork of the prepared sandbox. It takes the options of the `run` function, and ends as that does. */
  // biome-ignore lint/suspicious/noExplicitAny: what a script gives has no static type
  async run<T = any>(source: string | Program, options: OneRunOptions = {}): Promise<T> {
    if (this.#closing !== undefined) throw new Error("The pool is closed");
    const { signal, ...rest } = options;
    if (signal !== undefined && typeof signal?.addEventListener !== "function") {
      throw new TypeError("The option signal must be an AbortSignal");
    }
    if (signal?.aborted) throw signal.reason;
    if (this.#unsettled.size >= this.#size + this.#maxQueue) {
      throw new RangeError(`The pool's queue is full: maxQueue is ${this.#maxQueue}`);
    }
    if (rest.libraries !== undefined) checkOptions({ libraries: rest.libraries });
    const references = new References("host", this.#references, rest.libraries, rest.errorFields);
    const task = references.pack({ ...optionsToSend(rest), source }, "");
    const wall = rest.limits?.wall ?? this.#wall;

    let finish: (outcome: Outcome) => void;
    const ending = new Promise<Outcome>((resolve) => (finish = resolve));
    const run: Run = {
      task,
      references,
      settle: (outcome) => {
        if (!this.#unsettled.delete(ending)) return;
        clearTimeout(timer);
        signal?.removeEventListener("abort", onAbort);
        this.#queue.delete(run);
        run.thread?.abort();
        references.end();
        this.#holdProcess();
        finish(outcome);
      },
    };
    const onAbort = (): void => run.settle({ failed: true, value: signal?.reason });
    const onWall = (): void => {
      const value = new LimitError("wall", `The run reached its wall limit of ${wall} ms, waits included`);
      run.settle({ failed: true, value });
    };
    const timer = wall + WALL_SLACK <= LONGEST_DELAY ? setTimeout(onWall, wall + WALL_SLACK) : undefined;
    signal?.addEventListener("abort", onAbort);
    this.#unsettled.add(ending);
    this.#queue.add(run);
    this.#fill();
    this.#dispatch();

    const { failed, value } = await ending;
    if (failed) throw value;
    return value as T;
  }

  /** Refuses new runs, waits for those that it has, and ends the workers. */
  close(): Promise<void> {
    this.#closing ??= Promise.all(this.#unsettled).then(async () => {
      this.#isClosed = true;
      this.#references.end();
      await Promise.all([...this.#threads].map((thread) => thread.terminate()));
    });
    return this.#closing;
  }

  #fill(): void {
    while (this.#threads.size < this.#size && !this.#isClosed) this.#startThread();
    this.#holdProcess();
  }

  #holdProcess(): void {
    for (const thread of this.#threads) thread.keepProcessAlive(this.#unsettled.size > 0);
  }

  #startThread(): void {
    const lasting = new References("host", this.#references);
    let failure: Outcome | undefined;
    const thread = new Thread(lasting, this.#resourceLimits, () => {
      this.#threads.delete(thread);
      this.#idle.delete(thread);
      // One that could not be prepared is tried again only for a new run, or it would be without end.
      if (failure === undefined) this.#fill();
      else if (this.#threads.size === 0) for (const run of this.#queue) run.settle(failure);
    });
    this.#threads.add(thread);
    thread.perform("prepare", this.#preparation, lasting, (outcome) => {
      lasting.end();
      if (!outcome.failed) return this.#release(thread);
      failure = outcome;
      thread.terminate();
    });
  }

  #release(thread: Thread): void {
    if (thread.isAlive) this.#idle.add(thread);
    this.#dispatch();
  }

  #dispatch(): void {
    for (const thread of this.#idle) {
      const [run] = this.#queue;
      if (run === undefined) return;
      this.#idle.delete(thread);
      this.#queue.delete(run);
      run.thread = thread;
      run.references.parent = thread.lasting;
      thread.perform("run", run.task, run.references, (outcome) => {
        run.thread = undefined;
        run.settle(outcome);
        this.#release(thread);
      });
    }
  }
}

/** A sandbox checks them, so that a mistake shows where it is made. The globals are checked as they are packed. */
function checkOptions(options: SandboxOptions): void {
  new Sandbox({ ...options, globals: undefined }).dispose();
}
