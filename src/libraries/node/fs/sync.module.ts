/** https://nodejs.org/api/fs.html#synchronous-api. The other forms are made from these. */

import { load } from "../../services.ts";
import { inEncoding } from "../buffer.module.ts";
import { utf8 } from "../encodings.module.ts";
import { checkInteger, codedError, invalidType, showCode } from "../errors.module.ts";
import { withPromise } from "../later.module.ts";
import path from "../path.module.ts";
import type { Any, Callback, Options } from "../types.ts";
import { callOn, inodeAt, inodeIfAny, locate, maskedMode, toOptions, toPath } from "./arguments.module.ts";
import { COPYFILE_EXCL, X_OK } from "./constants.module.ts";
import { contentFunctions, openFileOf } from "./descriptors.module.ts";
import { Dirent, Stats } from "./stats.module.ts";
import { SYSTEM_ERRORS, type SystemCode } from "./system-errors.ts";
import { type Call, Directory, existing, type Inode, Link, RegularFile, systemError, toMode } from "./tree.module.ts";

const NAME_CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

const isSpecial = (name: string): boolean => name === "" || name === "." || name === "..";

const nameIn = (name: string, { encoding }: Options): Any =>
  encoding ? inEncoding(utf8.encode(name), encoding) : name;

/** A refusal of Node's own, not of the system. */
function refusal(code: string, words: string, cause: SystemCode, message: string, { syscall, path }: Call): Error {
  const errno = SYSTEM_ERRORS[cause][0];
  const error = new Error(`${words}: ${syscall} returned ${cause} (${message}) ${path}`);
  Object.defineProperty(error, "name", { value: "SystemError", writable: true, configurable: true });
  const info = { code: cause, message, path, syscall, errno };
  return Object.assign(showCode(error, code), { code, info, errno, syscall, path });
}

function create<T extends Inode>(at: string, inode: T, call: Call): T {
  const { parent, name, inode: taken, wantsDirectory } = locate(at, false, call);
  if (taken !== undefined) throw systemError("EEXIST", call);
  if (wantsDirectory && !(inode instanceof Directory)) throw systemError("ENOENT", call);
  return parent.add(name, inode);
}

function directoryAt(syscall: string, at: unknown): Directory {
  const inode = inodeAt(syscall, at);
  if (!(inode instanceof Directory)) throw systemError("ENOTDIR", callOn(syscall, at));
  return inode;
}

/** Each entry with the path of its directory from the first. Links are not followed. */
function* entriesOf(first: Directory, isWanted: (within: string, name: string, inode: Inode) => boolean) {
  const directories: [string, Directory][] = [["", first]];
  for (const [within, directory] of directories) {
    for (const [name, inode] of directory.list()) {
      yield { within, name, inode };
      if (inode instanceof Directory && isWanted(within, name, inode))
        directories.push([path.join(within, name), inode]);
    }
  }
}

function readdirSync(at: unknown, given?: unknown, syscall = "scandir"): Any[] {
  const options = toOptions(given);
  const entries = entriesOf(directoryAt(syscall, at), () => options.recursive);
  return Array.from(entries, ({ within, name, inode }) =>
    options.withFileTypes
      ? new Dirent(nameIn(name, options), within ? path.join(toPath(at), within) : toPath(at), inode)
      : nameIn(within ? `${within}/${name}` : name, options),
  );
}

export class Dir {
  #entries: Dirent[] | undefined;

  constructor(
    readonly path: string,
    entries: Dirent[],
  ) {
    this.#entries = entries.reverse();
  }

  #open(): Dirent[] {
    if (this.#entries === undefined) throw codedError(Error, "ERR_DIR_CLOSED", "Directory handle was closed");
    return this.#entries;
  }

  #later(work: () => unknown, callback?: Callback): Promise<Any> | undefined {
    const promise = withPromise(work)();
    if (callback === undefined) return promise;
    promise.then((result) => callback(null, result), callback);
  }

  readSync(): Dirent | null {
    return this.#open().pop() ?? null;
  }

  closeSync(): void {
    this.#open();
    this.#entries = undefined;
  }

  read(callback?: Callback) {
    return this.#later(() => this.readSync(), callback);
  }

  close(callback?: Callback) {
    return this.#later(() => this.closeSync(), callback);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Dirent> {
    try {
      for (let entry = await this.read(); entry !== null; entry = await this.read()) yield entry;
    } finally {
      await this.close();
    }
  }
}

