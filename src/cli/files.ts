/** Reading text as people save it, and writing a file whole or not at all. */

import { isUtf8 } from "node:buffer";
import { readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { MAX_STRING } from "../tooling/index.ts";
import { CommandError, systemFailure } from "./status.ts";

export function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw systemFailure(`read ${path}`, error);
  }
}

/** UTF-8, or UTF-16 with a byte order mark. `name` is for messages. */
export function decodeText(bytes: Buffer, name: string): string {
  const unreadable = (reason: string): CommandError =>
    new CommandError(`cannot read ${name}: ${reason}. Save it as UTF-8`);
  if (bytes.length > MAX_STRING) throw new CommandError(`cannot read ${name}: it has over ${MAX_STRING} bytes`);
  const start = bytes.toString("hex", 0, 4);
  if (start === "fffe0000" || start === "0000feff") throw unreadable("it is UTF-32");
  if (start.startsWith("fffe") || start.startsWith("feff")) {
    if (bytes.length % 2 !== 0) throw unreadable("it starts as UTF-16, but ends in the middle of a character");
    return (start.startsWith("feff") ? Buffer.from(bytes).swap16() : bytes).toString("utf16le", 2);
  }
  if (bytes[0] === 0 || bytes[1] === 0) throw unreadable("it is binary, or UTF-16 without a byte order mark");
  if (!isUtf8(bytes)) throw unreadable(`line ${firstBadLine(bytes)} is not UTF-8`);
  return bytes.toString("utf8", start.startsWith("efbbbf") ? 3 : 0);
}

function firstBadLine(bytes: Buffer): number {
  const lines = bytes.toString("latin1").split(/\r\n?|\n/);
  return lines.findIndex((line) => !isUtf8(Buffer.from(line, "latin1"))) + 1;
}

export const decodeSource = (bytes: Buffer, name: string): string => decodeText(bytes, name).replace(/\r\n?/g, "\n");

export const readText = (path: string): string => decodeText(readBytes(path), path);

export const readSource = (path: string): string => decodeSource(readBytes(path), path);

export function writeFile(path: string, content: string | Uint8Array): void {
  try {
    writeFileSync(path, content);
  } catch (error) {
    throw systemFailure(`write ${path}`, error);
  }
}

/** The path without links, or undefined if there is no plain file. */
export function realFile(path: string): string | undefined {
  try {
    return statSync(path).isFile() ? realpathSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** If it fails, the old content stays. */
export function replaceFile(path: string, content: string | Uint8Array): void {
  const target = realFile(path);
  // There is no old content, or the path is that of a device or a pipe, which must not be replaced.
  if (target === undefined) {
    writeFile(path, content);
    return;
  }
  const draft = `${target}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, content, { mode: statSync(target).mode });
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw systemFailure(`write ${path}`, error);
  }
}
