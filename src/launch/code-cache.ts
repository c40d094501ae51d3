/**
 * Loads the package's own bundles on Node with V8's code cache. Parsing the engine takes longer than most scripts run,
 * so the first process leaves V8's bytecode in a file beside it. Node 20 has no such cache for ES modules, so the
 * engine's function is taken out of its module here, and compiled as a script.
 *
 * The bytecode is that of the functions that have run. So later processes that do real work add theirs, in rounds that
 * come ever further apart and then end.
 *
 * Whoever can write the cache can run code. So it lies only in the folder of the bundles, and has no wider permissions
 * than they have. Any failure to read or write it only makes the start slower.
 */

import type { Script as CompiledScript } from "node:vm";

// An import of these would load all that they offer lazily.
const { chmodSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } =
  process.getBuiltinModule("node:fs");
const { runInThisContext, Script } = process.getBuiltinModule("node:vm");
const { crc32 } = process.getBuiltinModule("node:zlib");

/** Each version of V8 and set of its flags needs a file of its own. Beyond so many, the oldest goes. */
const FILES_PER_NAME = 8;
/** Round n is due 2ⁿ times so many milliseconds after the one before it. The last gap is about a day and a half. */
const FIRST_GAP = 125;
const LAST_ROUND = 20;
/** In microseconds of processor time, counted from the start of loading. */
const REAL_WORK = 100_000;

interface Cache {
  readonly data: Buffer;
  readonly round: number;
  readonly writtenAt: number;
}

type MakeEngine = () => { runSync(source: string): unknown };

/** Gives the engine's function. With `others`, which are scripts of one expression, it gives a list of it and their values. */
export function loadEngine(name: string, ...others: string[]): unknown {
  const urls = ["engine.js", ...others].map((file) => new URL(file, import.meta.url));
  const texts = urls.map((url) => readFileSync(url));
  const [engine, ...rest] = texts;
  // The build puts the function between the module's first line and its last.
  const engineFunction = engine.toString("latin1", engine.indexOf("\n"), engine.lastIndexOf("\n"));
  const source =
    rest.length === 0 ? engineFunction : `[${engineFunction},${rest.map((text) => text.toString("latin1"))}]`;
  // A test runner may load modules in a context of its own, and the engine must give the values of that one.
  // biome-ignore lint/security/noGlobalEval: only this reaches the context, and the text is the package's own
  if (runInThisContext("Object") !== Object) return globalThis.eval(source);
  const filename = urls[0].href;
  if (process.env.NODE_DISABLE_COMPILE_CACHE !== undefined) return runInThisContext(source, { filename });

  const file = new CacheFile(name, stampOf(texts), urls);
  const cache = file.read();
  const script = new Script(source, { filename, cachedData: cache?.data });
  const sound = script.cachedDataRejected ? undefined : cache;
  if (sound === undefined || isDue(sound)) extendAtExit(file, script, sound);
  return script.runInThisContext();
}

/** V8 runs whatever bytecode has its own version number, and crashes on that of another build, or on damaged bytes. */
function stampOf(texts: readonly Buffer[]): string {
  const { version, versions, platform, arch } = process;
  return [version, versions.v8, platform, arch, ...texts.flatMap((text) => [text.length, crc32(text)])].join(" ");
}

const isDue = ({ round, writtenAt }: Cache): boolean =>
  round < LAST_ROUND && Date.now() - writtenAt >= FIRST_GAP * 2 ** round;

function extendAtExit(file: CacheFile, script: CompiledScript, earlier: Cache | undefined): void {
  const usageAtStart = process.cpuUsage();
  process.once("exit", () => {
    if (earlier !== undefined && process.cpuUsage(usageAtStart).user < REAL_WORK) return;
    file.write(() => {
      // V8 drops bytecode that has not run for a while, and first of all that of the start.
      const [makeEngine] = [script.runInThisContext()].flat() as MakeEngine[];
      makeEngine().runSync("1 + 1");
      const data = script.createCachedData();
      const larger = earlier !== undefined && earlier.data.length > data.length ? earlier.data : data;
      return { data: larger, round: (earlier?.round ?? -1) + 1, writtenAt: Date.now() };
    });
  });
}

/** Its first line is the round, the time, and what `check` gives. */
class CacheFile {
  private readonly url: URL;

  constructor(
    private readonly name: string,
    private readonly stamp: string,
    private readonly bundles: readonly URL[],
  ) {
    // Cached data starts with hashes of V8's version and flags. `cachedDataVersionTag` also depends on the processor.
    const tag = crc32(new Script("").createCachedData().subarray(0, 16));
    this.url = new URL(`${name}.${tag}.cache`, import.meta.url);
  }

  private check(data: Buffer): string {
    return `${this.stamp} ${data.length} ${crc32(data)}`;
  }

  read(): Cache | undefined {
    try {
      const bytes = readFileSync(this.url);
      const end = bytes.indexOf("\n");
      const [round, writtenAt, check] = bytes.toString("latin1", 0, end).split(";");
      const data = bytes.subarray(end + 1);
      return check === this.check(data) ? { data, round: Number(round), writtenAt: Number(writtenAt) } : undefined;
    } catch {
      return undefined;
    }
  }

  /** No other process may see half of it. `make` is called only if the folder takes a file. */
  write(make: () => Cache): void {
    const draft = new URL(`${this.url}.${process.pid}-${Date.now()}`);
    try {
      writeFileSync(draft, "", { flag: "wx", mode: 0o600 });
    } catch {
      return;
    }
    try {
      const { data, round, writtenAt } = make();
      writeFileSync(draft, Buffer.concat([Buffer.from(`${round};${writtenAt};${this.check(data)}\n`), data]));
      const mode = this.bundles.reduce((common, bundle) => common & statSync(bundle).mode, 0o666);
      chmodSync(draft, mode);
      renameSync(draft, this.url);
      this.removeOldest();
    } catch {
      rmSync(draft, { force: true });
    }
  }

  /** Drafts count too, as a process that is killed leaves its own behind. */
  private removeOldest(): void {
    const files = readdirSync(new URL(".", this.url))
      .filter((file) => file.startsWith(`${this.name}.`) && file.includes(".cache"))
      .map((file) => new URL(file, this.url))
      .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
    for (const file of files.slice(FILES_PER_NAME)) rmSync(file);
  }
}
