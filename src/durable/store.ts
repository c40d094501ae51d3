/**
 * The records of workflows in Redis. They are the only truth: a job is a hint to look at one, so any job may run twice.
 *
 * Each change is one Lua script, which is atomic and safe to send again after a lost connection. A change that calls for
 * jobs also puts its workflow in the `outbox`. Whoever made the change then adds the jobs, and if it dies first, a worker's
 * sweep does. The sweep takes the workflow out again, unless it has changed meanwhile.
 *
 * `version` is new with each stored snapshot, and random, so that it names one state even if Redis loses its last writes.
 * `turn` is the version at which the workflow last became "running". The one job that may advance it has that in its id.
 */

import { deserialize, serialize } from "node:v8";
import type { Packet } from "../transport/values.ts";

export const STATUSES = ["running", "waiting", "done", "failed", "cancelled"] as const;
export type Status = (typeof STATUSES)[number];

/** What this module needs of the clients that BullMQ supports. None of it can give bytes, so those are kept as base64. */
export interface RedisClient {
  defineCommand(name: string, definition: { numberOfKeys: number; lua: string }): void;
  runCommand(name: string, args: unknown[]): Promise<unknown>;
}

export const toText = (data: unknown): string => serialize(data).toString("base64");
export const fromText = <T>(text: string): T => deserialize(Buffer.from(text, "base64"));

export interface StoredCall {
  readonly id: number;
  readonly name: string;
  readonly args: Packet;
  /** Whether workers answer it. */
  readonly isEffect: boolean;
}

export interface StoredAnswer {
  readonly failed: boolean;
  readonly value: Packet;
}

/** What decides the jobs that a workflow needs. */
export interface Progress {
  readonly status: Status;
  readonly turn: string;
  readonly wakeAt: number | undefined;
  readonly calls: readonly StoredCall[];
}

export interface Commit {
  /** The version that the slice started from, and the new one. */
  readonly from: string;
  readonly to: string;
  readonly status: Status;
  /** The snapshot, or the outcome of a workflow that has ended. */
  readonly content: string;
  readonly wakeAt: number | undefined;
  readonly newCalls: readonly StoredCall[];
  readonly usedAnswers: readonly number[];
  /** Whether a new job is to go on with it. */
  readonly endsTurn: boolean;
}

/** All keys start with KEYS[1], whose braces keep them on one node of a cluster. ARGV[1] is the workflow's id. */
const PRELUDE = `
  local base, id = KEYS[1], ARGV[1]
  local record, content = base .. "record:" .. id, base .. "content:" .. id
  local calls, answers = base .. "calls:" .. id, base .. "answers:" .. id
  local outbox, expiring = base .. "outbox", base .. "expiring"
  local time = redis.call("TIME")
  local now = time[1] * 1000 + math.floor(time[2] / 1000)
  local function field(name) return redis.call("HGET", record, name) or "" end
  local status = field("status")
  local isOpen = status == "running" or status == "waiting"
  local function setStatus(new)
    redis.call("ZREM", base .. "ids:" .. status, id)
    redis.call("ZADD", base .. "ids:" .. new, 0, id)
    redis.call("HSET", record, "status", new)
    redis.call("HINCRBY", record, "changes", 1)
    redis.call("ZADD", outbox, "NX", now, id)
    status = new
  end
  local function beginTurn()
    setStatus("running")
    redis.call("HSET", record, "turn", field("version"))
    return field("turn")
  end
  local function finish(new)
    setStatus(new)
    redis.call("DEL", calls, answers)
    redis.call("HDEL", record, "wakeAt", "problem")
    redis.call("ZREM", outbox, id)
    if field("keepFor") ~= "Infinity" then redis.call("ZADD", expiring, now + field("keepFor"), id) end
  end`;

