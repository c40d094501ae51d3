/** https://nodejs.org/api/fs.html#promises-api */

import { load } from "../../services.ts";
import { Buffer } from "../buffer.module.ts";
import { EventEmitter } from "../emitter.module.ts";
import { withMissing } from "../errors.module.ts";
import { withPromise } from "../later.module.ts";
import type { Any, Callback, Options } from "../types.ts";
import { toOptions } from "./arguments.module.ts";
import * as constants from "./constants.module.ts";
import { copyTree, syncFunctions } from "./sync.module.ts";

const sync: Options = syncFunctions;
const streams = () => load<typeof import("./streams.module.ts").default>("node/fs/streams");

/** `data` may also be an iterable or a stream of pieces. */
async function writeAll(target: Any, data: Any, given: unknown, usualFlag: string): Promise<void> {
  const options: Options = { flag: usualFlag, ...toOptions(given) };
  const file = target instanceof FileHandle ? target[DESCRIPTOR]("write") : target;
  const isWhole =
    typeof data !== "object" || ArrayBuffer.isView(data) || !(data?.[Symbol.iterator] ?? data?.[Symbol.asyncIterator]);
  if (isWhole) return withPromise(sync.writeFileSync)(file, data, options);
  const fd = typeof file === "number" ? file : sync.openSync(file, options.flag, options.mode);
  try {
    for await (const piece of data) sync.writeFileSync(fd, piece, options);
  } finally {
    if (fd !== file) sync.closeSync(fd);
  }
}

const DESCRIPTOR = Symbol("descriptor");

class FileHandle extends EventEmitter {
  #fd: number;

  constructor(fd: number) {
    super();
    this.#fd = fd;
  }

  get fd(): number {
    return this.#fd;
  }

  [DESCRIPTOR](syscall: string): number {
    if (this.#fd < 0) throw Object.assign(new Error("file closed"), { code: "EBADF", syscall });
    return this.#fd;
  }

  writeFile(data: unknown, options?: unknown): Promise<void> {
    return writeAll(this, data, options, "w");
  }

  appendFile(data: unknown, options?: unknown): Promise<void> {
    return writeAll(this, data, options, "a");
  }

  async close(): Promise<void> {
    if (this.#fd < 0) return;
    const closing = withPromise(sync.closeSync)(this.#fd);
    this.#fd = -1;
    this.emit("close");
    await closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  createReadStream(options?: unknown) {
    return new (streams().ReadStream)(undefined, { ...toOptions(options), fd: this });
  }

  createWriteStream(options?: unknown) {
    return new (streams().WriteStream)(undefined, { ...toOptions(options), fd: this });
  }

  readLines(options?: unknown): unknown {
    return load<Any>("node/readline").createInterface({ input: this.createReadStream(options), crlfDelay: Infinity });
  }

  readableWebStream(): unknown {
    return load<Any>("node/stream/stream").Readable.toWeb(this.createReadStream({ autoClose: false }));
  }
}

const result = (fields: Options): Options => Object.assign(Object.create(null), fields);

const handleMethods: Record<string, Callback> = {
  read(fd, ...rest) {
    const [buffer, ...place] = ArrayBuffer.isView(rest[0]) ? rest : [rest[0]?.buffer ?? Buffer.alloc(16384), rest[0]];
    return result({ bytesRead: sync.readSync(fd, buffer, ...place), buffer });
  },
  write: (fd, buffer, ...place) => result({ bytesWritten: sync.writeSync(fd, buffer, ...place), buffer }),
  readv: (fd, buffers, position) => result({ bytesRead: sync.readvSync(fd, buffers, position), buffers }),
  writev: (fd, buffers, position) => result({ bytesWritten: sync.writevSync(fd, buffers, position), buffers }),
  readFile: sync.readFileSync,
  stat: sync.fstatSync,
  truncate: sync.ftruncateSync,
  chmod: sync.fchmodSync,
  chown: sync.fchownSync,
  utimes: sync.futimesSync,
  sync: sync.fsyncSync,
  datasync: sync.fdatasyncSync,
};

for (const [name, work] of Object.entries(handleMethods)) {
  (FileHandle.prototype as Options)[name] = withPromise(function (this: FileHandle, ...args: unknown[]) {
    return work(this[DESCRIPTOR](name), ...args);
  });
}

const SAME_AS_SYNC =
  "access chmod chown copyFile lchown link lstat lutimes mkdir mkdtemp opendir readdir readlink realpath rename rm " +
  "rmdir stat symlink truncate unlink utimes";

const members = {
  ...Object.fromEntries(SAME_AS_SYNC.split(" ").map((name) => [name, withPromise(sync[`${name}Sync`])])),
  open: withPromise((...args) => new FileHandle(sync.openSync(...args))),
  readFile: withPromise((file, options) =>
    sync.readFileSync(file instanceof FileHandle ? file[DESCRIPTOR]("read") : file, options),
  ),
  writeFile: (file: unknown, data: unknown, options?: unknown) => writeAll(file, data, options, "w"),
  appendFile: (file: unknown, data: unknown, options?: unknown) => writeAll(file, data, options, "a"),
  async cp(source: unknown, target: unknown, options: Options = {}): Promise<void> {
    const copying = copyTree(source, target, options);
    for (let step = copying.next(); !step.done; )
      step = copying.next(!options.filter || (await options.filter(...step.value)));
  },
  async *glob(patterns: unknown, options?: Options): AsyncGenerator<unknown> {
    yield* sync.globSync(patterns, options);
  },
  constants,
};

export default withMissing("fs.promises", members, "watch statfs lchmod mkdtempDisposable?");
