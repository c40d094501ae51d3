/** The functions of `fs` that open files, and read and write what is in them. */

import { inEncoding, toBytes } from "../buffer.module.ts";
import { bytesOf } from "../encodings.module.ts";
import { checkInteger, invalidType, invalidValue, outOfRange } from "../errors.module.ts";
import type { Any, Options } from "../types.ts";
import { callOn, locate, maskedMode, toOptions } from "./arguments.module.ts";
import { O_APPEND, O_CREAT, O_DIRECTORY, O_EXCL, O_NOFOLLOW, O_RDWR, O_TRUNC, O_WRONLY } from "./constants.module.ts";
import {
  Directory,
  existing,
  type Inode,
  Link,
  RegularFile,
  standardError,
  standardInput,
  standardOutput,
  systemError,
} from "./tree.module.ts";

interface OpenFile {
  readonly inode: Inode;
  readonly flags: number;
  position: number;
}

const openFiles = new Map<number, OpenFile>([
  [0, { inode: standardInput, flags: 0, position: 0 }],
  [1, { inode: standardOutput, flags: O_WRONLY, position: 0 }],
  [2, { inode: standardError, flags: O_WRONLY, position: 0 }],
]);
let lastDescriptor = 2;

function toFlags(given: unknown): number {
  if (typeof given === "number") return given;
  const [, letters, plus] = /^(r|rs|sr|w|wx|xw|a|ax|xa|as|sa)(\+?)$/.exec(`${given}`) ?? [];
  if (letters === undefined) throw invalidValue("flags", given);
  const creation = letters.includes("w") ? O_CREAT | O_TRUNC : letters.includes("a") ? O_CREAT | O_APPEND : 0;
  return creation | (letters.includes("x") ? O_EXCL : 0) | (plus ? O_RDWR : creation && O_WRONLY);
}

function open(path: unknown, givenFlags: unknown, mode: unknown): OpenFile {
  const call = callOn("open", path);
  const flags = toFlags(givenFlags);
  const newMode = maskedMode(mode, 0o666);
  const place = locate(call.path, !(flags & (O_NOFOLLOW | O_EXCL)), call);
  if (flags & O_CREAT) {
    if (place.wantsDirectory) throw systemError("EISDIR", call);
    if (place.inode === undefined)
      return { inode: place.parent.add(place.name, new RegularFile(newMode)), flags, position: 0 };
    if (flags & O_EXCL) throw systemError("EEXIST", call);
  }
  const inode = existing(place, call);
  if (inode instanceof Link) throw systemError("ELOOP", call);
  if (inode instanceof RegularFile) {
    if (flags & O_DIRECTORY) throw systemError("ENOTDIR", call);
    if (flags & O_TRUNC) inode.resize(0);
  } else if (flags & (O_WRONLY | O_RDWR | O_CREAT)) throw systemError("EISDIR", call);
  return { inode, flags, position: 0 };
}

export function openFileOf(fd: unknown, syscall: string): OpenFile {
  checkInteger("fd", fd, 0, 2 ** 31 - 1);
  const file = openFiles.get(fd);
  if (file === undefined) throw systemError("EBADF", { syscall });
  return file;
}

/** A position of -1 or none means the file's own, which then moves on. */
function toPosition(given: unknown): number | undefined {
  const position = typeof given === "bigint" ? Number(given) : (given ?? -1);
  checkInteger("position", position, -1);
  return position < 0 ? undefined : position;
}

/** Not a copy. */
function read(file: OpenFile, length: number, position?: number): Uint8Array {
  if (file.flags & O_WRONLY) throw systemError("EBADF", { syscall: "read" });
  if (file.inode instanceof Directory) throw systemError("EISDIR", { syscall: "read" });
  const start = position ?? file.position;
  const bytes = (file.inode as RegularFile).content.subarray(start, start + length);
  if (position === undefined) file.position += bytes.length;
  return bytes;
}

function write(file: OpenFile, bytes: Uint8Array, position?: number): number {
  if (!(file.flags & (O_WRONLY | O_RDWR))) throw systemError("EBADF", { syscall: "write" });
  const start = file.flags & O_APPEND ? file.inode.size : (position ?? file.position);
  (file.inode as RegularFile).write(bytes, start);
  if (position === undefined) file.position = start + bytes.length;
  return bytes.length;
}

