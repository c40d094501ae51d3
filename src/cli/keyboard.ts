/**
 * Stands between the terminal and readline. Keys that are typed or pasted while a script runs wait here for the next
 * prompt, so that each line appears after the output of the one before. Only Ctrl-C gets through, as "interrupt".
 */

import { EventEmitter } from "node:events";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";

const CTRL_C = "\x03";
const NEXT_KEYS = /^(?:[^\r\n]+|[\r\n])/;
const POLL_MILLISECONDS = 50;
const POLLED_BYTES = 4096;

/** A descriptor of its own, whose reads never wait. Windows has none. */
function openForPolling(): number | undefined {
  try {
    return openSync("/dev/stdin", constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
  } catch {
    return undefined;
  }
}

export class Keyboard extends EventEmitter {
  private readonly decoder = new StringDecoder();
  private readonly descriptor = openForPolling();
  private waiting = "";
  private isPaused = false;
  private polledAt = 0;

  constructor() {
    super();
    process.stdin.on("data", this.receive).on("end", this.end).on("error", this.end);
  }

  setRawMode(isRaw: boolean): void {
    process.stdin.setRawMode(isRaw);
  }

  pause(): void {
    this.isPaused = true;
  }

  resume(): void {
    // Readline resumes before it has finished with a prompt or a completion.
    this.isPaused = false;
    queueMicrotask(() => this.deliver());
  }

  /** Reads what has been typed without the event loop, which gets no turn inside one match of a regular expression. */
  poll(): void {
    const now = performance.now();
    if (this.descriptor === undefined || now < this.polledAt + POLL_MILLISECONDS) return;
    this.polledAt = now;
    const bytes = Buffer.alloc(POLLED_BYTES);
    try {
      this.receive(bytes.subarray(0, readSync(this.descriptor, bytes)));
    } catch {
      // Nothing has been typed.
    }
  }

  /** Lets a script read from the terminal, with the system's own echo and editing. */
  lend<T>(read: () => T): T {
    this.setRawMode(false);
    try {
      return read();
    } finally {
      this.setRawMode(true);
    }
  }

  close(): void {
    process.stdin.off("data", this.receive).pause();
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }

  private readonly end = (): void => void this.emit("end");

  private readonly receive = (bytes: Buffer): void => {
    this.waiting += this.decoder.write(bytes);
    this.deliver();
    if (!this.waiting.includes(CTRL_C)) return;
    this.waiting = this.waiting.slice(this.waiting.lastIndexOf(CTRL_C) + 1);
    this.emit("interrupt");
  };

  private deliver(): void {
    while (!this.isPaused && this.waiting !== "") {
      const [keys] = NEXT_KEYS.exec(this.waiting) as RegExpExecArray;
      this.waiting = this.waiting.slice(keys.length);
      this.emit("data", keys);
    }
  }
}
