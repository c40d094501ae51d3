/**
 * The sandbox's files: a tree of inodes, and how a path finds one. It is ordinary guest data, so it counts as memory
 * and snapshots hold it. It starts from the host's `files` when this module loads.
 *
 * Paths are followed name by name as Linux does, with links, and fail with Linux's codes. The script is the superuser,
 * so modes are kept but forbid nothing.
 */

import { hostData } from "../../services.ts";
import { utf8 } from "../encodings.module.ts";
import { writeOutput } from "../engine.services.ts";
import { checkInteger, invalidValue } from "../errors.module.ts";
import { StringDecoder } from "../string-decoder.module.ts";
import type { Any } from "../types.ts";
import { S_IFCHR, S_IFDIR, S_IFLNK, S_IFREG } from "./constants.module.ts";
import { SYSTEM_ERRORS, type SystemCode } from "./system-errors.ts";

const MAX_LINKS_FOLLOWED = 40;
const LONGEST_NAME = 255;
const LONGEST_PATH = 4095;
const NOTHING = new Uint8Array(0);

/** What an error names: the system call, and its paths as the script wrote them. */
export interface Call {
  readonly syscall: string;
  readonly path?: string;
  readonly dest?: string;
}

export function systemError(code: SystemCode, call: Call): Error {
  const [number, words] = SYSTEM_ERRORS[code];
  const paths =
    (call.path === undefined ? "" : ` '${call.path}'`) + (call.dest === undefined ? "" : ` -> '${call.dest}'`);
  return Object.assign(new Error(`${code}: ${words}, ${call.syscall}${paths}`), { errno: -number, code }, call);
}

export function toMode(given: unknown): number {
  if (typeof given === "string" && !/^[0-7]+$/.test(given)) {
    throw invalidValue("mode", given, "must be a 32-bit unsigned integer or an octal string");
  }
  const mode = typeof given === "string" ? Number.parseInt(given, 8) : given;
  checkInteger("mode", mode, 0, 2 ** 32 - 1);
  return mode & 0o7777;
}

let lastNumber = 0;

export abstract class Inode {
  abstract readonly type: number;
  abstract readonly size: number;
  readonly ino = ++lastNumber;
  nlink = 0;
  uid = 0;
  gid = 0;
  birthtimeMs = Date.now();
  atimeMs = this.birthtimeMs;
  mtimeMs = this.birthtimeMs;
  ctimeMs = this.birthtimeMs;

  constructor(public mode: number) {}

  touch(): void {
    this.mtimeMs = this.ctimeMs = Date.now();
  }
}

export class RegularFile extends Inode {
  readonly type: number = S_IFREG;
  size = 0;
  /** What lies past `size` is zeros. */
  #room: Uint8Array = NOTHING;

  /** Not a copy. */
  get content(): Uint8Array {
    return this.#room.subarray(0, this.size);
  }

  /** Keeps the bytes themselves. */
  adopt(bytes: Uint8Array): this {
    this.#room = bytes;
    this.size = bytes.length;
    return this;
  }

