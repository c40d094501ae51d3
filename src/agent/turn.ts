/**
 * One stretch of a script, from `run` or `resume` to its result, and the tool calls in it. The host alone knows what
 * waits for approval, and with which input. A decision is used once, so nothing that a script does can run a tool
 * without its approval, twice for one, or with another input than the one that was shown.
 */

import { bytesToHex, randomBytes } from "@noble/hashes/utils.js";
import { InvalidInput } from "./schema.ts";
import { accessText, type Entry, type Toolbox } from "./toolbox.ts";
import type { Approval, Decisions, ReplyOptions, ToolCall, ToolContext } from "./types.ts";

/** What the host knows of a script. A state holds it as JSON. */
export interface ScriptRecord {
  readonly id: string;
  readonly reply: string;
  readonly filename: string;
  output: string;
  /** Characters that `output` has had no room for. */
  omitted: number;
  hostCalls: number;
  readonly calls: ToolCall[];
  /** By the id of each call that needs approval: the key of its tool, its place in `calls`, its input and any decision. */
  readonly held: Record<string, { key: string; index: number; json: string; isApproved?: boolean }>;
}

/** What the bridge gives the guest. */
interface Answer {
  value?: unknown;
  approval?: string;
}

export function newRecord(reply: string, filename: string): ScriptRecord {
  return { id: bytesToHex(randomBytes(8)), reply, filename, output: "", omitted: 0, hostCalls: 0, calls: [], held: {} };
}

const COPIED_WHOLE = /^\[object (Date|RegExp|Error|ArrayBuffer|DataView|\w+\d+\w*Array)\]$/;

/** A tool's result as data: an instance gives its `toJSON` or its own properties, and no function reaches the script. */
function dataOf(value: unknown, copies = new Map<unknown, unknown>()): unknown {
  if (typeof value === "function" || typeof value === "symbol") return undefined;
  if (typeof value !== "object" || value === null) return value;
  if (COPIED_WHOLE.test(Object.prototype.toString.call(value))) return value;
  if (copies.has(value)) return copies.get(value);
  const inner = (item: unknown): unknown => dataOf(item, copies);
  const given = "toJSON" in value && typeof value.toJSON === "function" ? value.toJSON() : value;
  if (given !== value) return inner(given);
  const copy = Array.isArray(value) ? [] : value instanceof Map ? new Map() : value instanceof Set ? new Set() : {};
  copies.set(value, copy);
  if (Array.isArray(copy)) for (const item of value as unknown[]) copy.push(inner(item));
  else if (copy instanceof Map) for (const [key, item] of value as typeof copy) copy.set(inner(key), inner(item));
  else if (copy instanceof Set) for (const item of value as typeof copy) copy.add(inner(item));
  else {
    for (const [key, item] of Object.entries(value)) {
      if (typeof item === "function") continue;
      Object.defineProperty(copy, key, { value: inner(item), enumerable: true, writable: true, configurable: true });
    }
  }
  return copy;
}

/** A tool that streams gives its last item, as in the AI SDK. */
async function lastOf(result: unknown): Promise<unknown> {
  if (!(Symbol.asyncIterator in Object(result))) return result;
  let last: unknown;
  for await (last of result as AsyncIterable<unknown>);
  return last;
}

export class Turn {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  /** The calls that have not ended yet, and how to fail each. */
  private readonly inFlight = new Map<Promise<Answer>, (reason: unknown) => void>();
  /** Each call has its own, so that the listeners of many do not gather on one signal. */
  private readonly controllers = new Set<AbortController>();

  constructor(
    readonly record: ScriptRecord,
    private readonly toolbox: Toolbox,
    private readonly options: ReplyOptions,
  ) {}

  get isBusy(): boolean {
    return this.inFlight.size > 0;
  }

  async settled(): Promise<void> {
    await Promise.allSettled(this.inFlight.keys());
  }

  stop(reason: unknown = new DOMException("The script has ended", "AbortError")): void {
    this.controller.abort(reason);
    for (const fail of this.inFlight.values()) fail(reason);
    for (const controller of this.controllers) controller.abort(reason);
  }

