/** One workflow's sandbox in a worker, and the slices that it runs between two stored snapshots. */

import { setImmediate as nextTurn } from "node:timers/promises";
import {
  external,
  type HostCall,
  Program,
  Sandbox,
  type SandboxOptions,
  ScriptError,
  type SourceOptions,
} from "../index.ts";
import { type Packet, pack, unpack, unpackThrown } from "../transport/values.ts";
import { type Commit, type StoredAnswer, type StoredCall, toText } from "./store.ts";

/** What is stored of a workflow until its first slice. Bytes are a `Program`. */
export interface Launch extends SourceOptions {
  readonly source: string | Uint8Array;
  readonly input: unknown;
}

export type Slice = Pick<Commit, "status" | "content" | "wakeAt" | "newCalls">;

/** Between two looks at the clock. */
const STEPS_PER_PART = 500_000;

export const packToStore = (value: unknown, label: string): Packet => pack(value, label, "a workflow cannot store");

export class Execution {
  /** The stored version that the sandbox is in the state of. */
  version = "";
  /** How many milliseconds it last took to store or restore it. */
  storingTime = 0;
  /** The length of its last snapshot. */
  size = 0;
  #box: Sandbox | undefined;
  #launch: Launch | undefined;
  #newCalls: StoredCall[] = [];
  /** Modules that are on their way. No snapshot can be taken meanwhile. */
  #loading = 0;
  readonly #options: SandboxOptions;

  /** `manual` names the calls that no worker answers. `effects` says of the others whether they block. */
  constructor(
    options: SandboxOptions,
    private readonly manual: readonly string[],
    private readonly effects: ReadonlyMap<string, boolean>,
  ) {
    const { modules, onCall } = options;
    this.#options = {
      ...options,
      // `advance` lists calls only when the script waits, which is too late to start an effect.
      onCall: (call: HostCall) => {
        const { id, name } = call;
        const args = packToStore(call.args, `In the call of ${name}, arguments`);
        onCall?.(call);
        this.#newCalls.push({ id, name, args, isEffect: !manual.includes(name) });
      },
      modules: typeof modules === "function" ? (...request) => this.#whileLoading(modules(...request)) : modules,
    };
  }

  #whileLoading<T>(answer: T): T {
    if (typeof (answer as PromiseLike<unknown> | undefined)?.then !== "function") return answer;
    this.#loading++;
    return Promise.resolve(answer).finally(() => this.#loading--) as T;
  }

  begin(launch: Packet): void {
    this.#launch = unpack<Launch>(launch);
  }

  /** What this throws is no fault of the workflow's: the worker may lack a library, or be of an older release. */
  restore(snapshot: string): void {
    const startedAt = performance.now();
    this.#box = Sandbox.restore(Buffer.from(snapshot, "base64"), this.#options);
    this.storingTime = performance.now() - startedAt;
  }

  dispose(): void {
    this.#box?.dispose();
  }

  /** Runs for about `duration` milliseconds, or until the script waits, ends or has made a call, or `mustStop`. */
  async runSlice(answers: Map<number, StoredAnswer>, duration: number, mustStop: () => boolean): Promise<Slice> {
    const ended = (status: "done" | "failed", outcome: Packet): Slice => {
      return { status, content: toText(outcome), wakeAt: undefined, newCalls: [] };
    };
    try {
      this.#box ??= this.#start(this.#launch as Launch);
      const box = this.#box;
      for (const [id, answer] of answers) deliver(box, id, answer);
      const endsAt = performance.now() + duration;
      for (;;) {
        const state = await box.advanceAsync({ steps: STEPS_PER_PART, maxSleep: 0 });
        if (state.status === "done") return ended("done", packToStore(state.value, "result"));
        if (state.status === "waiting") return this.#stored(box, "waiting", state.wakeAt);
        await nextTurn();
        const isOver = this.#newCalls.length > 0 || performance.now() >= endsAt || mustStop();
        if (isOver && this.#loading === 0) return this.#stored(box, "running", undefined);
      }
    } catch (error) {
      return ended("failed", packFailure(error));
    }
  }

  #start({ source, input, ...sourceOptions }: Launch): Sandbox {
    this.#launch = undefined;
    const effects = [...this.effects].map(([name, blocking]) => [name, external({ blocking })]);
    const globals = { input, ...Object.fromEntries([...effects, ...this.manual.map((name) => [name, external()])]) };
    const box = new Sandbox({ ...this.#options, globals });
    box.start(typeof source === "string" ? source : Program.fromBytes(source), sourceOptions);
    return box;
  }

  #stored(box: Sandbox, status: "running" | "waiting", wakeAt: number | undefined): Slice {
    const startedAt = performance.now();
    const content = Buffer.from(box.snapshot()).toString("base64");
    this.storingTime = performance.now() - startedAt;
    this.size = content.length;
    return { status, content, wakeAt, newCalls: this.#newCalls.splice(0) };
  }
}

/** A thrown value that cannot be stored is left out, so that it does not hide the failure. */
function packFailure(error: unknown): Packet {
  try {
    return packToStore(error, "error");
  } catch (refusal) {
    if (!(error instanceof ScriptError)) return packToStore(refusal, "error");
    return packToStore(new ScriptError(error.kind, error.message, undefined, error.frames, error.excerpt), "error");
  }
}

function deliver(box: Sandbox, id: number, { failed, value }: StoredAnswer): void {
  try {
    if (failed) box.reject(id, unpackThrown(value));
    else box.resolve(id, unpack(value));
  } catch (error) {
    // The script's language has no such value, as apfl has no BigInt.
    if (!(error instanceof TypeError)) throw error;
    box.reject(id, error);
  }
}
