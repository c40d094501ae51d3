/**
 * A sandbox that runs replies, one at a time. A tool call is a call of an async host function, and only the wait for an
 * approval is an external. `advanceAsync` waits for the first kind, so by the time that it gives "waiting", every other
 * call has ended and the script can be stored.
 */

import {
  external,
  type HostCall,
  LimitError,
  type Limits,
  type RunState,
  Sandbox,
  type SandboxOptions,
  ScriptError,
  type Until,
} from "../index.ts";
import { BRIDGE, ENTER, TAKE_MISS, TO_JSON } from "./library.ts";
import { DEFAULT_NAME, scriptOf } from "./reply.ts";
import { type Secret, seal, unseal } from "./state.ts";
import { accessText, type Toolbox } from "./toolbox.ts";
import { newRecord, type ScriptRecord, Turn } from "./turn.ts";
import type { Decisions, Outcome, ReplyOptions, Result } from "./types.ts";

export interface Settings {
  readonly toolbox: Toolbox;
  readonly sandbox: SandboxOptions & { limits: Required<Limits> };
  readonly secret: Secret;
  readonly until: Until;
  readonly maxOutput: number;
}

/** Milliseconds that timers may hold an approval back, and that calls which a script has not awaited get to end. */
const GRACE = 1000;
const LONGEST_TIMER = 2 ** 31 - 1;
const LONGEST_ERROR = 8000;
const LONGEST_EXCERPT = 200;

const cutNote = (count: number): string => `\n[… ${count} more characters were cut]`;
const cut = (text: string, length: number): string =>
  text.length > length ? text.slice(0, length) + cutNote(text.length - length) : text;

export class Conversation {
  private box: Sandbox | undefined;
  private turn: Turn | undefined;
  private replies = 0;

  constructor(
    private readonly settings: Settings,
    private readonly keepsNames: boolean,
  ) {}

  async run(reply: string, options: ReplyOptions = {}): Promise<Result> {
    if (typeof reply !== "string") throw new TypeError("The reply must be a string");
    const { toolbox, until } = this.settings;
    const filename = ++this.replies === 1 ? "reply.ts" : `reply-${this.replies}.ts`;
    this.box ??= new Sandbox(this.sandboxOptions());
    const { box } = this;
    box.cancel();
    return this.take(box, new Turn(newRecord(reply, filename), toolbox, options), options, () =>
      box.start(scriptOf(reply, this.keepsNames), { filename, mode: "repl", until }),
    );
  }

  async resume(state: Uint8Array, decisions: Decisions, options: ReplyOptions = {}): Promise<Result> {
    const { record, snapshot } = unseal<ScriptRecord>(state, this.settings.secret);
    const turn = new Turn(record, this.settings.toolbox, options);
    turn.decide(decisions);
    const box = Sandbox.restore(snapshot, this.sandboxOptions());
    this.dispose();
    this.box = box;
    return this.take(box, turn, options, () => {});
  }

  dispose(): void {
    this.box?.dispose();
    this.box = undefined;
  }

  private sandboxOptions(): SandboxOptions {
    const { sandbox, maxOutput } = this.settings;
    const turn = (): Turn => {
      if (this.turn === undefined) throw new Error("No tool can be called after the script has ended");
      return this.turn;
    };
    const bridge = {
      call: (key: string, json: string) => turn().call(key, json),
      wait: external(),
      finish: (id: string) => turn().finish(id),
    };
    return {
      ...sandbox,
      globals: { ...sandbox.globals, [BRIDGE]: bridge },
      // The engine would count a call that needs approval three times.
      limits: { ...sandbox.limits, calls: Infinity },
      onCall: (call) => this.noteCall(call),
      console: (level, text) => {
        sandbox.console?.(level, text);
        const record = this.turn?.record;
        if (record === undefined) return;
        const kept = `${text}\n`.slice(0, Math.max(0, maxOutput - record.output.length));
        record.output += kept;
        record.omitted += text.length + 1 - kept.length;
      },
    };
  }

  private noteCall(call: HostCall): void {
    const { limits, onCall } = this.settings.sandbox;
    const { turn } = this;
    if (call.name === `${BRIDGE}.wait` || call.name === `${BRIDGE}.finish`) return;
    if (turn !== undefined && ++turn.record.hostCalls > limits.calls) {
      turn.stop(new LimitError("calls", `The script went over its limit of ${limits.calls} calls`));
    }
    turn?.signal.throwIfAborted();
    if (call.name !== `${BRIDGE}.call`) onCall?.(call);
    else onCall?.({ ...call, name: `tools.${JSON.parse(call.args[0]).join(".")}`, args: [JSON.parse(call.args[1])] });
  }

  private async take(box: Sandbox, turn: Turn, { signal }: ReplyOptions, begin: () => void): Promise<Result> {
    const { wall } = this.settings.sandbox.limits;
    const onAbort = (): void => turn.stop(signal?.reason);
    const onLate = (): void => turn.stop(new LimitError("wall", `The script went over its wall limit of ${wall} ms`));
    if (signal?.aborted) throw signal.reason;
    signal?.addEventListener("abort", onAbort);
    const timer = wall > LONGEST_TIMER ? undefined : setTimeout(onLate, wall);
    this.turn = turn;
    let outcome: Outcome;
    try {
      begin();
      outcome = await this.advance(box, turn);
    } catch (error) {
      if (this.box === box) box.cancel();
      // An approved call must not be cut short because another was refused.
      if (error instanceof ScriptError) await finishCalls(turn);
      if (signal?.aborted) throw signal.reason;
      outcome = { status: "failed", error: this.explain(box, error, turn.record) };
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", onAbort);
      this.turn = undefined;
      turn.stop();
      await turn.settled();
    }
    return resultOf(outcome, turn.record);
  }