function globSync(patterns: string | string[], { cwd = ".", exclude = [], withFileTypes }: Options = {}): Any[] {
  const { globMatcher } = load<typeof import("../glob.module.ts")>("node/glob");
  const base = path.resolve(toPath(cwd));
  const entryFor = (found: string, inode: Inode): Any =>
    withFileTypes ? new Dirent(path.basename(found), path.dirname(path.resolve(base, found)), inode) : found;
  const excluded = typeof exclude === "function" ? [] : exclude.map(globMatcher);
  const isExcluded = (found: string, inode: Inode): boolean =>
    typeof exclude === "function"
      ? exclude(entryFor(found, inode))
      : excluded.some((matches: Callback) => matches(found));
  const results = new Map<string, Inode>();
  for (const pattern of [patterns].flat()) {
    // The search starts below the last name that has no wildcard.
    const start = /^(?:[^*?[{(]*\/)?/.exec(pattern)?.[0] ?? "";
    const first = inodeIfAny(path.resolve(base, start));
    if (!(first instanceof Directory)) continue;
    const matches = globMatcher(path.normalize(pattern));
    if (pattern.endsWith("**") && matches(path.normalize(start))) results.set(path.join(start, "."), first);
    const isEntered = (within: string, name: string, inode: Inode) =>
      !isExcluded(path.join(start, within, name), inode);
    for (const { within, name, inode } of entriesOf(first, isEntered)) {
      const found = path.join(start, within, name);
      const isMatch = matches(found) || (inode instanceof Directory && matches(`${found}/`));
      if (isMatch && !isExcluded(found, inode)) results.set(found, inode);
    }
  }
  return Array.from(results, ([found, inode]) => entryFor(found, inode));
}

/** With `recursive`, gives the first directory that it made. */
function mkdirSync(at: unknown, given?: Any): string | undefined {
  const options: Options = typeof given === "object" ? (given ?? {}) : { mode: given };
  const call = callOn("mkdir", at);
  const make = (target: string): Directory => create(target, new Directory(maskedMode(options.mode, 0o777)), call);
  if (!options.recursive || call.path === "") return void make(call.path);
  let first: string | undefined;
  for (const { 0: name, index } of call.path.matchAll(/[^/]+/g)) {
    const prefix = call.path.slice(0, index + name.length);
    const { inode } = locate(prefix, true, call);
    if (inode === undefined) {
      if (inodeIfAny(prefix, false) !== undefined) throw systemError("ENOENT", call);
      make(prefix);
      first ??= prefix;
    }
  }
  if (!(inodeIfAny(call.path) instanceof Directory)) throw systemError("EEXIST", call);
  return first;
}

function mkdtempSync(prefix: unknown, options?: unknown): Any {
  const pick = (): string => NAME_CHARACTERS[Math.floor(Math.random() * NAME_CHARACTERS.length)];
  const start = toPath(prefix, "prefix");
  let at: string;
  do at = start + Array.from({ length: 6 }, pick).join("");
  while (inodeIfAny(at, false) !== undefined);
  create(at, new Directory(0o700), { syscall: "mkdtemp", path: `${start}XXXXXX` });
  return nameIn(at, toOptions(options));
}

function unlinkSync(at: unknown): void {
  const call = callOn("unlink", at);
  const place = locate(call.path, false, call);
  if (existing(place, call) instanceof Directory) throw systemError("EISDIR", call);
  place.parent.remove(place.name);
}

function rmdirSync(at: unknown, { recursive }: Options = {}): void {
  const call = callOn("rmdir", at);
  const place = locate(call.path, false, call);
  const inode = existing(place, call);
  if (!(inode instanceof Directory)) throw systemError("ENOTDIR", call);
  if (isSpecial(place.name))
    throw systemError(place.name === "" ? "EBUSY" : place.name === "." ? "EINVAL" : "ENOTEMPTY", call);
  if (inode.entries.size > 0 && !recursive) throw systemError("ENOTEMPTY", call);
  place.parent.remove(place.name);
}

function statAt(syscall: "stat" | "lstat", at: unknown, { bigint, throwIfNoEntry }: Options = {}): Stats | undefined {
  try {
    return new Stats(inodeAt(syscall, at, syscall === "stat"), bigint);
  } catch (error) {
    if (throwIfNoEntry !== false || !["ENOENT", "ENOTDIR"].includes((error as Any).code)) throw error;
  }
}

function rmSync(at: unknown, { recursive, force }: Options = {}): void {
  const stats = statAt("lstat", at, { throwIfNoEntry: !force });
  if (stats === undefined) return;
  if (!stats.isDirectory()) unlinkSync(at);
  else if (recursive) rmdirSync(at, { recursive });
  else throw refusal("ERR_FS_EISDIR", "Path is a directory", "EISDIR", "is a directory", callOn("rm", at));
}

function renameSync(oldPath: unknown, newPath: unknown): void {
  const call = { syscall: "rename", path: toPath(oldPath, "oldPath"), dest: toPath(newPath, "newPath") };
  const [from, to] = [locate(call.path, false, call), locate(call.dest, false, call)];
  if (isSpecial(from.name) || isSpecial(to.name)) throw systemError("EBUSY", call);
  const inode = existing(from, call);
  const isDirectory = inode instanceof Directory;
  if (!isDirectory && to.wantsDirectory) throw systemError("ENOTDIR", call);
  if (to.parent.isWithin(inode)) throw systemError("EINVAL", call);
  if (to.inode === inode) return;
  if (to.inode instanceof Directory) {
    if (!isDirectory && !from.parent.isWithin(to.inode)) throw systemError("EISDIR", call);
    if (to.inode.entries.size > 0) throw systemError("ENOTEMPTY", call);
  } else if (to.inode !== undefined && isDirectory) throw systemError("ENOTDIR", call);
  from.parent.remove(from.name);
  to.parent.add(to.name, inode);
}

function copyFileSync(source: unknown, target: unknown, mode = 0): void {
  const call = { syscall: "copyfile", path: toPath(source, "src"), dest: toPath(target, "dest") };
  const original = existing(locate(call.path, true, call), call);
  const { parent, name, inode, wantsDirectory } = locate(call.dest, !(mode & COPYFILE_EXCL), call);
  if (inode !== undefined && mode & COPYFILE_EXCL) throw systemError("EEXIST", call);
  if (!(original instanceof RegularFile) || inode instanceof Directory || wantsDirectory)
    throw systemError("EISDIR", call);
  if (inode === original) return;
  const copy = (inode as RegularFile | undefined) ?? parent.add(name, new RegularFile(original.mode));
  copy.resize(0);
  copy.write(original.content, 0);
  copy.mode = original.mode;
}

function symlinkSync(target: unknown, at: unknown): void {
  const call = { syscall: "symlink", path: toPath(target, "target"), dest: toPath(at) };
  if (call.path === "") throw systemError("ENOENT", call);
  create(call.dest, new Link(call.path), call);
}

function checkCopy(from: string, to: string, original: Inode, present: Inode | undefined, options: Options): void {
  const refuse = (code: string, words: string, cause: SystemCode, message: string, at = to): never => {
    throw refusal(code, words, cause, message, { syscall: "cp", path: at });
  };
  const invalid = (message: string) => refuse("ERR_FS_CP_EINVAL", "Invalid src or dest", "EINVAL", message);
  if (present === original) invalid("src and dest cannot be the same");
  if (original instanceof Directory) {
    if (present !== undefined && !(present instanceof Directory)) {
      const message = `cannot overwrite directory ${from} with non-directory ${to}`;
      refuse("ERR_FS_CP_DIR_TO_NON_DIR", "Cannot overwrite directory with non-directory", "EISDIR", message);
    }
    if (path.resolve(to).startsWith(path.join(path.resolve(from), "/")))
      invalid(`cannot copy ${from} to a subdirectory of self ${to}`);
    if (!options.recursive)
      refuse("ERR_FS_EISDIR", "Path is a directory", "EISDIR", `${from} is a directory (not copied)`, from);
  } else if (present instanceof Directory) {
    const message = `cannot overwrite non-directory ${from} with directory ${to}`;
    refuse("ERR_FS_CP_NON_DIR_TO_DIR", "Cannot overwrite non-directory with directory", "ENOTDIR", message);
  } else if (present !== undefined && options.force === false && options.errorOnExist) {
    refuse("ERR_FS_CP_EEXIST", "Target already exists", "EEXIST", `${to} already exists`);
  }
}

/** Asks whether to copy each pair of paths, so that the forms that may wait for the answer can share it. */
export function* copyTree(
  source: unknown,
  target: unknown,
  options: Options,
): Generator<[string, string], void, unknown> {
  const pairs: [string, string][] = [[toPath(source, "src"), toPath(target, "dest")]];
  const follows = Boolean(options.dereference);
  for (const [from, to] of pairs) {
    if (!(yield [from, to])) continue;
    const original = inodeAt(follows ? "stat" : "lstat", from, follows);
    const present = inodeIfAny(to, follows);
    checkCopy(from, to, original, present, options);
    mkdirSync(path.dirname(to), { recursive: true });
    if (original instanceof Directory) {
      if (present === undefined) mkdirSync(to, original.mode);
      for (const [name] of original.list()) pairs.push([path.join(from, name), path.join(to, name)]);
    } else if (present === undefined || options.force !== false) {
      if (present !== undefined) unlinkSync(to);
      if (!(original instanceof Link)) copyFileSync(from, to);
      else symlinkSync(options.verbatimSymlinks ? original.target : path.resolve(from, "..", original.target), to);
      if (options.preserveTimestamps)
        setTimes(inodeAt("utime", to, false), original.atimeMs / 1000, original.mtimeMs / 1000);
    }
  }
}

function realpathSync(at: unknown, options?: unknown): Any {
  const call = { syscall: "lstat", path: path.resolve(toPath(at)) };
  const place = locate(call.path, true, call);
  const inode = existing(place, call);
  return nameIn(inode instanceof Directory ? inode.pathTo("") : place.parent.pathTo(place.name), toOptions(options));
}
realpathSync.native = realpathSync;

function toMilliseconds(name: string, time: Any): number {
  if (time instanceof Date) return time.getTime();
  if (Number.isFinite(typeof time === "string" ? +time : time)) return time < 0 ? Date.now() : 1000 * time;
  throw invalidType(name, "an instance of Date or an Time in seconds", time);
}

function change(inode: Inode, fields: Partial<Inode>): void {
  Object.assign(inode, fields, { ctimeMs: Date.now() });
}

const setTimes = (inode: Inode, atime: unknown, mtime: unknown): void =>
  change(inode, { atimeMs: toMilliseconds("atime", atime), mtimeMs: toMilliseconds("mtime", mtime) });

function setOwner(inode: Inode, uid: number, gid: number): void {
  checkInteger("uid", uid, -1, 2 ** 32 - 1);
  checkInteger("gid", gid, -1, 2 ** 32 - 1);
  change(inode, { uid: uid < 0 ? inode.uid : uid, gid: gid < 0 ? inode.gid : gid });
}

export const syncFunctions = {
  ...contentFunctions,
  existsSync: (at: unknown): boolean => inodeIfAny(at) !== undefined,
  accessSync(at: unknown, mode = 0): void {
    const inode = inodeAt("access", at);
    if (mode & X_OK && inode instanceof RegularFile && !(inode.mode & 0o111))
      throw systemError("EACCES", callOn("access", at));
  },
  statSync: (at: unknown, options?: Options) => statAt("stat", at, options),
  lstatSync: (at: unknown, options?: Options) => statAt("lstat", at, options),
  fstatSync: (fd: number, options?: Options) => new Stats(openFileOf(fd, "fstat").inode, options?.bigint),
  readdirSync: (at: unknown, options?: unknown) => readdirSync(at, options),
  opendirSync: (at: unknown, options?: unknown) =>
    new Dir(toPath(at), readdirSync(at, { ...toOptions(options), withFileTypes: true }, "opendir")),
  globSync,
  mkdirSync,
  mkdtempSync,
  unlinkSync,
  rmdirSync,
  rmSync,
  renameSync,
  copyFileSync,
  cpSync(source: unknown, target: unknown, options: Options = {}): void {
    const copying = copyTree(source, target, options);
    for (let step = copying.next(); !step.done; ) step = copying.next(!options.filter || options.filter(...step.value));
  },
  symlinkSync,
  linkSync(source: unknown, target: unknown): void {
    const call = { syscall: "link", path: toPath(source, "existingPath"), dest: toPath(target, "newPath") };
    const inode = existing(locate(call.path, false, call), call);
    if (inode instanceof Directory) throw systemError(locate(call.dest, false, call).inode ? "EEXIST" : "EPERM", call);
    create(call.dest, inode, call);
  },
  readlinkSync(at: unknown, options?: unknown): Any {
    const inode = inodeAt("readlink", at, false);
    if (!(inode instanceof Link)) throw systemError("EINVAL", callOn("readlink", at));
    return nameIn(inode.target, toOptions(options));
  },
  realpathSync,
  chmodSync: (at: unknown, mode: unknown) => change(inodeAt("chmod", at), { mode: toMode(mode) }),
  fchmodSync: (fd: number, mode: unknown) => change(openFileOf(fd, "fchmod").inode, { mode: toMode(mode) }),
  chownSync: (at: unknown, uid: number, gid: number) => setOwner(inodeAt("chown", at), uid, gid),
  lchownSync: (at: unknown, uid: number, gid: number) => setOwner(inodeAt("lchown", at, false), uid, gid),
  fchownSync: (fd: number, uid: number, gid: number) => setOwner(openFileOf(fd, "fchown").inode, uid, gid),
  utimesSync: (at: unknown, atime: unknown, mtime: unknown) => setTimes(inodeAt("utime", at), atime, mtime),
  lutimesSync: (at: unknown, atime: unknown, mtime: unknown) => setTimes(inodeAt("lutime", at, false), atime, mtime),
  futimesSync: (fd: number, atime: unknown, mtime: unknown) => setTimes(openFileOf(fd, "futime").inode, atime, mtime),
};
