// Finds web-platform-tests, and runs one of its `.any.js` files in a sandbox.

import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, posix } from "node:path";
import { Sandbox } from "cordon";

export const suiteFolder = process.env.WPT ?? join(homedir(), ".cache", "cordon", "wpt");

export const hasSuite = existsSync(join(suiteFolder, "resources", "testharness.js"));

export const howToGetSuite = `web-platform-tests is not in ${suiteFolder}. Set WPT to a copy, or get one: see docs/web.md.`;

export const EXPECTED_FILE = new URL("expected.txt", import.meta.url);

/** For each file, how many of its subtests must pass. */
export const expected = new Map(
  [...readFileSync(EXPECTED_FILE, "utf8").matchAll(/^(\S+) (\d+)$/gm)].map(([, path, count]) => [path, Number(count)]),
);

const LIMITS = { time: 120_000, wall: 120_000, memory: 2 ** 30 };

/** The suite's own version gets at SharedArrayBuffer through WebAssembly. */
const STAND_INS = { "/common/sab.js": "var createBuffer = (type, ...args) => new globalThis[type](...args);" };

/** What the suite's server would give for a reference in that file. */
function serve(path, reference) {
  const target = posix.resolve("/", posix.dirname(path), reference.split(/[?#]/)[0]);
  return STAND_INS[target] ?? new Uint8Array(readFileSync(join(suiteFolder, target)));
}

const asText = (content) => (typeof content === "string" ? content : new TextDecoder().decode(content));

/** The harness expects these of its surroundings. */
const SURROUNDINGS = `
  var GLOBAL = { isWindow: () => false, isWorker: () => false, isShadowRealm: () => false };
  var location = new URL(testPath, "http://web-platform.test/");
  var fetch = async (reference) => new Response(served(String(reference)));`;

/** The harness may not end by itself while scripts are still being added, unless a test has taken that over. */
const REPORTING = `{
  const { setup: configure } = globalThis;
  let endsItself = false;
  configure({ explicit_done: true });
  globalThis.setup = (...args) => {
    endsItself ||= args.some((given) => given?.explicit_done || given?.single_test);
    configure(...args);
  };
  globalThis.allLoaded = () => endsItself || done();
  add_result_callback(({ name, status, message }) => noteResult(String(name), status === 0, String(message)));
  add_completion_callback(() => noteEnd());
}`;

/** Gives the number of subtests that passed, and a line for each failure. */
export async function runFile(path) {
  const outcome = { passed: 0, failures: [] };
  const end = new AbortController();
  const globals = {
    testPath: path,
    served: (reference) => serve(path, reference),
    noteResult: (name, hasPassed, message) =>
      void (hasPassed ? outcome.passed++ : outcome.failures.push(`${name}: ${message}`)),
    noteEnd: () => end.abort(),
  };
  const box = new Sandbox({ globals, limits: LIMITS, onUnhandledRejection() {} });
  const read = (reference) => asText(serve(path, reference));
  const run = (source, filename) => box.run(`${source}\n;undefined`, { filename, mode: "script", signal: end.signal });
  try {
    const source = read(`/${path}`);
    await run(SURROUNDINGS);
    await run(read("/resources/testharness.js"), "testharness.js");
    await run(REPORTING);
    for (const [, script] of source.matchAll(/^\/\/ ?META: ?script=(\S+)/gm)) await run(read(script), script);
    await run(`${source}\n;allLoaded()`, path);
  } catch (error) {
    if (!end.signal.aborted) outcome.failures.push(`The file stopped: ${error.message}`);
  }
  return outcome;
}