  resize(size: number): void {
    if (size < this.size) this.#room = this.#room.slice(0, size);
    else if (size > this.#room.length) {
      const room = new Uint8Array(Math.max(size, Math.floor(1.5 * this.#room.length)));
      room.set(this.content);
      this.#room = room;
    }
    this.size = size;
    this.touch();
  }

  write(bytes: Uint8Array, position: number): void {
    if (bytes.length === 0) return;
    this.resize(Math.max(this.size, position + bytes.length));
    this.#room.set(bytes, position);
  }
}

/** What is written to it goes to the console, or with no level nowhere. */
export class Device extends RegularFile {
  override readonly type = S_IFCHR;
  #decoder = new (StringDecoder as Any)();

  constructor(private readonly level?: "log" | "error") {
    super(0o666);
  }

  override resize(): void {}

  override write(bytes: Uint8Array): void {
    if (this.level !== undefined) writeOutput(this.level, this.#decoder.write(bytes));
  }
}

export class Link extends Inode {
  readonly type = S_IFLNK;

  constructor(readonly target: string) {
    super(0o777);
  }

  get size(): number {
    return utf8.encode(this.target).length;
  }
}

export class Directory extends Inode {
  readonly type = S_IFDIR;
  readonly size = 4096;
  readonly entries = new Map<string, Inode>();
  parent: Directory = this;
  name = "";
  override nlink = 1;

  add<T extends Inode>(name: string, inode: T): T {
    this.remove(name);
    this.entries.set(name, inode);
    inode.nlink++;
    if (inode instanceof Directory) {
      inode.parent = this;
      inode.name = name;
      this.nlink++;
    }
    this.touch();
    return inode;
  }

  remove(name: string): void {
    const inode = this.entries.get(name);
    if (inode === undefined) return;
    this.entries.delete(name);
    inode.nlink--;
    if (inode instanceof Directory) this.nlink--;
    this.touch();
  }

  /** In the order of their names. */
  list(): [string, Inode][] {
    return [...this.entries.keys()].sort().map((name) => [name, this.entries.get(name) as Inode]);
  }

  pathTo(name: string): string {
    let path = name;
    for (let at: Directory = this; at !== root; at = at.parent) path = path === "" ? at.name : `${at.name}/${path}`;
    return `/${path}`;
  }

  isWithin(outer: Inode): boolean {
    let at: Directory = this;
    while (at !== outer && at !== root) at = at.parent;
    return at === outer;
  }
}

export const root = new Directory(0o755);
root.nlink++;

export const standardInput = new Device().adopt(toContent(hostData("node", "stdin")));
export const standardOutput = new Device("log");
export const standardError = new Device("error");

/** They are in no directory, so that the tree holds only what the host and the script have put there. */
const DEVICES = new Map([
  ["/dev/null", new Device()],
  ["/dev/stdin", standardInput],
  ["/dev/stdout", standardOutput],
  ["/dev/stderr", standardError],
]);

/** Where a path leads. Only its last name may be missing. */
export interface Place {
  readonly parent: Directory;
  /** It is "." or ".." if the path ends in that, and "" for the root. */
  readonly name: string;
  readonly inode: Inode | undefined;
  /** The path ends in a slash. */
  readonly wantsDirectory: boolean;
}

/** `path` starts from `directory`, an absolute path. A link at its end is followed only if `follows`. */
export function walk(path: string, directory: string, follows: boolean, call: Call): Place {
  if (path === "") throw systemError("ENOENT", call);
  if (path.length > LONGEST_PATH) throw systemError("ENAMETOOLONG", call);
  if (DEVICES.has(path))
    return { parent: new Directory(0), name: path.slice(1), inode: DEVICES.get(path), wantsDirectory: false };
  const namesOf = (text: string): string[] => text.split("/").filter(Boolean).reverse();
  const ahead = namesOf(path[0] === "/" ? path : `${directory}/${path}`);
  let wantsDirectory = path.endsWith("/");
  let parent = root;
  let name = "";
  let inode: Inode | undefined = root;
  for (let followed = 0; ahead.length > 0; ) {
    if (!(inode instanceof Directory)) throw systemError(inode === undefined ? "ENOENT" : "ENOTDIR", call);
    parent = inode;
    name = ahead.pop() as string;
    if (name.length > LONGEST_NAME) throw systemError("ENAMETOOLONG", call);
    inode = name === "." ? parent : name === ".." ? parent.parent : parent.entries.get(name);
    if (inode instanceof Link && (follows || ahead.length > 0)) {
      if (++followed > MAX_LINKS_FOLLOWED) throw systemError("ELOOP", call);
      wantsDirectory ||= ahead.length === 0 && inode.target.endsWith("/");
      ahead.push(...namesOf(inode.target));
      inode = inode.target[0] === "/" ? root : parent;
    }
  }
  return { parent, name, inode, wantsDirectory };
}

/** What is at a place, which must be there. */
export function existing({ inode, wantsDirectory }: Place, call: Call): Inode {
  if (inode === undefined) throw systemError("ENOENT", call);
  if (wantsDirectory && !(inode instanceof Directory)) throw systemError("ENOTDIR", call);
  return inode;
}

/** For `process.chdir`: the real path of a directory. */
export function directoryFor(path: string, directory: string): string {
  const call = { syscall: "chdir", path: directory, dest: path };
  const inode = existing(walk(path, directory, true, call), call);
  if (!(inode instanceof Directory)) throw systemError("ENOTDIR", call);
  return inode.pathTo("");
}

/** For `filesOf`: each file's path and bytes. */
export function listFiles(): [string, Uint8Array][] {
  const files: [string, Uint8Array][] = [];
  const directories: [string, Directory][] = [["", root]];
  for (const [path, directory] of directories) {
    for (const [name, inode] of directory.list()) {
      if (inode instanceof Directory) directories.push([`${path}/${name}`, inode]);
      else if (inode instanceof RegularFile) files.push([`${path}/${name}`, inode.content]);
    }
  }
  return files;
}

function toContent(given: unknown): Uint8Array {
  return typeof given === "string" ? utf8.encode(given) : (given as Uint8Array);
}

root.add("tmp", new Directory(0o1777));
// The host has made the paths absolute, and has checked that no file is another's directory.
for (const [path, content] of hostData("node", "files") as [string, unknown][]) {
  const names = path.split("/").slice(1);
  const last = names.pop() as string;
  let parent = root;
  for (const name of names) parent = (parent.entries.get(name) as Directory) ?? parent.add(name, new Directory(0o755));
  parent.add(last, new RegularFile(0o644).adopt(toContent(content)));
}
