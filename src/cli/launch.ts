/**
 * Starts a command from the bundle of commands.ts. Parsing that takes longer than most scripts run, so the first run
 * leaves V8's bytecode in a file beside it. Whoever can write there could as well change the bundle.
 */

import type { commands } from "./commands.ts";

// An import of these would load all that they offer lazily.
const { readFileSync, renameSync, rmSync, writeFileSync } = process.getBuiltinModule("node:fs");
const { Script } = process.getBuiltinModule("node:vm");

const bundleUrl = new URL("./commands.js", import.meta.url);
const cacheUrl = new URL("./commands.cache", import.meta.url);

/** The bundle starts with its hash, and the cache with a copy: V8 only checks its own version and the source's length. */
const STAMP_SIZE = 64;

export function launch(name: keyof typeof commands): void {
  const source = readFileSync(bundleUrl);
  const stamp = source.subarray(0, STAMP_SIZE);
  const usesCache = process.env.NODE_DISABLE_COMPILE_CACHE === undefined;
  const cachedData = usesCache ? readCache(stamp) : undefined;
  const script = new Script(source.toString("latin1"), { filename: bundleUrl.href, cachedData });
  if (usesCache && (cachedData === undefined || script.cachedDataRejected)) {
    // By then the bytecode includes the functions that were needed.
    process.on("exit", () => writeCache(() => Buffer.concat([stamp, script.createCachedData()])));
  }
  const bundle = {} as { exports: { commands: typeof commands } };
  script.runInThisContext()(process.getBuiltinModule, bundle, bundleUrl.href);
  bundle.exports.commands[name](process.argv.slice(2));
}

function readCache(stamp: Buffer): Buffer | undefined {
  try {
    const cache = readFileSync(cacheUrl);
    return stamp.equals(cache.subarray(0, STAMP_SIZE)) ? cache.subarray(STAMP_SIZE) : undefined;
  } catch {
    return undefined;
  }
}

/** No other process may see half of it. Where the folder is read-only, commands just start more slowly. */
function writeCache(content: () => Buffer): void {
  const draft = new URL(`${cacheUrl}.${process.pid}`);
  try {
    writeFileSync(draft, "");
  } catch {
    return;
  }
  try {
    writeFileSync(draft, content(), { flush: true });
    renameSync(draft, cacheUrl);
  } catch {
    rmSync(draft, { force: true });
  }
}
