/**
 * What snapshots and forks keep of a cell. Each kind of cell declares its fields once, by name and type, and saving,
 * loading, copying and the checked-in schema all follow from that. Loading and copying start from a blank cell and set
 * its fields in order, while the cells that they refer to may still be blank.
 *
 * The names and the meaning of the fields are a stored format. docs/formats.md says how to change them.
 */

import type { Code } from "../bytecode/code.ts";
import { damaged } from "../bytecode/stored/format-error.ts";
import type { Cell, CellClass, Slot } from "./cell.ts";

export interface FieldWriter {
  value(value: Slot): void;
  values(values: readonly Slot[]): void;
  /** So many items follow. */
  list(count: number): void;
  text(text: string): void;
  binary(bytes: Uint8Array): void;
  code(code: Code): void;
}

export interface FieldCopier {
  value<T extends Slot>(value: T): T;
}

/** Bytecode among stored data, where it must not be taken for a cell. */
export class StoredCode {
  constructor(readonly code: Code) {}
}

/** The content of a field as the bytes give it, before its type is checked. `C` stands for a cell. */
export type Data<C = Cell> = Exclude<Slot, Cell> | C | Uint8Array | StoredCode | Data<C>[];

export interface FieldType<T> {
  /** For the schema. */
  describe(): string;
  write(writer: FieldWriter, value: T): void;
  /** Checks the data, which it may keep. */
  load(data: Data): T;
  copy(copier: FieldCopier, value: T): T;
}

/** A field that is not simply a property. */
export interface Computed<C> {
  readonly type: FieldType<unknown>;
  readonly get: (cell: C) => unknown;
  /** Without it, the property of the field's name is set. */
  readonly set?: (cell: C, value: never) => void;
  /** It is set only when all cells have their other fields. */
  readonly isLate?: boolean;
}

export type Fields<C> = Record<string, FieldType<unknown> | Computed<C>>;

const wrongType = (expected: string): Error => damaged(`a field does not hold ${expected}`);

const isSlot = (data: Data): data is Slot =>
  typeof data !== "object" || data === null || (data as Cell).mark !== undefined;

function listIn(data: Data): Data[] {
  if (!Array.isArray(data)) throw wrongType("a list");
  return data;
}

const same = <T>(_: FieldCopier, value: T): T => value;

function primitive<T extends Slot>(type: "number" | "boolean" | "string"): FieldType<T> {
  return {
    describe: () => type,
    write: (writer, value) => writer.value(value),
    load(data) {
      if (typeof data !== type) throw wrongType(`a ${type}`);
      return data as T;
    },
    copy: same,
  };
}

const value: FieldType<Slot> = {
  describe: () => "value",
  write: (writer, slot) => writer.value(slot),
  load(data) {
    if (!isSlot(data)) throw wrongType("a value");
    return data;
  },
  copy: (copier, slot) => copier.value(slot),
};

// As in the census, `at` leaves arrays of doubles unboxed.
const values: FieldType<Slot[]> = {
  describe: () => "values",
  write: (writer, slots) => writer.values(slots),
  load(data) {
    const items = listIn(data);
    for (let i = 0; i < items.length; i++) if (!isSlot(items.at(i))) throw wrongType("a list of values");
    return items as Slot[];
  },
  copy(copier, slots) {
    const copy = slots.slice();
    for (let i = 0; i < copy.length; i++) {
      const slot = copy.at(i);
      if (typeof slot === "object" && slot !== null) copy[i] = copier.value(slot);
    }
    return copy;
  },
};

const text: FieldType<string> = {
  ...primitive<string>("string"),
  describe: () => "text",
  write: (writer, string) => writer.text(string),
};

const binary: FieldType<Uint8Array> = {
  describe: () => "binary",
  write: (writer, bytes) => writer.binary(bytes),
  load(data) {
    if (!(data instanceof Uint8Array)) throw wrongType("bytes");
    return data;
  },
  copy: (_, bytes) => bytes.slice(),
};

const code: FieldType<Code> = {
  describe: () => "code",
  write: (writer, bytecode) => writer.code(bytecode),
  load(data) {
    if (!(data instanceof StoredCode)) throw wrongType("code");
    return data.code;
  },
  copy: same,
};

const cell = <T extends Cell>(...types: CellClass<T>[]): FieldType<T> => ({
  describe: () => types.map((type) => kindOfClass(type)?.name ?? "cell").join(" or "),
  write: (writer, target) => writer.value(target),
  load(data) {
    for (const type of types) if (data instanceof type) return data;
    throw wrongType("the right kind of cell");
  },
  copy: (copier, target) => copier.value(target),
});

const optional = <T>(type: FieldType<T>): FieldType<T | undefined> => ({
  describe: () => `optional(${type.describe()})`,
  write: (writer, item) => (item === undefined ? writer.value(undefined) : type.write(writer, item)),
  load: (data) => (data === undefined ? undefined : type.load(data)),
  copy: (copier, item) => (item === undefined ? undefined : type.copy(copier, item)),
});

const list = <T>(type: FieldType<T>): FieldType<T[]> => ({
  describe: () => `list(${type.describe()})`,
  write(writer, items) {
    writer.list(items.length);
    for (const item of items) type.write(writer, item);
  },
  load(data) {
    const items: T[] = [];
    for (const item of listIn(data)) items.push(type.load(item));
    return items;
  },
  copy(copier, items) {
    const copy: T[] = [];
    for (const item of items) copy.push(type.copy(copier, item));
    return copy;
  },
});

