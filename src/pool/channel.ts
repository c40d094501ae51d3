/** Calls between the calling thread and one worker, in both directions. */

import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { type CallContext, describeFunction } from "../index.ts";
import { type Packet, packThrown, unpackThrown } from "../transport/values.ts";
import type { Caller, References } from "./references.ts";

interface Call {
  readonly type: "call";
  /** Undefined if the worker has stopped to wait for the reply. */
  readonly serial: number | undefined;
  readonly id: number;
  readonly args: Packet;
  readonly context?: Omit<CallContext, "signal">;
}

interface Reply {
  readonly type: "reply";
  readonly serial: number | undefined;
  readonly outcome: Packet;
  readonly failed: boolean;
  /** The id under which the thrown value is kept, unless it is going back to where it came from. */
  readonly thrown?: number;
}

export type Message =
  | Call
  | Reply
  | { readonly type: "prepare" | "run"; readonly task: Packet }
  | { readonly type: "abort" }
  | { readonly type: "end"; readonly failed: boolean; readonly outcome: Packet };

/** Where a stopped worker finds its reply, and the flag that wakes it. */
export interface SyncLine {
  readonly port: MessagePort;
  readonly flag: Int32Array;
}

export class Channel implements Caller {
  readonly #waiting = new Map<number | undefined, (reply: Reply | Error) => void>();
  #nextSerial = 1;

  constructor(
    readonly send: (message: Message) => void,
    private readonly line: SyncLine,
    /** Those of the run in progress, or else of the latest. */
    public references: References,
  ) {}

  call(id: number, args: unknown[], context?: Call["context"]): Promise<unknown> {
    const serial = this.#nextSerial++;
    const { references } = this;
    this.send({ type: "call", serial, id, args: references.pack(args, "arguments"), context });
    return new Promise<Reply | Error>((resolve) => this.#waiting.set(serial, resolve)).then((reply) => {
      if (reply instanceof Error) throw reply;
      return this.#outcomeOf(reply, references);
    });
  }

  callSync(id: number, args: unknown[]): unknown {
    const { port, flag } = this.line;
    Atomics.store(flag, 0, 0);
    this.send({ type: "call", serial: undefined, id, args: this.references.pack(args, "arguments") });
    // A late wake-up for the call before can end a wait early.
    while (Atomics.load(flag, 0) === 0) Atomics.wait(flag, 0, 0);
    return this.#outcomeOf(receiveMessageOnPort(port)?.message, this.references);
  }

  /** Fails the calls that the other thread has not answered. */
  dropCalls(): void {
    for (const settle of this.#waiting.values()) settle(new Error("The run ended before this call did"));
    this.#waiting.clear();
  }

  receive(message: Call | Reply): void {
    if (message.type === "call") {
      this.#answer(message);
      return;
    }
    this.#waiting.get(message.serial)?.(message);
    this.#waiting.delete(message.serial);
  }

  #outcomeOf({ outcome, failed, thrown }: Reply, references: References): unknown {
    const isHostError = thrown !== undefined && references.side === "worker";
    const value = isHostError ? unpackThrown(outcome) : references.unpack(outcome, this);
    if (thrown !== undefined) references.adopt(thrown, value);
    if (failed) throw value;
    return value;
  }

  async #answer({ serial, id, args, context }: Call): Promise<void> {
    const { references, line } = this;
    let reply: Reply;
    try {
      const kept = references.find(id);
      if (kept === undefined || (references.isOver && !kept.cleansUp))
        throw new Error("The run that gave this function has ended");
      const given = references.unpack<unknown[]>(args, this);
      if (context !== undefined) given.unshift({ ...context, signal: references.signal });
      const result = Reflect.apply(describeFunction(kept.value).target, kept.holder, given);
      const outcome = references.pack(serial === undefined ? result : await result, "result");
      reply = { type: "reply", serial, outcome, failed: false };
    } catch (error) {
      const thrown = references.isStandIn(error) ? undefined : references.keep(error);
      const isHostError = thrown !== undefined && references.side === "host";
      const outcome = isHostError ? packThrown(error, references.errorFields) : references.pack(error, "error");
      reply = { type: "reply", serial, outcome, failed: true, thrown };
    }
    if (serial !== undefined) return this.send(reply);
    line.port.postMessage(reply);
    Atomics.store(line.flag, 0, 1);
    Atomics.notify(line.flag, 0);
  }
}
