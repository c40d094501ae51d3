/** A worker: it advances workflows, performs their effects, fires their timers and sweeps the outbox. */

import { randomUUID } from "node:crypto";
import { type Job, Worker } from "bullmq";
import { describeFunction, Sandbox, type SandboxOptions } from "../index.ts";
import { checkCount, refuseUnknown } from "../transport/options.ts";
import { type Packet, packThrown, unpack } from "../transport/values.ts";
import { Execution, packToStore } from "./execution.ts";
import type { JobData, Jobs } from "./jobs.ts";
import type { Effect, WorkOptions } from "./options.ts";
import { fromText, type StoredAnswer } from "./store.ts";

/** `time` would cover a workflow's whole life. `wall` covers one stretch in which it cannot be paused. */
const USUAL_LIMITS = { time: Infinity, wall: 20_000 };
/** A slice lasts at least so many times as long as storing it does. */
const SLICE_PER_STORING = 10;
/** What a worker keeps of waiting workflows: their number, and the characters of their snapshots. */
const MAX_KEPT = 1000;
const MAX_KEPT_SIZE = 32 * 2 ** 20;
const SWEEP_INTERVAL = 2000;

const retryDelay = (attempt: number): number => Math.min(100 * 2 ** attempt, 30_000) * (1 - Math.random() / 4);

export class WorkflowWorker {
  readonly #worker: Worker<JobData>;
  readonly #options: SandboxOptions;
  readonly #effects: ReadonlyMap<string, Effect>;
  readonly #blocks = new Map<string, boolean>();
  readonly #attempts: number;
  readonly #slice: number;
  /** By id, the least recently used first. One that is running is taken out. */
  readonly #kept = new Map<string, Execution>();
  #keptSize = 0;
  #sweeper: NodeJS.Timeout | undefined;
  #isClosing = false;