const SCRIPTS = {
  create: `
    if status ~= "" then return field("instance") == ARGV[2] and 1 or 0 end
    redis.call("HSET", record, "instance", ARGV[2], "version", ARGV[2], "keepFor", ARGV[3], "manual", ARGV[4], "lastCall", 0)
    redis.call("SET", content, ARGV[5])
    redis.call("ZADD", base .. "ids", 0, id)
    beginTurn()
    return 1`,
  read: `
    local open = {}
    for _, call in ipairs(redis.call("HKEYS", calls)) do
      if redis.call("HEXISTS", answers, call) == 0 then open[#open + 1] = redis.call("HGET", calls, call) end
    end
    return { status, field("turn"), field("wakeAt"), field("problem"), open, not isOpen and redis.call("GET", content) or "" }`,
  load: `
    if status ~= "running" or field("turn") ~= ARGV[2] then return {} end
    local version = field("version")
    local stored = version ~= ARGV[3] and redis.call("GET", content) or ""
    return { version, field("instance"), field("manual"), stored, redis.call("HGETALL", answers) }`,
  commit: `
    if status ~= "running" or field("version") ~= ARGV[2] then return {} end
    local oldWakeAt = field("wakeAt")
    redis.call("HSET", record, "version", ARGV[3], "wakeAt", ARGV[6], "problem", "")
    redis.call("SET", content, ARGV[5])
    for _, call in ipairs(cjson.decode(ARGV[7])) do
      redis.call("HSET", calls, call[1], call[2])
      redis.call("HSET", record, "lastCall", call[1])
    end
    for _, call in ipairs(cjson.decode(ARGV[8])) do
      redis.call("HDEL", calls, call)
      redis.call("HDEL", answers, call)
    end
    if ARGV[4] == "done" or ARGV[4] == "failed" then finish(ARGV[4])
    elseif ARGV[4] == "waiting" and redis.call("EXISTS", answers) == 0 then setStatus("waiting")
    elseif ARGV[9] == "true" then beginTurn()
    else setStatus("running") end
    return { status, field("turn"), oldWakeAt }`,
  answer: `
    if status == "" or tonumber(ARGV[2]) > tonumber(field("lastCall")) then return { status == "" and "no workflow" or "no call" } end
    if redis.call("HEXISTS", calls, ARGV[2]) == 0 or redis.call("HSETNX", answers, ARGV[2], ARGV[3]) == 0 then return { "late" } end
    return { "stored", status == "waiting" and beginTurn() or "" }`,
  openCall: `
    if redis.call("HEXISTS", answers, ARGV[2]) == 1 then return {} end
    return { field("instance"), redis.call("HGET", calls, ARGV[2]) or "" }`,
  wake: `return status == "waiting" and field("wakeAt") == ARGV[2] and beginTurn() or ""`,
  noteProblem: `if isOpen then redis.call("HSET", record, "problem", ARGV[2]) end`,
  cancel: `
    if not isOpen then return { status } end
    local wakeAt = field("wakeAt")
    redis.call("DEL", content)
    finish("cancelled")
    return { status, wakeAt }`,
  list: `
    local found = {}
    for i, each in ipairs(redis.call("ZRANGEBYLEX", base .. ARGV[2], ARGV[3], "+", "LIMIT", 0, ARGV[4])) do
      found[i] = { each, redis.call("HGET", base .. "record:" .. each, "status") }
    end
    return found`,
  sweep: `
    local expired = redis.call("ZRANGEBYSCORE", expiring, 0, now, "LIMIT", 0, ARGV[3])
    for _, each in ipairs(expired) do
      local ids = base .. "ids:" .. redis.call("HGET", base .. "record:" .. each, "status")
      for _, set in ipairs({ ids, base .. "ids", expiring }) do redis.call("ZREM", set, each) end
      redis.call("DEL", base .. "record:" .. each, base .. "content:" .. each)
    end
    local old = {}
    for i, each in ipairs(redis.call("ZRANGEBYSCORE", outbox, 0, now - ARGV[2], "LIMIT", 0, ARGV[3])) do
      redis.call("ZADD", outbox, now, each)
      old[i] = { each, redis.call("HGET", base .. "record:" .. each, "changes") or "" }
    end
    return { #expired, old }`,
  markSent: `if field("changes") == ARGV[2] then redis.call("ZREM", outbox, id) end`,
};

const SWEEP_BATCH = 200;

const timeOf = (text: string | undefined): number | undefined => (text ? Number(text) : undefined);

const pairsOf = (list: string[]): [string, string][] =>
  Array.from({ length: list.length / 2 }, (_, i) => [list[2 * i], list[2 * i + 1]]);

export class Store {
  readonly #client: Promise<RedisClient>;

