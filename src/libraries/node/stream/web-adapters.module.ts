/** Between Node's streams and the web's. The first functions give the options that make one of Node's. */

import { abortError, invalidType } from "../errors.module.ts";
import type { Any, Callback, Options } from "../types.ts";
import stream from "./stream.module.ts";

const { finished } = stream;

function thenCall(promise: Promise<unknown>, done: Callback, error: unknown = null): void {
  promise.then(() => done(error), done);
}

export function readingFrom(source: ReadableStream): Options {
  if (!(source instanceof ReadableStream)) throw invalidType("readableStream", "an instance of ReadableStream", source);
  const reader = source.getReader();
  return {
    read() {
      reader.read().then(
        ({ done, value }) => this.push(done ? null : value),
        (error) => this.destroy(error),
      );
    },
    destroy: (error: unknown, done: Callback) => thenCall(reader.cancel(error), done, error),
  };
}

export function writingTo(sink: WritableStream): Options {
  if (!(sink instanceof WritableStream)) throw invalidType("writableStream", "an instance of WritableStream", sink);
  const writer = sink.getWriter();
  return {
    write: (chunk: unknown, _encoding: string, done: Callback) => thenCall(writer.write(chunk), done),
    final: (done: Callback) => thenCall(writer.close(), done),
    destroy(error: unknown, done: Callback) {
      if (this.writableFinished) done(error);
      else thenCall(error ? writer.abort(error) : writer.close(), done, error);
    },
  };
}

export function readingAndWriting(pair: { readable: ReadableStream; writable: WritableStream }): Options {
  const [reading, writing] = [readingFrom(pair.readable), writingTo(pair.writable)];
  return {
    ...reading,
    ...writing,
    destroy(error: unknown, done: Callback) {
      reading.destroy(error, (failure: unknown) => writing.destroy.call(this, failure, done));
    },
  };
}

const reasonFor = (error: Any): unknown =>
  error.code === "ERR_STREAM_PREMATURE_CLOSE" ? abortError(AbortSignal.abort(error)) : error;

export function toReadableStream(source: Any, { strategy }: Options = {}): ReadableStream {
  if (!source?._readableState) throw invalidType("streamReadable", "an stream.Readable", source);
  let isCancelled = false;
  const start = (controller: ReadableStreamDefaultController): void => {
    source.pause().on("data", (chunk: unknown) => {
      if (isCancelled) return;
      controller.enqueue(chunk instanceof Uint8Array && !source.readableObjectMode ? new Uint8Array(chunk) : chunk);
      if ((controller.desiredSize ?? 0) <= 0) source.pause();
    });
    finished(source, { writable: false }, (error: unknown) => {
      if (error) controller.error(reasonFor(error));
      else if (!isCancelled) controller.close();
    });
  };
  const cancel = (reason: unknown): void => {
    isCancelled = true;
    source.destroy(reason);
  };
  return new ReadableStream({ start, pull: () => void source.resume(), cancel }, strategy);
}

export function toWritableStream(sink: Any): WritableStream {
  if (!sink?._writableState) throw invalidType("streamWritable", "an stream.Writable", sink);
  const settled = (begin: Callback): Promise<void> =>
    new Promise((resolve, reject) => begin((error: unknown) => (error ? reject(error) : resolve())));
  return new WritableStream({
    start(controller) {
      finished(sink, { readable: false }, (error: unknown) => error && controller.error(reasonFor(error)));
    },
    write: (chunk) => settled((done) => sink.write(chunk, done)),
    close: () => settled((done) => sink.end(done)),
    abort: (reason) => void sink.destroy(reason),
  });
}
