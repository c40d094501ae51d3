// Damages the bytes of a fixture as a seed says, loads them, and runs what loads.

import { internals } from "../support/internals.mjs";
import { CorpusHost, folderOf, readCorpus } from "./corpus.mjs";

const { FORMAT_VERSION, FormatError, LimitError, Program, runSync, seal, unseal } = internals;
const { kindOfClass, readSnapshot, writeSnapshot } = internals;
const limits = { steps: 300_000, time: 2000, memory: 2 ** 23, depth: 1000 };

/** The corpus of the current version, and what the first release stored of the same scripts. */
const originals = [1, FORMAT_VERSION].flatMap((version) => {
  const { files, scripts } = readCorpus(new URL("corpus.br", folderOf(version)));
  return scripts
    .filter(({ path }) => !path.includes("/"))
    .flatMap(({ path, program, stops }) => [
      { path, files, kind: "program", bytes: program },
      ...stops
        .slice(version === 1 ? -2 : 0)
        .map(({ snapshot }) => ({ path, files, kind: "snapshot", bytes: snapshot })),
    ]);
});

/** Gives a function from `n` to a whole number below `n`. */
function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b9);
  return (n) => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return (Math.imul(mixed ^ (mixed >>> 12), 0x297a2d39) >>> 8) % n;
  };
}

const double = (value) => new Uint8Array(Float64Array.of(value).buffer);
const DOUBLE_TAG = 6;
const ODD_NUMBERS = [NaN, Infinity, -Infinity, -1, 0.5, 2 ** 31, 2 ** 53];

/** Most keep the layout, so that the damage gets past the reader and into the machine. */
const edits = [
  (bytes, at) => bytes[at]++,
  (bytes, at) => bytes[at]--,
  (bytes, at, random) => bytes.splice(at, 1, bytes[at] + 2 * (random(9) - 4)),
  (bytes, at, random) => bytes.splice(at, 1, bytes[at] ^ (1 << random(8))),
  (bytes, at, random) => bytes.splice(at, 1, bytes[random(bytes.length)]),
  (bytes, at, random) => bytes.splice(at, 1, random(5)),
  (bytes, at, random) => bytes.splice(at, 1, DOUBLE_TAG, ...double(ODD_NUMBERS[random(ODD_NUMBERS.length)])),
  (bytes, at, random) => bytes.splice(at, random(3), ...bytes.slice(random(bytes.length)).slice(0, random(3))),
];

function mutate(original, random) {
  const bytes = [...original];
  const isDull = (at) => bytes.slice(at, at + 8).every((byte) => byte >= 32 && byte < 127);
  for (let left = 1 + random(2); left > 0; left--) {
    let at = random(bytes.length);
    // Source text and padding fill much of a file, and damage does little there.
    for (let tries = 0; tries < 4 && isDull(at); tries++) at = random(bytes.length);
    edits[random(edits.length)](bytes, at, random);
  }
  return Uint8Array.from(bytes);
}

const ODD_VALUES = [undefined, null, true, "length", 0, -1];

/** Changes one field of one cell. Damage to bytes seldom makes a circle or swaps two cells, and this often does. */
function rewire(bytes, random) {
  const all = readSnapshot(bytes).cells;
  // An object is loaded with a list of keys, but stored with its shape.
  const cells = [
    ...new Set(all.flatMap((cell) => (cell.shape?.mark === undefined ? [cell] : [cell, cell.shape]))),
  ].filter((cell) => kindOfClass(cell.constructor) !== undefined);
  const pick = (items) => items[random(items.length)];
  const type = pick([...new Set(cells.map((cell) => cell.constructor))]);
  const cell = pick(cells.filter((each) => each.constructor === type));
  const kind = kindOfClass(type);
  const field = pick(kind.fields);
  if (field === undefined) return bytes;
  const swap = (value) => {
    if (typeof value === "boolean") return !value;
    if (typeof value === "number") return pick([value + 1, value - 1, 0, ...ODD_NUMBERS]);
    const alike = cells.filter((each) => each.constructor === value?.constructor);
    return pick(pick([[cell], cells, alike, ODD_VALUES]));
  };
  const { get, type: fieldType } = field;
  let isChosen = false;
  field.get = (owner) => {
    isChosen = owner === cell;
    return get(owner);
  };
  field.type = { write: (writer, value) => fieldType.write(isChosen ? changing(writer, swap, random) : writer, value) };
  // A kind's own way of writing would pass the field by.
  const { write } = kind;
  kind.write = undefined;
  try {
    return writeSnapshot(all[0]);
  } finally {
    kind.write = write;
    Object.assign(field, { get, type: fieldType });
  }
}