  constructor(
    client: Promise<RedisClient>,
    private readonly base: string,
  ) {
    this.#client = client.then((ready) => {
      for (const [name, lua] of Object.entries(SCRIPTS)) {
        ready.defineCommand(`cordon:${name}`, { numberOfKeys: 1, lua: `${PRELUDE}\n${lua}` });
      }
      return ready;
    });
    // Each use reports it.
    this.#client.catch(() => {});
  }

  async #run<T>(name: keyof typeof SCRIPTS, id: string, ...args: unknown[]): Promise<T> {
    return (await this.#client).runCommand(`cordon:${name}`, [this.base, id, ...args.map(String)]) as Promise<T>;
  }

  /** `instance` tells this workflow from an earlier one of the same id. It is also its first version and turn. */
  async create(
    id: string,
    instance: string,
    keepFor: number,
    manual: readonly string[],
    launch: Packet,
  ): Promise<boolean> {
    return (await this.#run("create", id, instance, keepFor, JSON.stringify(manual), toText(launch))) === 1;
  }

  /** Its `calls` are the unanswered ones. */
  async read(id: string): Promise<(Progress & { problem: string; outcome: Packet | undefined }) | undefined> {
    type Reply = [Status | "", string, string, string, string[], string];
    const [status, turn, wakeAt, problem, open, outcome] = await this.#run<Reply>("read", id);
    if (status === "") return undefined;
    const calls = open.map(fromText<StoredCall>).sort((a, b) => a.id - b.id);
    return { status, turn, wakeAt: timeOf(wakeAt), problem, calls, outcome: outcome ? fromText(outcome) : undefined };
  }

  /** Undefined if that turn is over. `content` is empty if the version is the `known` one. */
  async load(id: string, turn: string, known = "") {
    type Reply = [string | undefined, string, string, string, string[]];
    const [version, instance, manual, content, answers] = await this.#run<Reply>("load", id, turn, known);
    if (version === undefined) return undefined;
    return {
      version,
      instance,
      content,
      manual: JSON.parse(manual) as string[],
      answers: new Map(pairsOf(answers).map(([call, text]) => [Number(call), fromText<StoredAnswer>(text)])),
    };
  }

  /** Undefined if the workflow has changed since the slice began. One that has new answers stays "running". */
  async commit(id: string, commit: Commit): Promise<(Progress & { oldWakeAt: number | undefined }) | undefined> {
    const { from, to, content, wakeAt, newCalls, endsTurn } = commit;
    const calls = JSON.stringify(newCalls.map((call) => [`${call.id}`, toText(call)]));
    const used = JSON.stringify(commit.usedAnswers.map(String));
    const args = [from, to, commit.status, content, wakeAt ?? "", calls, used, endsTurn];
    const [status, turn, oldWakeAt] = await this.#run<[Status | undefined, string, string]>("commit", id, ...args);
    return status && { status, turn, wakeAt, calls: newCalls, oldWakeAt: timeOf(oldWakeAt) };
  }

  /** Also gives the turn that the answer begins, if the workflow was waiting. */
  answer(id: string, call: number, answer: StoredAnswer) {
    return this.#run<["stored" | "late" | "no workflow" | "no call", string?]>("answer", id, call, toText(answer));
  }

  async openCall(id: string, call: number): Promise<(StoredCall & { instance: string }) | undefined> {
    const [instance, text] = await this.#run<string[]>("openCall", id, call);
    return text ? { ...fromText<StoredCall>(text), instance } : undefined;
  }

  /** Gives the turn that it begins, or nothing if the workflow no longer waits for that time. */
  wake(id: string, wakeAt: number): Promise<string> {
    return this.#run("wake", id, wakeAt);
  }

  noteProblem(id: string, text: string): Promise<unknown> {
    return this.#run("noteProblem", id, text);
  }

  async cancel(id: string): Promise<{ exists: boolean; wasOpen: boolean; wakeAt: number | undefined }> {
    const [status, wakeAt] = await this.#run<string[]>("cancel", id);
    return { exists: status !== "", wasOpen: wakeAt !== undefined, wakeAt: timeOf(wakeAt) };
  }

  list(status: Status | undefined, after: string, limit: number): Promise<[string, Status][]> {
    return this.#run("list", "", status ? `ids:${status}` : "ids", `(${after}`, limit);
  }

  /** Removes expired records, and calls `send` for each workflow that has been in the outbox for `age` milliseconds. */
  async sweep(age: number, send: (id: string) => Promise<void>): Promise<void> {
    for (let isFull = true; isFull; ) {
      const [expired, old] = await this.#run<[number, [string, string][]]>("sweep", "", age, SWEEP_BATCH);
      await Promise.all(old.map(([id, changes]) => send(id).then(() => this.#run("markSent", id, changes))));
      isFull = expired === SWEEP_BATCH || old.length === SWEEP_BATCH;
    }
  }
}
