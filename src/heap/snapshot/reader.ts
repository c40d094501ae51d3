/** Reads what writer.ts wrote. A cell is made blank at its first mention, and filled when its turn comes. */

import type { Code, Source } from "../../bytecode/code.ts";
import { ByteReader } from "../../bytecode/stored/byte-reader.ts";
import { CodeReader } from "../../bytecode/stored/code-reader.ts";
import { unseal } from "../../bytecode/stored/envelope.ts";
import { damaged, toFormatError, unknownName } from "../../bytecode/stored/format-error.ts";
import { readPrimitive, Tag } from "../../bytecode/stored/primitives.ts";
import { type Cell, type CellClass, cellKinds, type Slot, type Visitor } from "../cell.ts";
import { symbols } from "../symbols.ts";

export interface Snapshot<Root> {
  readonly root: Root;
  /** In the order of their first mention. */
  readonly cells: readonly Cell[];
  /** Of all the code in it. */
  readonly sources: readonly Source[];
}

/** `check` sees each function. Throws nothing but a FormatError. */
export function readSnapshot<Root extends Cell>(
  bytes: Uint8Array,
  rootType: CellClass<Root>,
  check: (code: Code) => void,
): Snapshot<Root> {
  const reader = new SnapshotReader(new ByteReader(unseal("snapshot", bytes)), check);
  return asFormatError(() => reader.read(rootType));
}

/** Runs code that works on cells just read. Cells that do not fit together make it throw, whether it checks or not. */
export function asFormatError<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw toFormatError(error);
  }
}

class SnapshotReader implements Visitor {
  readonly purpose = "read";
  private readonly codes: CodeReader;
  private readonly kinds = new Map(cellKinds.map((kind) => [kind.name, kind]));
  private readonly found: Cell[] = [];

  constructor(
    private readonly reader: ByteReader,
    check: (code: Code) => void,
  ) {
    this.codes = new CodeReader(reader, check);
  }

  read<Root extends Cell>(rootType: CellClass<Root>): Snapshot<Root> {
    const { found } = this;
    const root = this.cell(undefined, rootType);
    for (const cell of found) cell.fields(this);
    this.reader.finish();
    for (const cell of found) cell.restored?.();
    return { root, cells: found, sources: this.codes.sources };
  }

  value<T extends Slot>(): T {
    return this.tagged(this.reader.byte()) as T;
  }

  values<T extends Slot>(): T[] {
    const values: T[] = [];
    for (let left = this.reader.count(); left > 0; left--) {
      const tag = this.reader.byte();
      if (tag === Tag.Hole) values.length++;
      else values.push(this.tagged(tag) as T);
    }
    return values;
  }

  cell<T extends Cell>(_: unknown, type: CellClass<T>): T {
    const cell = this.optional(undefined, type);
    if (cell === undefined) throw damaged("a cell is missing");
    return cell;
  }

  optional<T extends Cell>(_: unknown, type: CellClass<T>): T | undefined {
    const value = this.value();
    if (value === undefined || value instanceof type) return value;
    throw damaged("a field holds the wrong kind of cell");
  }

  cells<T extends Cell>(_: unknown, type: CellClass<T>): T[] {
    return Array.from({ length: this.reader.count() }, () => this.cell(undefined, type));
  }

  number<T extends number>(): T {
    const value = this.value();
    if (typeof value !== "number") throw damaged("a field does not hold a number");
    return value as T;
  }

  numbers(): number[] {
    return Array.from({ length: this.reader.count() }, () => this.number());
  }

  boolean(): boolean {
    const value = this.value();
    if (typeof value !== "boolean") throw damaged("a field does not hold a boolean");
    return value;
  }

  text<T extends string>(): T {
    return this.reader.text() as T;
  }

  binary(): Uint8Array {
    return this.reader.binary();
  }

  code(): Code {
    return this.codes.read();
  }

  weak(): void {}

  private tagged(tag: number): Slot {
    const { reader } = this;
    if (tag === Tag.KnownCell) return reader.entry(this.found);
    if (tag === Tag.NewCell) return this.blankCell(reader.text());
    return tag === Tag.WellKnownSymbol ? wellKnownSymbol(reader.text()) : readPrimitive(reader, tag);
  }

  private blankCell(name: string): Cell {
    const cell = this.kinds.get(name)?.blank();
    if (cell === undefined) throw unknownName("kind of cell", name);
    this.found.push(cell);
    return cell;
  }
}

function wellKnownSymbol(description: string): Cell {
  const symbol = Object.values(symbols).find((each) => each.description === description);
  if (symbol === undefined) throw unknownName("well-known symbol", description);
  return symbol;
}
