/** What `stat` and `readdir` tell of a file. */

import { S_IFBLK, S_IFCHR, S_IFDIR, S_IFIFO, S_IFLNK, S_IFMT, S_IFREG, S_IFSOCK } from "./constants.module.ts";
import type { Inode } from "./tree.module.ts";

const TYPE = Symbol("type");
const BLOCK = 4096;
const TIMES = ["atime", "mtime", "ctime", "birthtime"] as const;

abstract class Typed {
  abstract readonly [TYPE]: number;

  isFile(): boolean {
    return this[TYPE] === S_IFREG;
  }

  isDirectory(): boolean {
    return this[TYPE] === S_IFDIR;
  }

  isSymbolicLink(): boolean {
    return this[TYPE] === S_IFLNK;
  }

  isCharacterDevice(): boolean {
    return this[TYPE] === S_IFCHR;
  }

  isBlockDevice(): boolean {
    return this[TYPE] === S_IFBLK;
  }

  isFIFO(): boolean {
    return this[TYPE] === S_IFIFO;
  }

  isSocket(): boolean {
    return this[TYPE] === S_IFSOCK;
  }
}

export class Stats extends Typed {
  declare mode: number | bigint;

  constructor(inode: Inode, isBig: boolean) {
    super();
    const { nlink, uid, gid, ino, size, atimeMs, mtimeMs, ctimeMs, birthtimeMs } = inode;
    const blocks = 8 * Math.ceil(size / BLOCK);
    const first = {
      dev: 1,
      mode: inode.type | inode.mode,
      nlink,
      uid,
      gid,
      rdev: 0,
      blksize: BLOCK,
      ino,
      size,
      blocks,
    };
    const fields: Record<string, number | bigint | Date> = { ...first, atimeMs, mtimeMs, ctimeMs, birthtimeMs };
    if (isBig) {
      for (const name in fields) fields[name] = BigInt(Math.floor(fields[name] as number));
      for (const name of TIMES) fields[`${name}Ns`] = (fields[`${name}Ms`] as bigint) * 1_000_000n;
    }
    for (const name of TIMES) fields[name] = new Date(Math.round(inode[`${name}Ms`]));
    Object.assign(this, fields);
  }

  get [TYPE](): number {
    return Number(this.mode) & S_IFMT;
  }
}

export class Dirent extends Typed {
  readonly path: string;
  readonly [TYPE]: number;

  constructor(
    readonly name: string,
    readonly parentPath: string,
    inode: Inode,
  ) {
    super();
    this.path = parentPath;
    this[TYPE] = inode.type;
  }
}
