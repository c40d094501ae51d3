/**
 * The layouts of version 1, whose bytes give only the name of a kind of cell, and then its fields without names and
 * partly without tags. This file describes bytes that exist, so it never changes: changes go in migrate.ts.
 */

import type { ByteReader } from "../../bytecode/stored/byte-reader.ts";
import type { CodeSupply } from "../../bytecode/stored/code-reader.ts";
import { damaged, unknownName } from "../../bytecode/stored/format-error.ts";
import { StoredCode } from "../../heap/fields.ts";
import { type CellMaker, SnapshotReader } from "../../heap/snapshot/reader.ts";
import { CellRecord, type RecordData } from "../../heap/snapshot/records.ts";

interface Input {
  readonly bytes: ByteReader;
  readonly codes: CodeSupply;
  value(): RecordData;
  list(): RecordData[];
}

type Fields = CellRecord["fields"];
/** Reads one field. `earlier` has those before it. */
type Read = (input: Input, earlier: Fields) => RecordData;

const value: Read = (input) => input.value();
const list: Read = (input) => input.list();
const text: Read = ({ bytes }) => bytes.text();
const binary: Read = ({ bytes }) => bytes.binary();
const code: Read = ({ codes }) => new StoredCode(codes.read());

const when =
  (test: (earlier: Fields) => unknown, read: Read): Read =>
  (input, earlier) =>
    test(earlier) ? read(input, earlier) : undefined;

/** A boolean says whether the field follows. */
const maybe =
  (read: Read): Read =>
  (input, earlier) =>
    input.value() ? read(input, earlier) : undefined;

/** A count, as a value, and then so many rows. It gives them as one flat list. */
const rows =
  (...columns: Read[]): Read =>
  (input, earlier) => {
    const count = input.value();
    if (typeof count !== "number") throw damaged("a count is not a number");
    const items: RecordData[] = [];
    for (let i = 0; i < count; i++) for (const read of columns) items.push(read(input, earlier));
    return items;
  };

/** One item for each of those in an earlier list. */
const eachOf =
  (name: string, read: Read): Read =>
  (input, earlier) =>
    (earlier[name] as RecordData[] | undefined)?.map(() => read(input, earlier));

const key: Read = (input) => (input.value() === 0 ? input.bytes.text() : input.value());

export const enum ObjectFlag {
  Extensible = 1,
  Builtin = 2,
  Sparse = 4,
  HasElements = 8,
  FixedLength = 16,
}

const isBuiltin = ({ flags }: Fields): boolean => ((flags as number) & ObjectFlag.Builtin) !== 0;

/** Fields that are all tagged values. */
const plain = (names: string): Record<string, Read> =>
  Object.fromEntries(names.split(" ").map((name) => [name, value]));

