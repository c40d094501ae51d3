import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { runInWorkers } from "../support/worker-pool.mjs";
import { expectedFailures, mustFail } from "./expected-failures.mjs";
import { ALL_FOLDERS, hasSuite, howToGetSuite, locate, testsUnder } from "./suite.mjs";

const HELP = `Usage: npm run test262 -- [options] [folder or file…]

Paths are relative to the suite's test folder, such as built-ins/Array. The default is the whole suite.

  --tier NAME     auto (the default), interpreter or compiled
  --sliced        also pause every few steps, snapshot and restore, and compare with the straight run
  --jobs N        worker threads; the default is one for each core
  --every N       run only every N-th file
  --time SECONDS  the time limit of one run; the default is 30
  --show N        print at most N failures; the default is 100`;

const LONGEST_MESSAGE = 240;
/** A file runs up to four times: sloppy and strict, straight and sliced. */
const TIME_LIMITS_PER_FILE = 5;

function stop(message) {
  console.error(message);
  process.exit(2);
}

function readArguments() {
  const text = (fallback) => ({ type: "string", default: String(fallback) });
  const flag = { type: "boolean" };
  const options = { tier: text("auto"), jobs: text(availableParallelism()), every: text(1), time: text(30) };
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { ...options, show: text(100), sliced: flag, help: flag },
  });
  for (const name of ["jobs", "every", "time", "show"]) {
    if (!/^[1-9]\d*$/.test(values[name])) throw new Error(`--${name} takes a whole number above 0`);
    values[name] = Number(values[name]);
  }
  if (!["auto", "interpreter", "compiled"].includes(values.tier)) throw new Error(`There is no tier ${values.tier}`);
  const targets = positionals.map((path) =>
    path.replace(/^(.*\/)?test\/(?=language|built-ins|annexB|intl402|staging)|\/$/g, ""),
  );
  return { ...values, timeLimit: 1000 * values.time, targets };
}

const percent = (part, whole) => `${(Math.floor((10_000 * part) / Math.max(whole, 1)) / 100).toFixed(2)} %`;

let settings;
try {
  settings = readArguments();
} catch (error) {
  stop(`${error.message}\n\n${HELP}`);
}
if (settings.help) {
  console.log(HELP);
  process.exit(0);
}
if (!hasSuite) stop(howToGetSuite);
for (const path of settings.targets) if (!existsSync(locate(path))) stop(`test262 has no ${path}`);

const paths = (settings.targets.length > 0 ? settings.targets : ALL_FOLDERS)
  .flatMap(testsUnder)
  .filter((_, index) => index % settings.every === 0);
let passed = 0;
let failed = 0;
let surprises = 0;

function surprise(line) {
  if (++surprises <= settings.show) console.log(line);
}

const module = new URL("./run-test.mjs", import.meta.url).href;
const pool = { module, settings, jobs: settings.jobs, patience: TIME_LIMITS_PER_FILE * settings.timeLimit, heap: 3072 };

await runInWorkers(pool, paths, (path, result) => {
  if (result.failure === undefined) {
    passed++;
    if (mustFail(path)) surprise(`PASS ${path}: remove it from expected-failures.txt`);
  } else {
    failed++;
    const message = result.failure.replace(/\s+/g, " ").slice(0, LONGEST_MESSAGE);
    if (!expectedFailures.has(path)) surprise(`FAIL ${path}: ${message}`);
  }
});

const mode = `tier ${settings.tier}${settings.sliced ? ", sliced" : ""}`;
console.log(`${passed} of ${passed + failed} files pass (${percent(passed, passed + failed)}) on ${mode}.`);
if (surprises > 0) console.log(`${surprises} results differ from expected-failures.txt.`);
process.exitCode = surprises > 0 ? 1 : 0;
