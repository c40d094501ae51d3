/** The sandbox's end of the line to the server's thread. Messages come by the event loop, or are fetched while that is held up. */

import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { ServerMessage, ServerOrder, ServerSettings } from "./server.ts";

export class Link {
  onMessage: (message: ServerMessage) => void = () => {};
  /** Resolves when the thread has ended. */
  readonly ended: Promise<void>;
  readonly #worker: Worker;
  readonly #channel: MessagePort;
  readonly #flag = new Int32Array(new SharedArrayBuffer(4));

  constructor(address: Pick<ServerSettings, "host" | "port" | "title">) {
    const { port1, port2 } = new MessageChannel();
    const settings: ServerSettings = { ...address, channel: port2, flag: this.#flag };
    this.#channel = port1;
    // A worker that starts from a file fails under `node --input-type`, whose flags it inherits.
    this.#worker = new Worker(`import(${JSON.stringify(import.meta.url)})`, {
      eval: true,
      workerData: { cordonInspector: settings },
      transferList: [port2],
    });
    this.#worker.on("error", ({ message }) => this.onMessage({ kind: "failed", message, code: undefined }));
    this.ended = new Promise((resolve) => this.#worker.on("exit", () => resolve()));
    port1.on("message", (message) => this.onMessage(message)).unref();
  }

  keepProcessAlive(isWanted: boolean): void {
    if (isWanted) this.#worker.ref();
    else this.#worker.unref();
  }

  send(order: ServerOrder): void {
    this.#channel.postMessage(order);
  }

  /** Handles the next message. False if there is none. */
  receive(): boolean {
    Atomics.store(this.#flag, 0, 0);
    const received = receiveMessageOnPort(this.#channel);
    if (received !== undefined) this.onMessage(received.message);
    return received !== undefined;
  }

  /** Holds the thread, and handles messages, for as long as the condition is true. */
  blockWhile(condition: () => boolean): void {
    while (condition()) if (!this.receive()) Atomics.wait(this.#flag, 0, 0);
  }
}
