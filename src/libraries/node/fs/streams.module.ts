/**
 * https://nodejs.org/api/fs.html#class-fsreadstream and https://nodejs.org/api/fs.html#class-fswritestream
 *
 * They are plain functions, since graceful-fs and others inherit from them by calling them.
 */

import { Buffer } from "../buffer.module.ts";
import { checkInteger, outOfRange } from "../errors.module.ts";
import { later, withCallback } from "../later.module.ts";
import stream from "../stream/stream.module.ts";
import type { Any, Callback, Options } from "../types.ts";
import { toOptions, toPath } from "./arguments.module.ts";
import { contentFunctions } from "./descriptors.module.ts";

const open = withCallback(contentFunctions.openSync);
const close = withCallback(contentFunctions.closeSync);
const read = withCallback(contentFunctions.readSync);
const write = withCallback(contentFunctions.writeSync);

/** The FileHandle that a stream was made from. */
const HANDLE = Symbol("handle");

/** An aborted signal is an error of the stream, and is not thrown. */
const optionsOf = (given: Any): Options =>
  given?.signal ? { ...toOptions({ ...given, signal: undefined }), signal: given.signal } : toOptions(given);

function setUp(file: Any, Base: Any, path: unknown, options: Options): void {
  const { fd = null, flags, mode = 0o666, start, autoClose } = options;
  if (fd === null) Object.assign(file, { fd, path: toPath(path), flags, mode });
  else if (typeof fd === "number") file.fd = fd;
  else Object.assign(file, { fd: fd.fd, [HANDLE]: fd });
  if (start !== undefined) checkInteger("start", start, 0);
  file.start = file.pos = start;
  Base.call(file, { ...options, autoDestroy: autoClose !== false });
}

const shared: ThisType<Any> & object = {
  get pending(): boolean {
    return this.fd === null;
  },

  _construct(done: Callback): void {
    if (this.fd !== null) return void done();
    open(this.path, this.flags, this.mode, (error: unknown, fd: number) => {
      if (error) return done(error);
      this.fd = fd;
      done();
      this.emit("open", fd);
      this.emit("ready");
    });
  },

  _destroy(error: unknown, done: Callback): void {
    const { fd, [HANDLE]: handle } = this;
    this.fd = null;
    if (fd === null) done(error);
    else if (handle !== undefined) handle.close().then(() => done(error), done);
    else close(fd, (failure: unknown) => done(failure ?? error));
  },
};

function derive(Kind: Any, Base: Any, methods: ThisType<Any> & object): Any {
  Object.setPrototypeOf(Kind.prototype, Base.prototype);
  Object.defineProperties(Object.assign(Kind.prototype, methods), Object.getOwnPropertyDescriptors(shared));
  return Object.setPrototypeOf(Kind, Base);
}

function ReadStream(this: Any, path: unknown, given: unknown): void {
  const options = optionsOf(given);
  const { flags = "r", highWaterMark = 64 * 1024, start, end = Infinity } = options;
  if (end !== Infinity) checkInteger("end", end, 0);
  if (start > end) throw outOfRange("start", `<= "end" (here: ${end})`, start);
  setUp(this, stream.Readable, path, { ...options, flags, highWaterMark });
  this.end = end;
  this.bytesRead = 0;
}

function WriteStream(this: Any, path: unknown, given: unknown): void {
  const options = optionsOf(given);
  const { flags = "w", encoding: defaultEncoding } = options;
  setUp(this, stream.Writable, path, { ...options, flags, defaultEncoding, decodeStrings: true });
  this.bytesWritten = 0;
}

export default {
  ReadStream: derive(ReadStream, stream.Readable, {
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
    },

    close(done?: Callback): void {
      if (done) stream.finished(this, done);
      this.destroy();
    },
  }),

  WriteStream: derive(WriteStream, stream.Writable, {
    _writev(chunks: { chunk: Uint8Array }[], done: Callback): void {
      const bytes = chunks.length === 1 ? chunks[0].chunk : Buffer.concat(chunks.map(({ chunk }) => chunk));
      write(this.fd, bytes, { position: this.pos }, (error: unknown, count = 0) => {
        this.bytesWritten += count;
        if (this.pos !== undefined) this.pos += count;
        done(error);
      });
    },

    close(done?: Callback): void {
      if (done && this.closed) later(done);
      else if (done) this.on("close", done);
      this.once("finish", () => this.destroy());
      this.end();
    },
  }),
};
