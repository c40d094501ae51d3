/** https://nodejs.org/api/stream.html. The package readable-stream has most of it. What it lacks is added here. */

import Stream from "readable-stream/lib/stream.js";
import { load } from "../../services.ts";
import { abortError } from "../errors.module.ts";
import type { Any, Callback, Options } from "../types.ts";

const { Readable, Writable, Duplex, Transform, finished } = Stream;

// Bundling has numbered some of them.
for (const name of ["Stream", "Readable", "Writable", "Duplex", "Transform", "PassThrough"]) {
  Object.defineProperty(Stream[name], "name", { value: name });
}

const web = () => load<typeof import("./web-adapters.module.ts")>("node/stream/web-adapters");

Readable.fromWeb = (source: Any, options?: Options) => new Readable({ ...options, ...web().readingFrom(source) });
Writable.fromWeb = (sink: Any, options?: Options) => new Writable({ ...options, ...web().writingTo(sink) });
Duplex.fromWeb = (pair: Any, options?: Options) => new Duplex({ ...options, ...web().readingAndWriting(pair) });
Readable.toWeb = (source: Any, options?: Options) => web().toReadableStream(source, options);
Writable.toWeb = (sink: Any) => web().toWritableStream(sink);
Duplex.toWeb = (duplex: Any) => ({ readable: Readable.toWeb(duplex), writable: Writable.toWeb(duplex) });

function dispose(this: Any): Promise<void> {
  const isOver = this.readableEnded || this.writableFinished;
  const reason = isOver ? null : abortError(AbortSignal.abort());
  if (!this.destroyed) this.destroy(reason);
  return new Promise((resolve, reject) => {
    finished(this, (error: Error) => (error && error.name !== "AbortError" ? reject(error) : resolve()));
  });
}
Readable.prototype[Symbol.asyncDispose] = Writable.prototype[Symbol.asyncDispose] = dispose;

Stream.duplexPair = (options?: Options): Any[] => {
  /** For each side, the callback of the write that waits for it to read. */
  const waiting: (Callback | undefined)[] = [];
  const sides: Any[] = [0, 1].map(
    (side) =>
      new Duplex({
        ...options,
        read() {
          const done = waiting[side];
          waiting[side] = undefined;
          done?.();
        },
        write(chunk: unknown, _encoding: string, done: Callback) {
          if (sides[1 - side].push(chunk)) done();
          else waiting[1 - side] = done;
        },
        final(done: Callback) {
          sides[1 - side].once("end", done).push(null);
        },
      }),
  );
  return sides;
};

export default Stream as { Readable: Any; Writable: Any; Transform: typeof Transform; finished: Callback };
