/** https://nodejs.org/api/fs.html#class-fsreadstream and https://nodejs.org/api/fs.html#class-fswritestream */

import { Buffer } from "../buffer.module.ts";
import { checkInteger, outOfRange } from "../errors.module.ts";
import { later, withCallback } from "../later.module.ts";
import stream from "../stream/stream.module.ts";
import type { Any, Callback, Options } from "../types.ts";
import { toOptions, toPath } from "./arguments.module.ts";
import { contentFunctions } from "./descriptors.module.ts";

const { openSync, closeSync, readSync, writeSync } = contentFunctions;
const open = withCallback(openSync);
const read = withCallback(readSync);
const write = withCallback(writeSync);

/** The FileHandle that a stream was made from. */
const HANDLE = Symbol("handle");

const streamOptions = (options: Options): Options => ({ ...options, autoDestroy: options.autoClose !== false });

/** An aborted signal is an error of the stream, and is not thrown. */
const optionsOf = (given: Any): Options =>
  given?.signal ? { ...toOptions({ ...given, signal: undefined }), signal: given.signal } : toOptions(given);

function withFile(Base: Any, usualFlags: string): Any {
  return class extends Base {
    constructor(path: unknown, options: Options) {
      super(streamOptions(options));
      const { fd = null, flags = usualFlags, mode = 0o666, start } = options;
      if (fd === null) Object.assign(this, { fd, path: toPath(path), flags, mode });
      else if (typeof fd === "number") this.fd = fd;
      else Object.assign(this, { fd: fd.fd, [HANDLE]: fd });
      if (start !== undefined) checkInteger("start", start, 0);
      this.start = this.pos = start;
    }

    get pending(): boolean {
      return this.fd === null;
    }

    _construct(done: Callback): void {
      if (this.fd !== null) return void done();
      open(this.path, this.flags, this.mode, (error: unknown, fd: number) => {
        if (error) return done(error);
        this.fd = fd;
        done();
        this.emit("open", fd);
        this.emit("ready");
      });
    }

    _destroy(error: unknown, done: Callback): void {
      const { fd, [HANDLE]: handle } = this as Any;
      this.fd = null;
      if (fd === null) done(error);
      else if (handle !== undefined) handle.close().then(() => done(error), done);
      else withCallback(closeSync)(fd, (failure: unknown) => done(failure ?? error));
    }
  };
}

export class ReadStream extends withFile(stream.Readable, "r") {
  constructor(path: unknown, given: unknown) {
    const options = optionsOf(given);
    super(path, { highWaterMark: 64 * 1024, ...options });
    this.end = options.end ?? Infinity;
    this.bytesRead = 0;
    if (this.end !== Infinity) checkInteger("end", this.end, 0);
    if (this.start > this.end) throw outOfRange("start", `<= "end" (here: ${this.end})`, this.start);
  }

  _read(size: number): void {
    const wanted = Math.min(size, this.end - (this.pos ?? this.bytesRead) + 1);
    if (wanted <= 0) return void this.push(null);
    const buffer = Buffer.alloc(wanted);
    read(this.fd, buffer, { position: this.pos }, (error: unknown, count: number) => {
      if (error) return this.destroy(error);
      this.bytesRead += count;
      if (this.pos !== undefined) this.pos += count;
      this.push(count === 0 ? null : count < wanted ? Buffer.from(buffer.subarray(0, count)) : buffer);
    });
  }

  close(done?: Callback): void {
    if (done) stream.finished(this, done);
    this.destroy();
  }
}

export class WriteStream extends withFile(stream.Writable, "w") {
  constructor(path: unknown, given: unknown) {
    const options = optionsOf(given);
    super(path, { ...options, decodeStrings: true, defaultEncoding: options.encoding });
    this.bytesWritten = 0;
  }

  _writev(chunks: { chunk: Uint8Array }[], done: Callback): void {
    const bytes = chunks.length === 1 ? chunks[0].chunk : Buffer.concat(chunks.map(({ chunk }) => chunk));
    write(this.fd, bytes, { position: this.pos }, (error: unknown, count = 0) => {
      this.bytesWritten += count;
      if (this.pos !== undefined) this.pos += count;
      done(error);
    });
  }

  close(done?: Callback): void {
    if (done && this.closed) later(done);
    else if (done) this.on("close", done);
    this.once("finish", () => this.destroy());
    this.end();
  }
}
