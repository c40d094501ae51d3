/**
 * Starts a command. Parsing the engine takes longer than most scripts run, so the first run leaves V8's bytecode in a
 * file beside it. Node 20 has no such cache for ES modules, so the engine's function is taken out of its module here,
 * and compiled as a script together with the commands. An optional entry that the commands load therefore imports
 * only types from the engine, or it would get a second one.
 */

import type { commands } from "./commands.ts";

// An import of these would load all that they offer lazily.
const { chmodSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } = process.getBuiltinModule("node:fs");
const { Script } = process.getBuiltinModule("node:vm");
const { crc32 } = process.getBuiltinModule("node:zlib");

const engineUrl = new URL("./engine.js", import.meta.url);
const commandsUrl = new URL("./commands.js", import.meta.url);
const cacheUrl = new URL("./commands.cache", import.meta.url);

export function launch(name: keyof typeof commands): void {
  const [engineText, commandsText] = [readFileSync(engineUrl), readFileSync(commandsUrl)];
  const usesCache = process.env.NODE_DISABLE_COMPILE_CACHE === undefined;
  const stamp = usesCache ? stampOf(engineText, commandsText) : "";
  const cachedData = usesCache ? readCache(stamp) : undefined;
  // The build puts the function between the module's first line and its last.
  const engineFunction = engineText.toString("latin1", engineText.indexOf("\n"), engineText.lastIndexOf("\n"));
  const source = `[${engineFunction},${commandsText.toString("latin1")}]`;
  const script = new Script(source, { filename: engineUrl.href, cachedData });
  if (usesCache && (cachedData === undefined || script.cachedDataRejected)) {
    // By then the bytecode includes the functions that were needed.
    process.on("exit", () => writeCache(stamp, () => script.createCachedData()));
  }
  const [makeEngine, makeCommands] = script.runInThisContext();
  const engine = makeEngine();
  const require = (id: string): unknown =>
    id === "./engine.js"
      ? engine
      : (process.getBuiltinModule(id) ?? process.getBuiltinModule("node:module").createRequire(commandsUrl)(id));
  const bundle = {} as { exports: { commands: typeof commands } };
  makeCommands(require, bundle, commandsUrl.href);
  bundle.exports.commands[name](process.argv.slice(2));
}

/** V8 runs whatever bytecode has its own version number, and crashes on that of another build, or on damaged bytes. */
function stampOf(...texts: Buffer[]): string {
  const { version, versions, platform, arch } = process;
  return [version, versions.v8, platform, arch, ...texts.flatMap((text) => [text.length, crc32(text)])].join(" ");
}

const headerOf = (stamp: string, data: Buffer): string => `${stamp} ${data.length} ${crc32(data)}\n`;

function readCache(stamp: string): Buffer | undefined {
  try {
    const cache = readFileSync(cacheUrl);
    const start = cache.indexOf("\n") + 1;
    const data = cache.subarray(start);
    return cache.toString("latin1", 0, start) === headerOf(stamp, data) ? data : undefined;
  } catch {
    return undefined;
  }
}

/** No other process may see half of it. Where the folder is read-only, commands just start more slowly. */
function writeCache(stamp: string, makeData: () => Buffer): void {
  const draft = new URL(`${cacheUrl}.${process.pid}`);
  try {
    writeFileSync(draft, "", { flag: "wx", mode: 0o600 });
  } catch {
    return;
  }
  try {
    const data = makeData();
    writeFileSync(draft, Buffer.concat([Buffer.from(headerOf(stamp, data)), data]), { flush: true });
    // Whoever can write the cache can run code, so nobody may who could not change the bundles too.
    chmodSync(draft, statSync(engineUrl).mode & statSync(commandsUrl).mode & 0o666);
    renameSync(draft, cacheUrl);
  } catch {
    rmSync(draft, { force: true });
  }
}
