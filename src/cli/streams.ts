/**
 * The standard streams, used synchronously: a script reads and writes in mid-step, and Node's own streams would queue
 * without bound behind a slow reader.
 */

import { readSync, writeSync } from "node:fs";
import { Status, systemFailure } from "./status.ts";

const enum Descriptor {
  Input,
  Output,
  Error,
}

const CHUNK = 65_536;
const RETRY_MILLISECONDS = 2;
const LINE_FEED = 10;

/** Whoever shares a descriptor may have made it non-blocking. */
function untilReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

function writeAll(descriptor: Descriptor, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) done += untilReady(() => writeSync(descriptor, bytes, done));
}

/** A reader that has gone wants no more, so that is no failure. */
export function endOnOutputFailure(error: unknown): never {
  if (["EPIPE", "ECONNRESET"].includes((error as NodeJS.ErrnoException).code ?? "")) process.exit();
  writeError(`cordon: ${systemFailure("write the output", error).message}\n`);
  process.exit(Status.WrongCall);
}

let unwritten = "";
let isFlushDue = false;
let isBuffered = true;

/** The text goes out at the next turn of the event loop at the latest, which a run gives every few milliseconds. */
export function writeOutput(text: string): void {
  unwritten += text;
  if (!isBuffered || unwritten.length >= CHUNK) flushOutput();
  else if (!isFlushDue) {
    isFlushDue = true;
    setImmediate(() => {
      isFlushDue = false;
      flushOutput();
    });
  }
}

export function flushOutput(): void {
  const text = unwritten;
  unwritten = "";
  try {
    writeAll(Descriptor.Output, text);
  } catch (error) {
    endOnOutputFailure(error);
  }
}

/** For when something else writes to the same stream. */
export function stopBuffering(): void {
  isBuffered = false;
  flushOutput();
}

export function writeError(text: string): void {
  flushOutput();
  try {
    writeAll(Descriptor.Error, text);
  } catch {
    // There is nowhere left to say so.
  }
}

/** https://no-color.org */
export const wantsColors = (stream: "stdout" | "stderr"): boolean =>
  !process.env.NO_COLOR && process.env.TERM !== "dumb" && process[stream].isTTY === true;

let unread: Buffer = Buffer.alloc(0);
let borrowInput = (read: () => number): number => read();

/** For a line editor, which must hand the terminal over while a script reads. */
export function borrowInputWith(borrow: typeof borrowInput): void {
  borrowInput = borrow;
}

/** Empty at the end of the input. */
function readChunk(): Buffer {
  flushOutput();
  const chunk = Buffer.allocUnsafe(CHUNK);
  try {
    const length = borrowInput(() => untilReady(() => readSync(Descriptor.Input, chunk)));
    return chunk.subarray(0, length);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EOF") return chunk.subarray(0, 0);
    throw systemFailure("read standard input", error);
  }
}

/** With its line end. Empty at the end of the input. */
export function readInputLine(): Buffer {
  const parts: Buffer[] = [];
  do {
    if (unread.length === 0) unread = readChunk();
    if (unread.length === 0) break;
    const end = unread.indexOf(LINE_FEED) + 1 || unread.length;
    parts.push(unread.subarray(0, end));
    unread = unread.subarray(end);
  } while (parts.at(-1)?.at(-1) !== LINE_FEED);
  return Buffer.concat(parts);
}

export function readRestOfInput(): Buffer {
  const parts = [unread];
  for (unread = readChunk(); unread.length > 0; unread = readChunk()) parts.push(unread);
  return Buffer.concat(parts);
}
