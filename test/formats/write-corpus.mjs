// node test/formats/write-corpus.mjs CHECKOUT
// Stores the corpus of format version 1 with a built checkout of the release that wrote it, 5fdd69d. The scripts are
// that release's language scripts, and the scenarios in version-1/. A run is stored wherever it shows something new.

import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { filesIn, folderOf, storeScript, writeCorpus } from "./corpus.mjs";

const checkout = resolve(process.argv[2]);
const folder = folderOf(1);
const { internals: release } = await import(pathToFileURL(join(checkout, "test/support/internals.mjs")));

/** Besides, each script is stored at pauses that lie ever further apart. */
const PAUSE_GROWTH = 3;
/** The sample leaves out what takes longer to resume. */
const MAX_SAMPLE_STEPS = 20_000;

const files = { ...filesIn(pathToFileURL(join(checkout, "test/language/"))), ...filesIn(folder) };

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
  let pauses = 0;
  let due = 8;
  let waits = 0;
  return storeScript(release, files, path, (box, status) => {
    const isFresh = [...placesIn(box)].filter(isNew).length > 0;
    const isWanted = isFresh || ++pauses >= due || (status === "waiting" && waits++ < 4);
    if (pauses >= due) due *= PAUSE_GROWTH;
    return isWanted;
  });
}

const paths = Object.keys(files).filter((path) => !path.includes("support/") && !path.endsWith(".json"));
const scripts = paths.map(store);
writeCorpus(new URL("corpus.br", folder), { files, scripts });

// An early stop has most of the script's old bytecode still to run, and a later one has more data.
const sample = scripts.map(({ stops, ...script }) => {
  const quick = stops.filter(({ steps }) => steps <= MAX_SAMPLE_STEPS);
  return {
    ...script,
    program: undefined,
    stops: quick.filter((_, i) => i === quick.length >> 2 || i === (3 * quick.length) >> 2),
  };
});
writeCorpus(new URL("sample.br", folder), { files, scripts: sample.filter(({ stops }) => stops.length > 0) });

// For library-level.test.mjs: a sandbox that holds every built-in, and one that has touched next to none.
const survey = files["support/survey.js"];
const [holding, untouched] = [new release.Sandbox(), new release.Sandbox()];
holding.runSync(`${survey}; const held = survey(); 0`);
untouched.runSync(survey);
const outline = release.runSync(`${survey}; outline(survey())`);
writeCorpus(new URL("built-ins.br", folder), { holding: holding.snapshot(), untouched: untouched.snapshot(), outline });

const stopped = new Set([...seen].map((place) => place.split("@")[0]));
console.log(`${scripts.length} scripts, ${scripts.flatMap(({ stops }) => stops).length} snapshots`);
console.log("No frame of:", [...guestNames.values()].filter((name) => !stopped.has(name)).join(" "));