  call(key: string, json: string): Promise<Answer> {
    const { record } = this;
    const entry = this.toolbox.get(key);
    const index = record.calls.length;
    const id = `${record.id}-${index + 1}`;
    const call: ToolCall = { id, tool: entry.name, input: JSON.parse(json), status: "cancelled" };
    record.calls.push(call);
    return this.track(call, async (context) => {
      const input = await this.parse(entry, json);
      const { needsApproval } = entry.tool;
      if (!(typeof needsApproval === "function" ? await needsApproval.call(entry.tool, input, context) : needsApproval))
        return this.execute(entry, input, context);
      record.held[id] = { key, index, json };
      return { approval: id };
    });
  }

  /** Goes on with a call that has been decided. */
  finish(id: string): Promise<Answer> {
    const held = this.held(id);
    if (held?.isApproved === undefined) throw new Error("The call has not been approved");
    delete this.record.held[id];
    const call = this.record.calls[held.index];
    if (!held.isApproved) {
      call.status = "refused";
      const message = `The call of ${accessText(JSON.parse(held.key))} was refused: approval was denied`;
      throw Object.assign(new Error(message), { name: "ApprovalError" });
    }
    call.status = "cancelled";
    return this.track(call, async (context) => {
      const entry = this.toolbox.get(held.key);
      return this.execute(entry, await this.parse(entry, held.json), context);
    });
  }

  decide(decisions: Decisions): void {
    if (typeof decisions !== "object" || decisions === null) {
      throw new TypeError("The decisions must be a record of true or false, by the id of an approval");
    }
    for (const [id, isApproved] of Object.entries(decisions)) {
      const held = this.held(id);
      if (held === undefined) throw new TypeError(`The state has no approval with the id ${JSON.stringify(id)}`);
      if (typeof isApproved !== "boolean") throw new TypeError(`The decision on ${id} must be true or false`);
      held.isApproved = isApproved;
    }
  }

  held(id: unknown): ScriptRecord["held"][string] | undefined {
    return typeof id === "string" && Object.hasOwn(this.record.held, id) ? this.record.held[id] : undefined;
  }

  approvals(): Promise<Approval[]> {
    const undecided = Object.values(this.record.held).filter(({ isApproved }) => isApproved === undefined);
    undecided.sort((a, b) => a.index - b.index);
    return Promise.all(
      undecided.map(async ({ key, index, json }) => {
        const { id, tool } = this.record.calls[index];
        return { id, tool, input: await this.parse(this.toolbox.get(key), json) };
      }),
    );
  }

  private async parse(entry: Entry, json: string): Promise<unknown> {
    try {
      return await entry.parse(json);
    } catch (error) {
      const what = error instanceof InvalidInput ? "Invalid input for" : "Could not check the input for";
      throw new TypeError(`${what} ${accessText(entry.path)}: ${(error as Error)?.message}`);
    }
  }

  private async execute({ tool }: Entry, input: unknown, context: ToolContext): Promise<Answer> {
    this.signal.throwIfAborted();
    return { value: dataOf(await lastOf(await tool.execute?.(input, context))) };
  }

  /** The promise is rejected when the turn stops, also if the tool ignores its signal. */
  private track(call: ToolCall, work: (context: ToolContext) => Promise<Answer>): Promise<Answer> {
    const { messages = [], context } = this.options;
    const controller = new AbortController();
    this.controllers.add(controller);
    let fail: (reason: unknown) => void = () => {};
    const promise: Promise<Answer> = new Promise<Answer>((resolve, reject) => {
      fail = reject;
      const given = { toolCallId: call.id, abortSignal: controller.signal, messages, experimental_context: context };
      work(given).then(resolve, reject);
    })
      .then(
        (answer) => {
          call.status = answer.approval === undefined ? "done" : "waiting";
          return answer;
        },
        (error) => {
          if (!this.signal.aborted) Object.assign(call, { status: "failed", error: String(error?.message ?? error) });
          throw error;
        },
      )
      .finally(() => this.inFlight.delete(promise));
    this.inFlight.set(promise, fail);
    return promise;
  }
}
