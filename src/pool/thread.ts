/** One worker, as the calling thread sees it. It has at most one task, so its death fails no other. */

import { MessageChannel, type ResourceLimits, Worker } from "node:worker_threads";
import type { Packet } from "../transport/values.ts";
import { Channel, type Message } from "./channel.ts";
import type { References } from "./references.ts";

/** How long a worker may take to give up a run, in milliseconds. */
const GRACE = 1000;

export type Outcome = { readonly failed: boolean; readonly value: unknown };

export class Thread {
  readonly #worker: Worker;
  readonly #channel: Channel;
  #onEnd: ((outcome: Outcome) => void) | undefined;
  #deadline: NodeJS.Timeout | undefined;
  /** False from the moment that it is known to be going. */
  isAlive = true;

  constructor(
    /** What its `setup` has been given. */
    readonly lasting: References,
    resourceLimits: ResourceLimits | undefined,
    onExit: () => void,
  ) {
    const { port1, port2 } = new MessageChannel();
    const flag = new Int32Array(new SharedArrayBuffer(4));
    // A worker that starts from a file fails under `node --input-type`, whose flags it inherits.
    const worker = new Worker(`import(${JSON.stringify(import.meta.url)})`, {
      eval: true,
      workerData: { cordonPool: { port: port2, flag } },
      transferList: [port2],
      resourceLimits,
    });
    this.#worker = worker;
    this.#channel = new Channel((message) => worker.postMessage(message), { port: port1, flag }, lasting);
    let cause: Error | undefined;
    worker.on("message", (message: Message) => this.#receive(message));
    worker.on("error", (error) => {
      cause = error;
      this.isAlive = false;
    });
    worker.on("exit", (code) => {
      this.isAlive = false;
      this.#channel.dropCalls();
      const reason = cause?.message ?? `it exited with the code ${code}`;
      this.#end({ failed: true, value: new Error(`The pool's worker died: ${reason}`, cause && { cause }) });
      onExit();
    });
  }

  perform(type: "prepare" | "run", task: Packet, references: References, onEnd: (outcome: Outcome) => void): void {
    this.#onEnd = onEnd;
    this.#channel.references = references;
    this.#channel.send({ type, task });
  }

  /** Asks it to give up its run, and ends it if it does not. */
  abort(): void {
    this.#channel.send({ type: "abort" });
    this.#deadline = setTimeout(() => this.terminate(), GRACE).unref();
  }

  async terminate(): Promise<void> {
    this.isAlive = false;
    this.#worker.ref();
    await this.#worker.terminate();
  }

  keepProcessAlive(isNeeded: boolean): void {
    if (isNeeded) this.#worker.ref();
    else if (this.isAlive) this.#worker.unref();
  }

  #receive(message: Message): void {
    const channel = this.#channel;
    if (message.type === "call" || message.type === "reply") channel.receive(message);
    if (message.type !== "end") return;
    channel.dropCalls();
    let outcome: Outcome;
    try {
      outcome = { failed: message.failed, value: channel.references.unpack(message.outcome, channel) };
    } catch (error) {
      outcome = { failed: true, value: error };
    }
    this.#end(outcome);
  }

  #end(outcome: Outcome): void {
    const onEnd = this.#onEnd;
    this.#onEnd = undefined;
    clearTimeout(this.#deadline);
    onEnd?.(outcome);
  }
}
