// Scripts as durable workflows. Redis holds each one's snapshot, and BullMQ hands out two kinds of job: "advance" runs
// a slice, and "effect" answers one call. Either can run again at any time without harm, which is all that recovery needs.

import { Queue, Worker } from "bullmq";
import { external, Sandbox } from "cordon";
import { Redis } from "ioredis";

const QUEUE = "workflows";
const STEPS_PER_SLICE = 1_000_000;
const JOB_OPTIONS = { attempts: 8, backoff: { type: "exponential", delay: 200 }, removeOnComplete: true };
/** A job goes to another worker once its own has not renewed the lock for 30 s. */
const WORKER_OPTIONS = { lockDuration: 30_000, stalledInterval: 500, maxStalledCount: 8 };

/** Stores a snapshot only if nobody has stored one since this worker read its own. */
const COMMIT = `
  if (redis.call("HGET", KEYS[1], "version") or "0") ~= ARGV[1] then return 0 end
  redis.call("HSET", KEYS[1], "version", ARGV[1] + 1, "snapshot", ARGV[2], "state", ARGV[3])
  return 1`;

export class Workflows {
  #redis;
  #queue;
  #worker;

  constructor(redisUrl) {
    this.#redis = new Redis(redisUrl, { maxRetriesPerRequest: null });
    this.#queue = new Queue(QUEUE, { connection: this.#redis, defaultJobOptions: JOB_OPTIONS });
  }

  /** `calls` names the functions that the script may call. Starting the same id again changes nothing. */
  async start(id, source, { calls, input }) {
    const box = new Sandbox({ globals: { input, ...Object.fromEntries(calls.map((name) => [name, external()])) } });
    box.start(source, { filename: `${id}.js` });
    await this.#commit(id, 0, box.snapshot(), { status: "paused", calls: [] });
    await this.#queue.add("advance", { id });
  }

  /** What `advance` last gave, or `{ status: "failed", error }`. */
  async state(id) {
    return JSON.parse(await this.#redis.hget(`workflow:${id}`, "state"));
  }

  /** The first answer to a call is the one that counts. */
  async answer(id, callId, value) {
    await this.#redis.hsetnx(`workflow:${id}`, `answer:${callId}`, JSON.stringify(value ?? null));
    await this.#queue.add("advance", { id });
  }

  /**
   * Makes this process a worker. `effects` has a function `(key, ...args)` for each call that workers answer; other
   * calls wait for `answer`.
   */
  work({ effects, console }) {
    const perform = ({ name, data }) =>
      name === "effect" ? this.#runEffect(data, effects) : this.#advance(data.id, effects, console);
    this.#worker = new Worker(QUEUE, perform, { connection: this.#redis, ...WORKER_OPTIONS });
  }

  async close() {
    await this.#worker?.close();
    await this.#queue.close();
    await this.#redis.quit();
  }

  async #advance(id, effects, console) {
    for (;;) {
      const record = await this.#redis.hgetallBuffer(`workflow:${id}`);
      if (record.snapshot.length === 0) return;
      const { state, snapshot } = runSlice(record, console);
      // The winner of a race may not have seen the answer that this job was added for, so the loser tries again.
      if (await this.#commit(id, record.version, snapshot, state)) return this.#scheduleNext(id, state, effects);
    }
  }

  #commit(id, version, snapshot, state) {
    return this.#redis.eval(COMMIT, 1, `workflow:${id}`, version, Buffer.from(snapshot), JSON.stringify(state));
  }

  /** Effects start only after the commit, so a call's id never comes to mean another call. */
  async #scheduleNext(id, { status, calls, wakeAt }, effects) {
    if (status === "paused") await this.#queue.add("advance", { id });
    if (status !== "waiting") return;
    for (const call of calls.filter(({ name }) => Object.hasOwn(effects, name))) {
      await this.#queue.add("effect", { id, call }, { jobId: `${encodeURIComponent(id)}-call-${call.id}` });
    }
    if (wakeAt !== undefined) await this.#queue.add("advance", { id }, { delay: Math.max(0, wakeAt - Date.now()) });
  }

  async #runEffect({ id, call }, effects) {
    await this.answer(id, call.id, await effects[call.name](`${id}:${call.id}`, ...call.args));
  }
}

/** A workflow that has ended keeps no snapshot. */
function runSlice(record, console) {
  const box = Sandbox.restore(record.snapshot, { console });
  const unanswered = [];
  for (const call of JSON.parse(record.state).calls) {
    const answer = record[`answer:${call.id}`];
    if (answer === undefined) unanswered.push(call);
    else box.resolve(call.id, JSON.parse(answer));
  }
  try {
    const state = { calls: unanswered, ...box.advance({ steps: STEPS_PER_SLICE }) };
    return { state, snapshot: state.status === "done" ? [] : box.snapshot() };
  } catch (error) {
    return { state: { status: "failed", error: error.message }, snapshot: [] };
  }
}
