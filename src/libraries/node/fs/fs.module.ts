/** https://nodejs.org/api/fs.html: the synchronous functions, and a callback form of each. */

import { load } from "../../services.ts";
import { Buffer } from "../buffer.module.ts";
import { checkFunction, withLazy, withMissing } from "../errors.module.ts";
import { later, withCallback } from "../later.module.ts";
import type { Any, Callback, Options } from "../types.ts";
import * as constants from "./constants.module.ts";
import { Dirent, Stats } from "./stats.module.ts";
import { Dir, syncFunctions } from "./sync.module.ts";

const CUSTOM = Symbol.for("nodejs.util.promisify.custom");

const streams = () => load<typeof import("./streams.module.ts").default>("node/fs/streams");
const promises = () => load<Any>("node/fs/promises");

const fs: Options = { ...syncFunctions };

for (const [name, work] of Object.entries(syncFunctions))
  fs[name.slice(0, -"Sync".length)] = withCallback(work, undefined, "cb");

/** Its callback gets the count and the buffer, which `util.promisify` then gives by these names. */
function transferring(work: Callback, countName: string, dataName: string): Callback {
  const withData = withCallback(work, (count, [, data]) => [count, data], "cb");
  const promised = (...args: unknown[]) =>
    new Promise((resolve, reject) => {
      withData(...args, (error: unknown, count: number, data: unknown) =>
        error ? reject(error) : resolve({ [countName]: count, [dataName]: data }),
      );
    });
  return Object.assign(withData, { [CUSTOM]: promised });
}

const { read: readInto, close } = { ...fs, read: transferring(fs.readSync, "bytesRead", "buffer") } as Options;

function read(fd: number, ...rest: Any[]): void {
  if (rest.length > 2 || ArrayBuffer.isView(rest[0])) readInto(fd, ...rest);
  else readInto(fd, rest[0]?.buffer ?? Buffer.alloc(16384), rest.length > 1 ? rest[0] : {}, rest.at(-1));
}

function exists(path: unknown, callback: Callback): void {
  checkFunction("cb", callback);
  later(callback, syncFunctions.existsSync(path));
}

Object.assign(fs, {
  read: Object.assign(read, { [CUSTOM]: readInto[CUSTOM] }),
  readv: transferring(fs.readvSync, "bytesRead", "buffers"),
  write: transferring(fs.writeSync, "bytesWritten", "buffer"),
  writev: transferring(fs.writevSync, "bytesWritten", "buffer"),
  exists: Object.assign(exists, { [CUSTOM]: (path: unknown) => new Promise((resolve) => exists(path, resolve)) }),
  close(fd: number, callback?: Callback): void {
    if (callback === undefined) syncFunctions.closeSync(fd);
    else close(fd, callback);
  },
  cp(...args: Any[]): void {
    const callback = args.pop();
    checkFunction("cb", callback);
    const report = (error: unknown = null): void => later(callback, error);
    promises()
      .cp(...args)
      .then(report, report);
  },
  createReadStream: (path: unknown, options?: unknown) => new (streams().ReadStream)(path, options),
  createWriteStream: (path: unknown, options?: unknown) => new (streams().WriteStream)(path, options),
  openAsBlob: async (path: unknown, options?: Options) => new Blob([syncFunctions.readFileSync(path)], options),
  Dir,
  Dirent,
  Stats,
  F_OK: constants.F_OK,
  R_OK: constants.R_OK,
  W_OK: constants.W_OK,
  X_OK: constants.X_OK,
  constants: Object.freeze(Object.assign(Object.create(null), constants)),
});
fs.realpath.native = fs.realpath;

withLazy(fs, { promises, ReadStream: () => streams().ReadStream, WriteStream: () => streams().WriteStream });

export default withMissing(
  "fs",
  fs,
  "FileReadStream FileWriteStream watch watchFile unwatchFile statfs statfsSync mkdtempDisposableSync? Utf8Stream?",
);