/** Stands in for a writer, and changes the one value of a field, or one of the first few in its list. */
function changing(writer, change, random) {
  let left = 0;
  const value = (slot) => writer.value(left-- === 0 ? change(slot) : slot);
  const list = (count) => {
    left = random(Math.min(count, 8));
    writer.list(count);
  };
  const values = (slots) => {
    list(slots.length);
    for (const slot of slots) value(slot);
  };
  const kept = ["text", "binary", "code"].map((name) => [name, (content) => writer[name](content)]);
  return { value, values, list, ...Object.fromEntries(kept) };
}

const damages = {
  bytes: ({ bytes }, random) => mutate(bytes, random),
  body({ kind, bytes }, random) {
    const { body, version } = unseal(kind, bytes);
    return seal(kind, mutate(body, random), version);
  },
  cells: ({ bytes }, random) => rewire(bytes, random),
};

const CANARY = `JSON.stringify([{}[0], Object.keys({}), [].concat([1]), Symbol.iterator.description, (() => {})[0]])`;
const hostObjects = [globalThis, Object, Array, Function, String, Map].flatMap((each) => [each, each.prototype ?? {}]);

/** What a mutant could only change by getting out of its sandbox: the host's objects, and what sandboxes share. */
const surroundings = () =>
  JSON.stringify([
    hostObjects.map((object) => Reflect.ownKeys(object).map(String)),
    runSync(CANARY),
    runSync("[[] [->] (keys [->])]", { language: "apfl" }),
  ]);

let before = surroundings();

function outcomeOf(host, kind, bytes) {
  let box;
  try {
    box = kind === "snapshot" ? host.restore(bytes) : Program.fromBytes(bytes);
  } catch (error) {
    if (error instanceof FormatError || /^The snapshot needs (globals|the library)/.test(error.message))
      return "refused";
    throw error;
  }
  try {
    const end = host.finish(kind === "snapshot" ? box : host.start(box));
    return /^(value|stuck)/.test(end) ? "ran" : "ScriptError";
  } catch (error) {
    // Without its run, a snapshot is that of an idle sandbox.
    if (/^There is no run to advance/.test(error.message)) return "idle";
    if (!(error instanceof FormatError || error instanceof LimitError)) throw error;
    return error.name;
  }
}

/** Gives `{ outcome }`, or `{ failure }` with a message. */
export function perform(seed, { damage }) {
  const random = randomFrom(seed);
  const choices = originals.filter(({ kind }) => damage !== "cells" || kind === "snapshot");
  const { path, files, kind, bytes } = choices[random(choices.length)];
  const mutant = damages[damage]({ kind, bytes }, random);
  if (Buffer.from(mutant).equals(bytes)) return { outcome: "unchanged" };
  const host = new CorpusHost(internals, files, { limits, tier: seed % 2 === 0 ? "interpreter" : "compiled" });
  try {
    const outcome = outcomeOf(host, kind, mutant);
    const after = surroundings();
    const hasLeaked = after !== before;
    before = after;
    if (hasLeaked) throw new Error("it changed something outside its sandbox");
    return { outcome };
  } catch (error) {
    return { failure: `the ${kind} of ${path}: ${error?.stack?.split("\n", 4).join("") ?? error}` };
  }
}