/** The part of a buffer that follows it in the arguments, one by one or as options, and the position in the file. */
function partOf(buffer: unknown, rest: Any[]): [Uint8Array, number | undefined] {
  if (!ArrayBuffer.isView(buffer))
    throw invalidType("buffer", "an instance of Buffer, TypedArray, or DataView", buffer);
  const given: Options =
    typeof rest[0] === "object" && rest[0] !== null ? rest[0] : { offset: rest[0], length: rest[1], position: rest[2] };
  const offset = given.offset ?? 0;
  checkInteger("offset", offset, 0, buffer.byteLength);
  const room = buffer.byteLength - offset;
  const length = given.length ?? room;
  if (length < 0 || length > room) throw outOfRange("length", length < 0 ? ">= 0" : `<= ${room}`, length);
  return [bytesOf(buffer, offset, offset + length), toPosition(given.position)];
}

function resize({ inode, flags }: OpenFile, length: unknown): void {
  checkInteger("len", length);
  if (!(flags & (O_WRONLY | O_RDWR))) throw systemError("EINVAL", { syscall: "ftruncate" });
  (inode as RegularFile).resize(Math.max(length, 0));
}

function eachInTurn(transfer: typeof readSync, fd: number, buffers: Uint8Array[], position?: number | null): number {
  if (!Array.isArray(buffers)) throw invalidType("buffers", "an ArrayBufferView[]", buffers);
  let total = 0;
  for (const buffer of buffers) {
    total += transfer(fd, buffer, { position: typeof position === "number" ? position + total : null });
  }
  return total;
}

function readSync(fd: number, buffer: unknown, ...rest: Any[]): number {
  const [target, position] = partOf(buffer, rest);
  const bytes = read(openFileOf(fd, "read"), target.length, position);
  target.set(bytes);
  return bytes.length;
}

function writeSync(fd: number, data: unknown, ...rest: Any[]): number {
  const [bytes, position] = ArrayBuffer.isView(data)
    ? partOf(data, rest)
    : [toBytes("buffer", data, rest[1]), typeof rest[0] === "number" ? toPosition(rest[0]) : undefined];
  return write(openFileOf(fd, "write"), bytes, position);
}

function writeWhole(target: unknown, data: unknown, given: unknown, usualFlag: string): void {
  const { encoding, flag, mode } = toOptions(given);
  const bytes = toBytes("data", data, encoding);
  write(typeof target === "number" ? openFileOf(target, "write") : open(target, flag || usualFlag, mode), bytes);
}

export const contentFunctions = {
  openSync(path: unknown, flags?: unknown, mode?: unknown): number {
    const file = open(path, flags ?? "r", mode);
    openFiles.set(++lastDescriptor, file);
    return lastDescriptor;
  },
  closeSync(fd: number): void {
    openFileOf(fd, "close");
    openFiles.delete(fd);
  },
  readSync,
  writeSync,
  readvSync: (fd: number, buffers: Uint8Array[], position?: number) => eachInTurn(readSync, fd, buffers, position),
  writevSync: (fd: number, buffers: Uint8Array[], position?: number) => eachInTurn(writeSync, fd, buffers, position),
  readFileSync(source: unknown, options?: unknown): Any {
    const { encoding, flag } = toOptions(options);
    const file = typeof source === "number" ? openFileOf(source, "read") : open(source, flag || "r", undefined);
    const bytes = read(file, Infinity);
    return inEncoding(encoding && encoding !== "buffer" ? bytes : bytes.slice(), encoding);
  },
  writeFileSync: (target: unknown, data: unknown, options?: unknown): void => writeWhole(target, data, options, "w"),
  appendFileSync: (target: unknown, data: unknown, options?: unknown): void => writeWhole(target, data, options, "a"),
  truncateSync: (path: unknown, length = 0): void => resize(open(path, "r+", undefined), length),
  ftruncateSync: (fd: number, length = 0): void => resize(openFileOf(fd, "ftruncate"), length),
  // There is no disk behind the tree, so these only check the descriptor.
  fsyncSync: (fd: number): void => void openFileOf(fd, "fsync"),
  fdatasyncSync: (fd: number): void => void openFileOf(fd, "fdatasync"),
};