export const layouts = (): Record<string, Record<string, Read>> => ({
  // The heap and the machine.
  Environment: { parent: value, slots: list },
  Symbol: plain("description kind"),
  LongString: { head: text, tail: text, ...plain("headIsFlat isLiteral slack") },
  LargeBigInt: { digits: text },
  Machine: plain("realm indexedPrototypes stack jobs roots rejection rejectionTrace"),
  Stack: { ...plain("top next value receiver"), args: list },
  Frame: { ...plain("executable state offset isConstruct caller caught"), registers: list },
  Job: {
    ...plain("isCall target"),
    args: when(({ isCall }) => isCall, list),
    mode: when(({ isCall }) => !isCall, value),
    value: when(({ isCall }) => !isCall, value),
    next: value,
  },
  JobQueue: { first: value, last: value, kept: list },

  // JavaScript's objects.
  Realm: {
    runtime: value,
    intrinsics: list,
    lexicals: rows(text, value, value),
    top: rows(text, value, value),
    states: rows(text, value),
  },
  Object: {
    flags: value,
    name: text,
    prototype: value,
    state: value,
    realm: when(isBuiltin, value),
    removed: when(isBuiltin, rows(key)),
    payload: when((earlier) => !isBuiltin(earlier), value),
    elements: when(({ flags }) => (flags as number) & ObjectFlag.HasElements, list),
    // Of a key, its attributes and its value.
    properties: rows(key, value, value),
  },
  Routine: { ...plain("realm constructible"), code: maybe(code), native: when((earlier) => !earlier.code, text) },
  Accessor: plain("getter setter"),
  Binding: { target: value, receiver: value, args: list },
  Boxed: { value },
  Proxy: plain("target handler"),
  Queue: { items: list, head: value, reads: value },
  Error: plain("trace limit"),
  Trace: { offsets: list, codes: eachOf("offsets", code) },
  UnmappedArguments: {},
  ParameterMap: { environment: value, tied: list },
  Enumeration: { object: value, keys: list, index: value },

  // Promises, timers and modules.
  Promise: plain("state result handled reactions"),
  PromiseReaction: plain("onFulfilled onRejected target next"),
  PromiseResolvers: { promise: value },
  Rejections: { promises: list },
  RandomSequence: plain("a b c counter"),
  Timer: { ...plain("id due serial interval callback"), args: list },
  Timers: { lastId: value, lastSerial: value, heap: list },
  Stopwatch: plain("origin latest"),
  Module: {
    name: text,
    isJson: value,
    status: value,
    recordText: text,
    code: maybe(code),
    body: value,
    dependencies: list,
    ...plain("links namespace meta error promise cycleRoot"),
    asyncParents: list,
    ...plain("asyncOrder pendingDependencies index ancestorIndex cursor"),
  },
  ModuleTable: { counter: value, modules: list, busy: list },
  ModuleLoading: { referrer: text, modules: list, importers: list, cursor: value },
  ModuleEvaluation: { root: value, path: list, open: list },
  Namespace: { module: value, boxes: maybe(list), names: eachOf("boxes", text) },

  // JavaScript's built-ins.
  ArrayIterator: plain("target yields index"),
  Joining: { arrays: list },
  Buffer: { ...plain("waiters maxByteLength isShared isDetached"), content: binary },
  View: {
    ...plain("realm buffer data"),
    kind: text,
    byteOffset: when(({ data }) => data, value),
    givenLength: when(({ data }) => data, value),
    content: when(({ data }) => !data, binary),
  },
  Table: { isMap: value, keys: list, values: list, serials: list, nextRun: value },
  TableIterator: plain("table isMap yields cursor position"),
  Console: plain("groups counts startTimes"),
  Generator: plain("frame delegated"),
  AsyncGenerator: plain("frame phase first last"),
  AsyncGeneratorRequest: plain("promise mode value next"),
  Date: { time: value },
  DisposableStack: plain("resources isAsync"),
  TextDecoder: { encoding: text, fatal: value, ignoreBOM: value, pending: binary, hasStarted: value },
  TextEncoder: {},
  Locale: { tag: text },
  IntlService: { name: text, recipe: text, bound: value },
  Segmentation: { recipe: text, ...plain("input isIterator position"), ahead: list },
  IteratorRecord: plain("record isHelper"),
  JsonLevel: { ...plain("holder count next isEmpty"), keys: maybe(rows(text)) },
  JsonWriter: {
    builder: value,
    levels: list,
    gap: text,
    line: text,
    allowedKeys: maybe(rows(text)),
    hasReplacer: value,
  },
  RawJson: { text: value },
  RegExp: plain("source flags"),
  MatchIteration: plain("regexp string global unicode"),
  LastMatch: { ...plain("string input groupCount"), spans: list },
  Replacement: { ...plain("string regexp builder"), spans: list, ...plain("spansPerMatch next copied") },
  StringIteration: plain("string index"),
  TextBuilder: { done: text, chunk: text, room: value },
  SymbolRegistry: { byText: rows(text, value) },
  WeakMap: { keys: list, values: list },
  WeakSet: { keys: list, values: list },
  WeakRef: { target: value },
  // Of a target, its held value and its token.
  FinalizationRegistry: { cleanup: value, registrations: list },

  // apfl.
  List: { store: value, items: when(({ store }) => !store, list), ...plain("start length owned") },
  ListStore: { items: list, spent: value },
  ListBranch: plain("left right length height"),
  ListLedger: { credit: value },
  ListRope: plain("tree ledger"),
  Dict: { keys: list, items: list, entries: value, owned: value },
  DictEntries: plain("table values size aligned later moved"),
  DictKeys: { keys: list, credit: value, limit: value },
  DictPositions: { shift: value, slots: list },
  Pair: plain("left right"),
  ApflModules: { loading: list, loaded: value, searchers: value },

  // The sandbox and its border.
  Sandbox: {
    ...plain("run stepLimit timeLimit wallLimit memoryLimit depthLimit"),
    timeZone: text,
    ...plain("seed steps credit nextCallId"),
    apflGlobals: rows(text, value),
  },
  ApflGlobal: { value, refusal: text, wasRead: value },
  Run: plain("isApfl steps time timeLeft isBusy owner hasReturned value promise waits"),
  Waits: { unanswered: list, answered: list },
  Pending: {
    isApfl: value,
    name: text,
    id: value,
    args: list,
    ...plain("promise stack owner holdsJobs awaited"),
    tag: text,
    failed: value,
    result: value,
  },
  HostWaiter: plain("isApfl watched"),
  Link: { ...plain("javascript apfl kind"), name: text, path: text },
  PairMark: {},
});

let knownLayouts: Map<string, Record<string, Read>> | undefined;

export function readRecords(bytes: ByteReader, codes: CodeSupply): CellRecord[] {
  const records: CellRecord[] = [];
  const makers = new Map<string, CellMaker<CellRecord>>();
  const input: Input = { bytes, codes, value: () => reader.next(), list: () => reader.list() };
  const makerOf = (kind: string): CellMaker<CellRecord> => {
    knownLayouts ??= new Map(Object.entries(layouts()));
    const layout = knownLayouts.get(kind);
    if (layout === undefined) throw unknownName("kind of cell", kind);
    const [names, reads] = [Object.keys(layout), Object.values(layout)];
    return {
      make: () => new CellRecord(kind, {}),
      fill(record) {
        const { fields } = record;
        for (let i = 0; i < names.length; i++) fields[names[i]] = reads[i](input, fields);
        records.push(record);
      },
    };
  };
  const reader: SnapshotReader<CellRecord> = new SnapshotReader(bytes, codes, () => {
    const kind = bytes.text();
    if (!makers.has(kind)) makers.set(kind, makerOf(kind));
    return makers.get(kind) as CellMaker<CellRecord>;
  });
  reader.read();
  return records;
}
