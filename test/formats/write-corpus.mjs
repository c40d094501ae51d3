// node test/formats/write-corpus.mjs CHECKOUT
// Stores the corpus of format version 1 with a built checkout of the release that wrote it, 5fdd69d. The scripts are
// that release's language scripts, and the scenarios in version-1/. A run is stored wherever it shows something new.

import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { CorpusHost, writeCorpus } from "./corpus.mjs";

const checkout = resolve(process.argv[2]);
const folder = fileURLToPath(new URL("version-1/", import.meta.url));
const { internals: release } = await import(pathToFileURL(join(checkout, "test/support/internals.mjs")));

/** Besides, each script is stored at pauses that lie ever further apart. */
const PAUSE_GROWTH = 3;
/** Beyond this many pauses a script only repeats itself. */
const MAX_SINGLE_STEPS = 30_000;
/** The sample leaves out what takes longer to resume. */
const MAX_SAMPLE_STEPS = 20_000;

const files = {};
for (const root of [join(checkout, "test/language"), folder]) {
  for (const path of readdirSync(root, { recursive: true }).sort()) {
    if (/\.(m?js|apfl|json)$/.test(path) && !/\.test\.|corrections/.test(path)) {
      files[path] = readFileSync(join(root, path), "utf8");
    }
  }
}

const guestNames = new Map();
const nameTree = (code, name) => {
  guestNames.set(code, name);
  for (const [i, nested] of code.functions.entries()) nameTree(nested, `${name}/${i}`);
};
for (const name of Object.keys(release.guestFunctions)) nameTree(release.guestCode(name), name);
const nameOf = (code) => guestNames.get(code) ?? `${code.source.language} ${code.name} ${code.instructions.length}`;

/** The built-ins that are under way with their places, and the instructions at which the script's own frames wait. */
function* placesIn(box) {
  const { stack } = release.engineBehind(box).machine;
  if (stack.value?.payload?.native?.name !== undefined) yield stack.value.payload.native.name;
  for (let frame = stack.top, depth = 0; frame !== undefined && depth < 8; frame = frame.caller, depth++) {
    const { code } = frame.tuning;
    if (code.source.builtin) yield `${nameOf(code)}@${frame.offset}`;
    else yield `${code.source.language} form ${code.form} at opcode ${code.instructions[frame.offset]}`;
  }
}

const seen = new Set();
const isNew = (feature) => seen.size < seen.add(feature).size;

function store(path) {
  const program = release.compile(files[path], { filename: path, ...(path.endsWith(".mjs") && { mode: "module" }) });
  const host = new CorpusHost(release, files, { tier: "interpreter" });
  const box = host.start(program);
  const stops = [];
  let pauses = 0;
  let due = 8;
  let waits = 0;
  const end = host.finish(box, (status) => {
    const fresh = [...placesIn(box)].filter(isNew);
    if (fresh.length > 0 || ++pauses >= due || (status === "waiting" && waits++ < 4)) {
      if (pauses >= due) due *= PAUSE_GROWTH;
      stops.push({ snapshot: box.snapshot(), clock: host.clock, printed: host.output.length, steps: box.usage.steps });
    }
    return { steps: pauses < MAX_SINGLE_STEPS ? 1 : 1000 };
  });
  for (const stop of stops) stop.steps = box.usage.steps - stop.steps;
  return { path, program: program.toBytes(), output: host.output, end, stops };
}

const paths = Object.keys(files).filter((path) => !path.includes("support/") && !path.endsWith(".json"));
const scripts = paths.map(store);
writeCorpus(join(folder, "corpus.br"), { files, scripts });

// An early stop has most of the script's old bytecode still to run, and a later one has more data.
const sample = scripts.map(({ stops, ...script }) => {
  const quick = stops.filter(({ steps }) => steps <= MAX_SAMPLE_STEPS);
  return {
    ...script,
    program: undefined,
    stops: quick.filter((_, i) => i === quick.length >> 2 || i === (3 * quick.length) >> 2),
  };
});
writeCorpus(join(folder, "sample.br"), { files, scripts: sample.filter(({ stops }) => stops.length > 0) });

// For library-level.test.mjs: a sandbox that holds every built-in, and one that has touched next to none.
const survey = readFileSync(join(folder, "support/survey.js"), "utf8");
const [holding, untouched] = [new release.Sandbox(), new release.Sandbox()];
holding.runSync(`${survey}; const held = survey(); 0`);
untouched.runSync(survey);
const outline = release.runSync(`${survey}; outline(survey())`);
writeCorpus(join(folder, "built-ins.br"), { holding: holding.snapshot(), untouched: untouched.snapshot(), outline });

const stopped = new Set([...seen].map((place) => place.split("@")[0]));
console.log(`${scripts.length} scripts, ${scripts.flatMap(({ stops }) => stops).length} snapshots`);
console.log("No frame of:", [...guestNames.values()].filter((name) => !stopped.has(name)).join(" "));
