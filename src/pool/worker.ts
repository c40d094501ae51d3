/** What a worker does: it prepares one sandbox, and then does one run at a time, each in a fork of that. */

import type { MessagePort } from "node:worker_threads";
import { type OneRunOptions, type Program, Sandbox } from "../index.ts";
import type { Packet } from "../transport/values.ts";
import { Channel, type Message, type SyncLine } from "./channel.ts";
import { receivedOptions } from "./options.ts";
import { References } from "./references.ts";

export function serve(port: MessagePort, line: SyncLine): void {
  const lasting = new References("worker");
  const channel = new Channel((message) => port.postMessage(message), line, lasting);
  let prepared: Sandbox;
  let fork: Sandbox | undefined;

  type Task = OneRunOptions & { source?: string | Program };

  async function prepare({ source, ...options }: Task): Promise<void> {
    prepared = new Sandbox(receivedOptions(options));
    if (source !== undefined) await prepared.run(source, typeof source === "string" ? { filename: "<setup>" } : {});
  }

  async function run({ source, language, filename, mode, sourceMap, until, ...options }: Task): Promise<unknown> {
    fork = prepared.fork(receivedOptions(options));
    return fork.run(source as string | Program, { language, filename, mode, sourceMap, until });
  }

  async function perform(work: (task: Task) => Promise<unknown>, task: Packet): Promise<void> {
    const { references } = channel;
    let end: Message;
    try {
      const value = await work(references.unpack(task, channel));
      end = { type: "end", failed: false, outcome: references.pack(value, "result") };
    } catch (error) {
      end = { type: "end", failed: true, outcome: references.pack(error, "error") };
    }
    fork?.dispose();
    fork = undefined;
    channel.dropCalls();
    channel.send(end);
  }

  port.on("message", (message: Message) => {
    if (message.type === "call" || message.type === "reply") channel.receive(message);
    else if (message.type === "abort") fork?.dispose();
    else if (message.type === "prepare") perform(prepare, message.task);
    else if (message.type === "run") {
      channel.references = new References("worker", lasting);
      perform(run, message.task);
    }
  });
}
