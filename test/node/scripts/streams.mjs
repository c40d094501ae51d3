import { EventEmitter, on, once } from "node:events";
import readline from "node:readline/promises";
import { compose, Duplex, PassThrough, pipeline, Readable, Transform, Writable } from "node:stream";
import { buffer, json, text } from "node:stream/consumers";
import { finished, pipeline as pipe } from "node:stream/promises";
import { ReadableStream, TextDecoderStream } from "node:stream/web";
import { inherits } from "node:util";
import zlib from "node:zlib";

class Lines extends Transform {
  rest = "";
  constructor() {
    super({ readableObjectMode: true });
  }
  _transform(chunk, _encoding, done) {
    const lines = (this.rest + chunk).split("\n");
    this.rest = lines.pop();
    try {
      for (const line of lines) this.push(JSON.parse(line));
    } catch (error) {
      return done(error);
    }
    done();
  }
}
const source = () => Readable.from(['{"n":1}\n{"n"', ':2}\n{"n":3}\n']);
console.log(
  await source()
    .pipe(new Lines())
    .filter(({ n }) => n > 1)
    .map(async ({ n }) => n * n)
    .toArray(),
);
console.log(
  await text(
    source().pipe(
      compose(new Lines(), async function* (rows) {
        for await (const { n } of rows) yield `${n};`;
      }),
    ),
  ),
);

const slow = new Writable({ highWaterMark: 4, write: (_chunk, _encoding, done) => setImmediate(done) });
console.log(slow.write("ab"), slow.write("cdef"), slow.writableLength);
await once(slow, "drain");
await finished(slow.end());
slow.on("error", () => {}).write("late", (error) => console.log(error.code, error.message));

await new Promise((done) => {
  pipeline(Readable.from(["{oops\n"]), new Lines(), new PassThrough({ objectMode: true }), (error) =>
    done(console.log(error.name)),
  );
});
await pipe(new PassThrough(), new PassThrough(), { signal: AbortSignal.abort() }).catch((error) =>
  console.log(error.name, error.code),
);

const web = new ReadableStream({
  start(controller) {
    controller.enqueue(Buffer.from("[1,"));
    controller.enqueue(Buffer.from("2]"));
    controller.close();
  },
});
console.log(await json(Readable.fromWeb(web)));
for await (const part of Readable.toWeb(Readable.from([Buffer.from("tea")], { objectMode: false })).pipeThrough(
  new TextDecoderStream(),
))
  console.log(part);
console.log(await text(Readable.from([Buffer.from("both ways")]).pipe(Duplex.fromWeb(new TransformStream()))));
const sink = new PassThrough();
await Promise.all([new Blob(["into node"]).stream().pipeTo(Writable.toWeb(sink)), text(sink).then(console.log)]);

const big = Buffer.from("0123456789".repeat(20000));
const packed = await buffer(Readable.from([big.subarray(0, 7), big.subarray(7)]).pipe(zlib.createDeflate()));
console.log(packed.length, (await buffer(Readable.from([packed]).pipe(zlib.createUnzip()))).equals(big));
const gzip = zlib.createGzip();
gzip.write("so far");
await new Promise((done) => gzip.flush(done));
console.log(zlib.gunzipSync(gzip.read(), { finishFlush: zlib.constants.Z_SYNC_FLUSH }).toString());
await text(Readable.from([Buffer.from("plain")]).pipe(zlib.createGunzip())).catch((error) =>
  console.log(error.code, error.message),
);
console.log(zlib.brotliDecompressSync(zlib.brotliCompressSync("brotli")).toString());

const input = new PassThrough();
const asking = readline.createInterface({ input, output: process.stdout });
setImmediate(() => input.write("Ada\n"));
console.log(`Hello, ${await asking.question("Name? ")}`);
asking.close();

function Clock() {
  EventEmitter.call(this, { captureRejections: true });
}
inherits(Clock, EventEmitter);
const clock = new Clock();
clock.once("tick", async () => {
  throw new Error("from a listener");
});
clock.emit("tick");
console.log((await once(clock, "error"))[0].message);
setImmediate(() => [1, 2, 3].map((n) => clock.emit("tick", n)));
for await (const [n] of on(clock, "tick")) if (console.log(n) || n === 2) break;
console.log(clock.eventNames());
try {
  clock.emit("error", { status: 500 });
} catch (error) {
  console.log(error.code, error.message);
}
