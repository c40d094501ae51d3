/**
 * From the records of version 1 to those of version 2. Each function changes the fields of one kind of record in place.
 * A kind that is not here is the same in both, and a field that version 1 lacks stays as the blank cell has it.
 */

import { damaged } from "../../bytecode/stored/format-error.ts";
import { CellRecord, type RecordData } from "../../heap/snapshot/records.ts";
import { keyOfText } from "../../objects/js/model/keys.ts";
import { ObjectFlag } from "./records.ts";

type Fields = CellRecord["fields"];
type Step = (fields: Fields, record: CellRecord, add: (kind: string, fields: Fields) => CellRecord) => void;

/** Removes a field, and gives what it held. */
function take<T extends RecordData>(fields: Fields, name: string): T {
  const data = fields[name];
  delete fields[name];
  return data as T;
}

/** For fields that version 1 left out where they did not apply. */
function dropIfAbsent(fields: Fields, ...names: string[]): void {
  for (const name of names) if (fields[name] === undefined) delete fields[name];
}

/** Of the rows of an object's properties: 0 for the keys, 1 for the attributes and 2 for the values. */
function column(rows: RecordData[], index: number): RecordData[] {
  const items: RecordData[] = [];
  for (let i = index; i < rows.length; i += 3) items.push(rows[i]);
  return items;
}

function shapeOf({ name, realm, prototype, flags, removed = [], properties }: Fields): Fields {
  return {
    name,
    realm,
    prototype,
    isExtensible: ((flags as number) & ObjectFlag.Extensible) !== 0,
    isSparse: ((flags as number) & ObjectFlag.Sparse) !== 0,
    removed,
    keys: column(properties as RecordData[], 0),
    attributes: column(properties as RecordData[], 1),
  };
}

function haveOneShape(left: Fields, right: Fields): boolean {
  if (left.prototype !== right.prototype || left.name !== right.name || left.flags !== right.flags) return false;
  const [rows, others] = [left.properties as RecordData[], right.properties as RecordData[]];
  return !left.realm && rows.length === others.length && rows.every((item, i) => i % 3 === 2 || item === others[i]);
}

const RECENT_SHAPES = 8;

/** What objects of the same layout have in common is now a record of its own. */
function splitObjects(): Step {
  const recent: { fields: Fields; shape: CellRecord }[] = [];
  return (fields, record, add) => {
    const { flags, state, payload, elements, properties } = fields;
    let shape = recent.find((each) => haveOneShape(each.fields, fields))?.shape;
    if (shape === undefined) {
      shape = add("Shape", shapeOf(fields));
      if (recent.unshift({ fields, shape }) > RECENT_SHAPES) recent.pop();
    }
    const isLengthFixed = ((flags as number) & ObjectFlag.FixedLength) !== 0;
    record.fields = { shape, state, isLengthFixed, payload, elements, values: column(properties as RecordData[], 2) };
  };
}

/** The stored form of a map. */
const zip = (keys: RecordData[], values: RecordData[]): RecordData[] => keys.flatMap((key, i) => [key, values[i]]);

/** An index is now a number. */
const keysOf = (texts: RecordData): RecordData[] => (texts as string[]).map(keyOfText) as RecordData[];

function nameLanguage(fields: Fields): void {
  fields.language = take(fields, "isApfl") ? "apfl" : "javascript";
}

function zipEntries(fields: Fields): void {
  fields.entries = zip(take(fields, "keys"), take(fields, "values"));
}

const LINK_KINDS: [origin: string, kind: string, blocks?: boolean][] = [
  ["host", "function"],
  ["host", "function"],
  ["host", "token"],
  ["host", "external"],
  ["host", "external", true],
  ["javascript", "promise"],
  ["javascript", "function"],
  ["apfl", "function"],
  ["javascript", "token"],
  ["apfl", "token"],
];

/** In this order: each step runs for all records of its kind before the next step does. */
const makeSteps = (): Record<string, Step> => ({
  Realm(fields) {
    const objects = fields.intrinsics as CellRecord[];
    fields.intrinsics = objects.flatMap((object) => [object.fields.name, object]);
    fields.level = 1;
  },

  Object: splitObjects(),

  LongString(fields, record) {
    const flat = (fields.head as string) + (fields.tail as string);
    record.fields = { flat, length: flat.length, isLiteral: fields.isLiteral };
  },

  Routine(_, record) {
    record.kind = "Executable";
  },

  Job(fields) {
    delete fields.isCall;
    dropIfAbsent(fields, "args", "mode");
  },

  Module(fields) {
    fields.type = take(fields, "isJson") ? "json" : "code";
  },

  /** A module now comes again after its dependencies, which a loader may give under other names. */
  ModuleLoading(fields) {
    const visited = (fields.modules as RecordData[]).slice(0, fields.cursor as number);
    fields.modules = [...(fields.modules as RecordData[]), ...visited];
    fields.importers = [...(fields.importers as RecordData[]), ...visited];
  },

  Namespace(fields) {
    const names = take<RecordData[] | undefined>(fields, "names");
    fields.boxes = names && zip(keysOf(names), fields.boxes as RecordData[]);
  },

  JsonLevel(fields) {
    fields.keys &&= keysOf(fields.keys);
  },

  JsonWriter(fields) {
    fields.allowedKeys &&= keysOf(fields.allowedKeys);
  },

  View: (fields) => dropIfAbsent(fields, "byteOffset", "givenLength"),
  WeakMap: zipEntries,
  WeakSet: zipEntries,

  Sandbox(fields) {
    const { run, wallLimit, seed } = fields;
    // A stepped run had no wall limit of its own.
    if (run instanceof CellRecord) run.fields.wall = wallLimit;
    // Version 1 does not say who chose the seed. Its own had 53 random bits, and a host's is seldom so large.
    fields.isSeeded = !(Number.isSafeInteger(seed) && (seed as number) >= 2 ** 42);
  },

  /** One number said whose value it stood for, of what kind that was, and whether a call blocks. A path was JSON. */
  Link(fields, record, add) {
    const [origin, kind, blocks = false] = LINK_KINDS[fields.kind as number] ?? [];
    const keys: unknown = JSON.parse(fields.path as string);
    if (!Array.isArray(keys)) throw damaged("a path is malformed");
    const isComplete = !keys.includes(null);
    const path = keys.reduce((parent, key) => add("Path", { parent, key, isComplete }), undefined);
    record.kind = "Handle";
    Object.assign(fields, { origin, kind, blocks, path });
  },

  Run: nameLanguage,
  Pending: nameLanguage,
  HostWaiter: nameLanguage,
});

export function migrate(records: CellRecord[]): void {
  const steps = makeSteps();
  const byKind = new Map(Object.keys(steps).map((kind) => [kind, [] as CellRecord[]]));
  for (const record of records) byKind.get(record.kind)?.push(record);
  const add = (kind: string, fields: Fields): CellRecord => records[records.push(new CellRecord(kind, fields)) - 1];
  for (const [kind, ofKind] of byKind) for (const record of ofKind) steps[kind](record.fields, record, add);
}