function set<T>(type: FieldType<T>): FieldType<Set<T>> {
  const items = list(type);
  return {
    describe: () => `set(${type.describe()})`,
    write: (writer, members) => items.write(writer, [...members]),
    load: (data) => new Set(items.load(data)),
    copy: (copier, members) => new Set(items.copy(copier, [...members])),
  };
}

const map = <K, V>(keyType: FieldType<K>, type: FieldType<V>): FieldType<ReadonlyMap<K, V>> => ({
  describe: () => `map(${keyType.describe()}, ${type.describe()})`,
  write(writer, entries) {
    writer.list(2 * entries.size);
    for (const [key, item] of entries) {
      keyType.write(writer, key);
      type.write(writer, item);
    }
  },
  load(data) {
    const items = listIn(data);
    const entries = new Map<K, V>();
    for (let i = 0; i < items.length; i += 2) entries.set(keyType.load(items[i]), type.load(items[i + 1]));
    return entries;
  },
  copy(copier, entries) {
    const copy = new Map<K, V>();
    for (const [key, item] of entries) copy.set(keyType.copy(copier, key), type.copy(copier, item));
    return copy;
  },
});

const computedIf =
  (isLate: boolean) =>
  <C, T>(type: FieldType<T>, get: (cell: C) => NoInfer<T>, set: (cell: C, value: T) => void): Computed<C> => ({
    type,
    get,
    set,
    isLate,
  });

export const field = {
  /** Anything that a register can hold. Equal strings are stored once, however long, so it also serves property keys. */
  value,
  /** Holes are kept. */
  values,
  number: primitive<number>("number"),
  boolean: primitive<boolean>("boolean"),
  /** A host string of any length. The cell's `bytes` counts it. */
  text,
  /** The cell's `bytes` counts it. What is loaded or copied fills a buffer of its own. */
  binary,
  /** A fork shares it. */
  code,
  /** A cell of one of these classes. */
  cell,
  optional,
  list,
  set,
  /** Stored as a list of keys and values in turn. */
  map,
  /** A property whose stored form a getter gives. */
  converted: <C, T>(type: FieldType<T>, get: (cell: C) => NoInfer<T>): Computed<C> => ({ type, get }),
  /** A field that is not simply a property. The getter must leave the cell as it is. */
  computed: computedIf(false),
  /** The same, but the setter may look into other cells: it runs when they have their fields, before any `restored`. */
  late: computedIf(true),
};

export interface Field extends Required<Computed<Cell>> {
  readonly name: string;
}

/** For the few kinds that need them. */
export interface Hooks<T> {
  /** Takes the place of `restored`, for a class that cannot import what that needs. */
  readonly finish?: (cell: T) => void;
  /** A quicker way to do what copying the fields would, which must meet cells in the same order. False if it declines. */
  readonly copy?: (copier: FieldCopier, original: T, copy: T) => boolean;
  /** The same for writing the fields. */
  readonly write?: (writer: FieldWriter, cell: T) => boolean;
}

export class CellKind {
  private resolved: readonly Field[] | undefined = undefined;
  private joinedNames: string | undefined = undefined;

  constructor(
    readonly name: string,
    readonly blank: () => Cell,
    private readonly declare: () => Fields<never>,
    readonly finish: Hooks<Cell>["finish"],
    readonly copy: Hooks<Cell>["copy"],
    readonly write: Hooks<Cell>["write"],
  ) {}

  /** As a snapshot has them. */
  get fieldNames(): string {
    this.joinedNames ??= this.fields.map(({ name }) => name).join(" ");
    return this.joinedNames;
  }

  get fields(): readonly Field[] {
    this.resolved ??= Object.entries(this.declare()).map(([name, declared]) => fieldOf(name, declared));
    return this.resolved;
  }
}

function fieldOf(name: string, declared: FieldType<unknown> | Computed<never>): Field {
  const {
    type,
    get = (cell: Cell) => (cell as unknown as Record<string, unknown>)[name],
    set = (cell: Cell, content: unknown) => {
      (cell as unknown as Record<string, unknown>)[name] = content;
    },
    isLate = false,
  } = ("get" in declared ? declared : { type: declared }) as Computed<Cell>;
  return { name, type, get, set, isLate };
}

export const cellKinds = new Map<string, CellKind>();
const kindsByClass = new Map<unknown, CellKind>();

export const kindOfClass = (type: unknown): CellKind | undefined => kindsByClass.get(type);

/**
 * Lets snapshots and forks hold a class of cells. A field that older bytes lack stays as `blank` makes it. `fields` is
 * called at the first need, so it may name classes that are defined later.
 */
export function registerCell<T extends Cell>(
  name: string,
  type: CellClass<T>,
  blank: () => T,
  fields: () => Fields<T> = () => ({}),
  hooks: Hooks<T> = {},
): void {
  if (cellKinds.has(name)) throw new Error(`The kind of cell "${name}" is defined twice`);
  const { finish, copy, write } = hooks as Hooks<Cell>;
  const kind = new CellKind(name, blank, fields, finish, copy, write);
  cellKinds.set(name, kind);
  kindsByClass.set(type, kind);
}