  private async advance(box: Sandbox, turn: Turn): Promise<Outcome> {
    const { signal } = turn;
    const { sandbox, secret } = this.settings;
    for (let maxSleep = 0; ; ) {
      const state: RunState<string | undefined> = await box.advanceAsync({ signal, maxSleep, convert: TO_JSON });
      signal.throwIfAborted();
      if (state.status === "done") {
        await finishCalls(turn);
        return { status: "done", value: state.value === undefined ? undefined : JSON.parse(state.value) };
      }
      if (state.status !== "waiting") continue;
      // Approved calls start first, as a refusal may end the script.
      const decided = [true, false].flatMap((decision) =>
        state.calls.filter(({ args }) => turn.held(args[0])?.isApproved === decision),
      );
      for (const { id } of decided) box.resolve(id);
      if (decided.length > 0) continue;
      const approvals = await turn.approvals();
      if (approvals.length > 0 && (maxSleep === GRACE || state.wakeAt === undefined)) {
        await finishCalls(turn);
        return { status: "waiting", approvals, state: seal(turn.record, box.snapshot(), secret) };
      }
      if (state.wakeAt === undefined)
        throw new ScriptError("Error", "The script waits for a call that nothing answers");
      maxSleep = approvals.length > 0 ? GRACE : Math.max(0, state.wakeAt - (sandbox.now ?? Date.now)()) + GRACE + 1;
    }
  }

  private explain(box: Sandbox, error: unknown, record: ScriptRecord): string {
    if (!(error instanceof ScriptError || error instanceof LimitError)) return cut(String(error), LONGEST_ERROR);
    const text = cut(asWritten(error, record).format(), LONGEST_ERROR);
    if (!(error instanceof ScriptError)) return text;
    const { toolbox } = this.settings;
    if (error.kind === "ReferenceError") {
      const meant = toolbox.entries.find(({ path }) => error.message === `${path.at(-1)} is not defined`);
      return meant ? `${text}\nDid you mean ${accessText(meant.path)}?` : text;
    }
    const path = error.kind === "TypeError" && /undefined|not a function/.test(error.message) && takeMiss(box);
    return path ? `${text}\n${toolbox.hintFor(path)}` : text;
  }
}

/** The path of the last name that the script has looked for among the tools in vain. */
function takeMiss(box: Sandbox): string[] | undefined {
  try {
    return box.callLibrary<string[] | undefined>(TAKE_MISS)?.map(String);
  } catch {
    // A sandbox that is full can give no hint.
    return undefined;
  }
}

/** Gives the calls that the script has not awaited a little time. */
async function finishCalls(turn: Turn): Promise<void> {
  if (!turn.isBusy) return;
  const timer = setTimeout(() => turn.stop(), GRACE);
  while (turn.isBusy) {
    await turn.settled();
    // The script may answer one call with another.
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
  clearTimeout(timer);
}

/** Takes out of an error what `scriptOf` has added to the reply. */
function asWritten(error: ScriptError | LimitError, { reply, filename }: ScriptRecord): ScriptError | LimitError {
  const lines = reply.split(/\r\n|[\n\r\u2028\u2029]/);
  const [shown] = error.excerpt.split("\n");
  const first = error.frames[0];
  let { excerpt } = error;
  const frames = error.frames
    .filter((frame) => frame.filename !== filename || frame.line <= lines.length)
    .map((frame) => (frame.name === DEFAULT_NAME ? { ...frame, name: "" } : frame));
  if (first?.filename === filename) {
    const line = lines[first.line - 1];
    if (line === undefined || shown.includes(ENTER)) excerpt = "";
    else if (shown.includes(DEFAULT_NAME) && line.length <= LONGEST_EXCERPT) {
      const column = Math.max(1, first.column - Math.max(0, shown.trimEnd().length - line.trimEnd().length));
      frames[0] = { ...frames[0], column };
      excerpt = `${line}\n${" ".repeat(column - 1)}^`;
    }
  }
  return error instanceof LimitError
    ? new LimitError(error.limit, error.message, frames, excerpt)
    : new ScriptError(error.kind, error.message, error.value, frames, excerpt);
}

function resultOf(outcome: Outcome, { calls, output, omitted }: ScriptRecord): Result {
  if (outcome.status !== "waiting") for (const call of calls) if (call.status === "waiting") call.status = "cancelled";
  const lost = outcome.status === "done" ? calls.filter(({ status }) => status === "cancelled") : [];
  const names = [...new Set(lost.map(({ tool }) => tool))].join(", ");
  const notes = [
    omitted > 0 ? output + cutNote(omitted) : output.slice(0, -1),
    names && `[The script ended without awaiting its calls of ${names}, which were cancelled]`,
  ];
  return { ...outcome, output: notes.filter(Boolean).join("\n"), calls };
}
