/**
 * Loads the package's own bundles on Node with V8's code cache. Parsing the engine takes longer than most scripts run,
 * so the first process leaves V8's bytecode in a file beside it. Node 20 has no such cache for ES modules, so the
 * engine's function is taken out of its module here, and compiled as a script.
 *
 * Whoever can write the cache can run code. So it lies only in the folder of the bundles, and has no wider permissions
 * than they have. Any failure to read or write it only makes the start slower.
 */

import type { Script as CompiledScript } from "node:vm";

// An import of these would load all that they offer lazily.
const { chmodSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } = process.getBuiltinModule("node:fs");
const { runInThisContext, Script } = process.getBuiltinModule("node:vm");
const { crc32 } = process.getBuiltinModule("node:zlib");

/** Each version of V8 and set of its flags needs a cache of its own. They share so many files. */
const FILES_PER_NAME = 8;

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

  const tag = process.getBuiltinModule("node:v8").cachedDataVersionTag();
  const cacheUrl = new URL(`${name}.${tag % FILES_PER_NAME}.cache`, import.meta.url);
  const stamp = stampOf(texts);
  const cachedData = readCache(cacheUrl, stamp);
  const script = new Script(source, { filename, cachedData });
  if (cachedData === undefined || script.cachedDataRejected) {
    // By then the bytecode includes the functions that were needed.
    process.once("exit", () => writeCache(cacheUrl, stamp, script, urls));
  }
  return script.runInThisContext();
}

/** V8 runs whatever bytecode has its own version number, and crashes on that of another build, or on damaged bytes. */
function stampOf(texts: readonly Buffer[]): string {
  const { version, versions, platform, arch } = process;
  return [version, versions.v8, platform, arch, ...texts.flatMap((text) => [text.length, crc32(text)])].join(" ");
}

const headerOf = (stamp: string, data: Buffer): string => `${stamp} ${data.length} ${crc32(data)}\n`;

function readCache(url: URL, stamp: string): Buffer | undefined {
  try {
    const cache = readFileSync(url);
    const start = cache.indexOf("\n") + 1;
    const data = cache.subarray(start);
    return cache.toString("latin1", 0, start) === headerOf(stamp, data) ? data : undefined;
  } catch {
    return undefined;
  }
}

/** No other process may see half of it. */
function writeCache(url: URL, stamp: string, script: CompiledScript, bundles: readonly URL[]): void {
  const draft = new URL(`${url}.${process.pid}`);
  try {
    writeFileSync(draft, "", { flag: "wx", mode: 0o600 });
  } catch {
    return;
  }
  try {
    const data = script.createCachedData();
    writeFileSync(draft, Buffer.concat([Buffer.from(headerOf(stamp, data)), data]));
    chmodSync(
      draft,
      bundles.reduce((mode, bundle) => mode & statSync(bundle).mode, 0o666),
    );
    renameSync(draft, url);
  } catch {
    rmSync(draft, { force: true });
  }
}
