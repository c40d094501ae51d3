import type { Call, Notices, WorkerMessage } from "../protocol.ts";
import type { Methods } from "../worker/main.ts";

/** What a call fails with if its worker is replaced before it answers. */
export class Discarded extends Error {}

interface Waiter {
  resolve(result: never): void;
  reject(error: Error): void;
}

/** A worker with the engine in it, started at the first call. */
export class Remote {
  private worker: Worker | undefined = undefined;
  private readonly waiters = new Map<number, Waiter>();
  private lastId = 0;

  constructor(public notices?: Notices) {}

  call<Name extends keyof Methods>(
    method: Name,
    ...args: Parameters<Methods[Name]>
  ): Promise<Awaited<ReturnType<Methods[Name]>>> {
    const call: Call = { id: ++this.lastId, method, args };
    this.worker ??= this.start();
    this.worker.postMessage(call);
    return new Promise((resolve, reject) => this.waiters.set(call.id, { resolve, reject }));
  }

  /** Ends the worker, whatever it is doing. The next call starts another. */
  discard(reason: Error = new Discarded()): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const waiter of this.waiters.values()) waiter.reject(reason);
    this.waiters.clear();
  }

  private start(): Worker {
    const worker = new Worker(new URL("../worker/main.ts", import.meta.url), { type: "module" });
    worker.addEventListener("message", ({ data }) => {
      if (worker === this.worker) this.receive(data);
    });
    worker.addEventListener("error", ({ message = "it could not be loaded" }) => {
      if (worker === this.worker) this.discard(new Error(`The engine failed: ${message}`));
    });
    return worker;
  }

  private receive(message: WorkerMessage): void {
    if ("notice" in message) {
      if (this.notices !== undefined) Reflect.apply(this.notices[message.notice], this.notices, message.args);
      return;
    }
    const waiter = this.waiters.get(message.id);
    this.waiters.delete(message.id);
    if ("error" in message) waiter?.reject(new Error(message.error));
    else waiter?.resolve(message.result as never);
  }
}