  constructor(
    private readonly jobs: Jobs,
    options: WorkOptions,
    private readonly onError: (error: unknown) => void,
  ) {
    const {
      effects = {},
      attempts = Infinity,
      concurrency = 32,
      slice = 1000,
      lockDuration = 30_000,
      ...rest
    } = options;
    for (const name of ["globals", "now", "onError"]) if (name in rest) refuseUnknown("work()", { [name]: true });
    new Sandbox(rest).dispose();
    this.#options = { ...rest, limits: { ...USUAL_LIMITS, ...rest.limits } };
    this.#effects = new Map(Object.entries(effects));
    for (const [name, effect] of this.#effects) {
      if (typeof effect !== "function") throw new TypeError(`The effect ${name} must be a function`);
      this.#blocks.set(name, describeFunction(effect).isBlocking);
    }
    this.#attempts = checkCount("The option attempts", attempts, 1, true);
    this.#slice = checkCount("The option slice", slice, 1);
    this.#worker = new Worker<JobData>("jobs", (job) => this.#perform(job), {
      ...jobs.place,
      concurrency: checkCount("The option concurrency", concurrency, 1),
      lockDuration: checkCount("The option lockDuration", lockDuration, 100),
      stalledInterval: Math.ceil(lockDuration / 4),
      maxStalledCount: 2 ** 31 - 1,
      runRetryDelay: 1000,
      settings: { backoffStrategy: retryDelay },
    });
    this.#worker.on("error", onError);
    this.#sweepLater();
  }

  /** Stores the workflows that it is running, and waits for the effects that it is performing. */
  async close(): Promise<void> {
    this.#isClosing = true;
    clearTimeout(this.#sweeper);
    await this.#worker.close();
    for (const id of this.#kept.keys()) this.#take(id)?.dispose();
  }

  #sweepLater(): void {
    const { jobs } = this;
    const send = async (id: string): Promise<void> => {
      const progress = await jobs.store.read(id);
      if (progress !== undefined) await jobs.schedule(id, progress);
    };
    this.#sweeper = setTimeout(async () => {
      await jobs.store.sweep(SWEEP_INTERVAL, send).catch((error) => this.#isClosing || this.onError(error));
      if (!this.#isClosing) this.#sweepLater();
    }, SWEEP_INTERVAL);
  }

  async #perform({ data, attemptsMade }: Job<JobData>): Promise<void> {
    const { jobs } = this;
    try {
      if (data.kind === "advance") await this.#advance(data.id, data.turn);
      else if (data.kind === "effect") await this.#runEffect(data.id, data.call, attemptsMade + 1);
      else await jobs.advance(data.id, await jobs.store.wake(data.id, data.wakeAt));
    } catch (error) {
      const problem = error instanceof Error ? error.message : String(error);
      this.onError(error);
      await jobs.store.noteProblem(data.id, problem);
      // BullMQ would give the job up for some classes of error.
      throw new Error(problem);
    }
  }

  async #advance(id: string, turn: string): Promise<void> {
    const { jobs } = this;
    for (;;) {
      const kept = this.#take(id);
      const record = await jobs.store.load(id, turn, kept?.version);
      if (kept?.version !== record?.version) kept?.dispose();
      if (record === undefined) return;
      const { version, answers } = record;
      const execution = kept?.version === version ? kept : new Execution(this.#options, record.manual, this.#blocks);
      if (version === record.instance) execution.begin(fromText<Packet>(record.content));
      else if (execution !== kept) execution.restore(record.content);

      const duration = Math.max(this.#slice, SLICE_PER_STORING * execution.storingTime);
      const slice = await execution.runSlice(answers, duration, () => this.#isClosing);
      // A long computation goes to the back of the queue if others are in it.
      const endsTurn = this.#isClosing || (slice.status === "running" && (await jobs.queue.getWaitingCount()) > 0);
      execution.version = randomUUID();
      const commit = { ...slice, from: version, to: execution.version, usedAnswers: [...answers.keys()], endsTurn };
      const progress = await jobs.store.commit(id, commit);
      if (progress?.status === "running" || progress?.status === "waiting") this.#keep(id, execution);
      else execution.dispose();
      if (progress === undefined) continue;

      // Effects start only now, so that a call's id never comes to mean another call.
      await jobs.schedule(id, progress, turn);
      if (progress.oldWakeAt !== progress.wakeAt) await jobs.dropTimer(id, progress.oldWakeAt);
      if (progress.status !== "running" || progress.turn !== turn) return;
    }
  }

  async #runEffect(id: string, callId: number, attempt: number): Promise<void> {
    const call = await this.jobs.store.openCall(id, callId);
    if (call === undefined) return;
    const effect = this.#effects.get(call.name);
    if (effect === undefined) throw new Error(`This worker has no effect named ${call.name}`);
    let answer: StoredAnswer;
    let hasReturned = false;
    try {
      const context = { key: `${id}:${call.instance}:${callId}`, workflow: id, attempt };
      const result = await effect(context, ...unpack<unknown[]>(call.args));
      hasReturned = true;
      answer = { failed: false, value: packToStore(result, `In the call of ${call.name}, result`) };
    } catch (error) {
      const isFinal =
        hasReturned || attempt >= this.#attempts || (error as Error | null)?.name === "UnrecoverableError";
      if (!isFinal) throw error;
      answer = { failed: true, value: packThrown(error, this.#options.errorFields) };
    }
    await this.jobs.answer(id, callId, answer);
  }

  #take(id: string): Execution | undefined {
    const execution = this.#kept.get(id);
    this.#kept.delete(id);
    this.#keptSize -= execution?.size ?? 0;
    return execution;
  }

  #keep(id: string, execution: Execution): void {
    this.#take(id)?.dispose();
    for (const oldest of this.#kept.keys()) {
      if (this.#kept.size < MAX_KEPT && this.#keptSize + execution.size <= MAX_KEPT_SIZE) break;
      this.#take(oldest)?.dispose();
    }
    this.#kept.set(id, execution);
    this.#keptSize += execution.size;
  }
}
