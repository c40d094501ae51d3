// A corpus is what one release stored: scripts as programs, and as snapshots at many points of their runs, with what
// that release went on to print. It is one Brotli file, and holds the modules that its scripts import.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";

const EPOCH = Date.UTC(2020, 0, 1);
/** No script waits so often, unless its bytes have been damaged. */
const MAX_WAITS = 100;
/** Beyond this many pauses a script only repeats itself. */
const MAX_SINGLE_STEPS = 30_000;

export const folderOf = (version) => new URL(`version-${version}/`, import.meta.url);

/** The scripts and modules under the URL of a folder, by their path. */
export function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => /\.([cm]?js|ts|apfl|json)$/.test(path) && !/\.test\.|corrections/.test(path));
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(new URL(path, folder), "utf8")]));
}

/** Runs a script by the smallest steps, and stores it at each stop for which `isWanted(box, status)`. */
export function storeScript(cordon, files, path, isWanted) {
  const program = cordon.compile(files[path], { filename: path, ...(path.endsWith(".mjs") && { mode: "module" }) });
  const host = new CorpusHost(cordon, files, { tier: "interpreter" });
  const box = host.start(program);
  const stops = [];
  let pauses = 0;
  const end = host.finish(box, (status) => {
    if (isWanted(box, status)) {
      stops.push({ snapshot: box.snapshot(), clock: host.clock, printed: host.output.length, steps: box.steps });
    }
    return { steps: ++pauses < MAX_SINGLE_STEPS ? 1 : 1000 };
  });
  for (const stop of stops) stop.steps = box.steps - stop.steps;
  return { path, program: program.toBytes(), output: host.output, end, stops };
}

/** The file is the size of an index, the index as JSON, and then all the stored bytes, which the index points into. */
export function writeCorpus(path, corpus) {
  const blobs = [];
  let size = 0;
  const index = JSON.stringify(corpus, (_key, value) => {
    if (!(value instanceof Uint8Array)) return value;
    blobs.push(value);
    size += value.length;
    return { span: [size - value.length, size] };
  });
  const head = Buffer.from(`\0\0\0\0${index}`);
  head.writeUInt32LE(head.length);
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };
  writeFileSync(path, brotliCompressSync(Buffer.concat([head, ...blobs]), { params }));
}

/** Gives `{ files, scripts }`. A script is `{ path, program, output, end, stops }`, and a stop `{ snapshot, clock, printed, steps }`, with the steps that were left. */
export function readCorpus(path) {
  const bytes = brotliDecompressSync(readFileSync(path));
  const blobs = bytes.subarray(bytes.readUInt32LE());
  const index = bytes.toString("utf8", 4, bytes.readUInt32LE());
  return JSON.parse(index, (_key, value) => (value?.span === undefined ? value : blobs.subarray(...value.span)));
}

class Tally {
  add(a, b) {
    return a + b;
  }
}

/** What the first release lacked. Only the later corpora have the library's file. */
function laterOptions({ expose, exposeClass }, { "support/library.js": source }, globals) {
  if (source === undefined) return { globals };
  const live = {
    shared: expose({ name: "shared" }, { get: ["name"] }),
    Tally: exposeClass(Tally, { construct: true, methods: ["add"] }),
  };
  const names = { whenIdle: "fixture#whenIdle", write: "fixture#write" };
  const library = { name: "fixture", modules: { fixture: source }, globals: names, commonjs: true };
  return { globals: { ...globals, live }, libraries: [library] };
}

/** The host's side of a script of a corpus. `cordon` is the package of any release. */
export class CorpusHost {
  output = [];

  constructor(cordon, files, options, clock = EPOCH) {
    const { external, opaque, Pair } = cordon;
    this.cordon = cordon;
    this.clock = clock;
    const host = {
      double: (n) => 2 * n,
      open: (value) => value,
      watch() {},
      token: opaque("secret"),
      pair: new Pair(1, 2),
    };
    this.options = {
      ...laterOptions(cordon, files, { stop: external({ blocking: true }), ask: external(), host }),
      test262: true,
      console: (_level, text) => this.output.push(...text.split("\n")),
      now: () => this.clock,
      modules: (specifier) => (Object.hasOwn(files, specifier) ? files[specifier] : undefined),
      ...options,
    };
  }

  start(program) {
    const debugging = program.filename.startsWith("debugged") && { debug: true };
    const box = new this.cordon.Sandbox({ seed: 1, limits: { time: Infinity }, ...this.options, ...debugging });
    if (debugging) {
      box.stopOnErrors("all");
      box.setBreakpoints(program.filename, [{ line: 3, condition: "n === 3" }]);
    }
    box.start(program);
    return box;
  }

  restore(snapshot) {
    return this.cordon.Sandbox.restore(snapshot, this.options);
  }

  /**
   * Answers the calls, latest first, and moves the clock from timer to timer. Gives how the run ended. `slice` gives
   * the options of each `advance`, and may look at the stopped sandbox.
   */
  finish(box, slice = () => undefined) {
    try {
      for (let status, waits = 0; ; ) {
        const state = box.advance(slice(status));
        status = state.status;
        if (status === "done") return `value: ${Object(state.value) === state.value ? "object" : String(state.value)}`;
        if (status !== "waiting") continue;
        if (++waits > MAX_WAITS) return "stuck";
        slice(status);
        const call = state.calls.at(-1);
        if (call !== undefined) box.resolve(call.id, `answer to ${call.args[0]}`);
        else if (state.wakeAt !== undefined) this.clock = state.wakeAt;
        else return "stuck";
        status = "answered";
      }
    } catch (error) {
      if (!(error instanceof this.cordon.ScriptError)) throw error;
      const [{ filename, line, column } = {}] = error.frames;
      return `${error.kind}: ${error.message} at ${filename}:${line}:${column}`;
    }
  }
}
