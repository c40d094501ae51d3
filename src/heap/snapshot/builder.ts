/**
 * Makes a new heap: from bytes, from the records of an older format, or as a copy of a live heap. All three go through
 * the same declared fields and the same `restored` methods, which is why a fork equals a restored snapshot.
 */

import type { ByteReader } from "../../bytecode/stored/byte-reader.ts";
import type { CodeSupply } from "../../bytecode/stored/code-reader.ts";
import { unknownName } from "../../bytecode/stored/format-error.ts";
import type { Cell, Slot } from "../cell.ts";
import { type CellKind, cellKinds, type Data, type Field, type FieldCopier } from "../fields.ts";
import { describedKinds, SnapshotReader } from "./reader.ts";
import { CellRecord, type RecordData } from "./records.ts";
import { isWellKnown, Walk } from "./walk.ts";

class HeapBuilder {
  /** In the order of their first mention, so the root is first. */
  readonly cells: Cell[] = [];
  private readonly late: [Field, Cell, unknown][] = [];

  constructor(private readonly kinds: CellKind[] = []) {}

  add(kind: CellKind): Cell {
    this.kinds.push(kind);
    return this.addListed(kind);
  }

  /** For a cell whose kind the owner of `kinds` has entered. */
  addListed(kind: CellKind): Cell {
    const cell = kind.blank();
    this.cells.push(cell);
    return cell;
  }

  set(cell: Cell, field: Field, value: unknown): void {
    if (field.isLate) this.late.push([field, cell, value]);
    else field.set(cell, value as never);
  }

  finish(): Cell[] {
    for (const [field, cell, value] of this.late) field.set(cell, value as never);
    const { cells, kinds } = this;
    for (let i = 0; i < cells.length; i++) {
      const { finish } = kinds[i];
      if (finish === undefined) cells[i].restored?.();
      else finish(cells[i]);
    }
    return cells;
  }
}

function kindNamed(name: string): CellKind {
  const kind = cellKinds.get(name);
  if (kind === undefined) throw unknownName("kind of cell", name);
  return kind;
}

function requireFields({ name: kind, fields }: CellKind, names: readonly string[]): Field[] {
  return names.map((name) => {
    const found = fields.find((each) => each.name === name);
    if (found === undefined) throw unknownName("field", `${kind}.${name}`);
    return found;
  });
}

/** From bytes of the current version. Like the others, it gives all the cells, the root first. */
export function buildFromBytes(reader: ByteReader, codes: CodeSupply): Cell[] {
  const heap = new HeapBuilder();
  const readKind = describedKinds<Cell>(reader, (name, fieldNames) => {
    const kind = kindNamed(name);
    const fields = requireFields(kind, fieldNames);
    return {
      make: () => heap.add(kind),
      fill(cell, data) {
        for (const field of fields) heap.set(cell, field, field.type.load(data.next()));
      },
    };
  });
  new SnapshotReader(reader, codes, readKind).read();
  return heap.finish();
}

/** Only the records that the root leads to become cells. It uses them up. */
export function buildFromRecords(root: CellRecord): Cell[] {
  const heap = new HeapBuilder();
  const records: CellRecord[] = [];
  const resolve = (data: RecordData): Data => {
    if (Array.isArray(data)) return data.map(resolve);
    if (!(data instanceof CellRecord)) return data;
    if (data.built === undefined) {
      data.built = heap.add(kindNamed(data.kind));
      records.push(data);
    }
    return data.built;
  };
  resolve(root);
  for (const { kind: name, fields: stored, built } of records) {
    const kind = kindNamed(name);
    const names = Object.keys(stored);
    let unknown = names.length;
    for (const field of kind.fields) {
      const data = stored[field.name];
      if (data === undefined && !names.includes(field.name)) continue;
      unknown--;
      heap.set(built as Cell, field, field.type.load(resolve(data)));
    }
    if (unknown > 0) requireFields(kind, names);
  }
  return heap.finish();
}

/** The copy shares only what cannot change: bytecode, host strings and well-known symbols. */
export function buildCopy(root: Cell): Cell[] {
  const walk = new Walk("make a fork");
  const heap = new HeapBuilder(walk.kinds);
  const copier: FieldCopier = {
    value<T extends Slot>(value: T): T {
      if (typeof value !== "object" || value === null) return value;
      const { mark } = value;
      if (mark < 0) return heap.cells[~mark] as T;
      return isWellKnown(value) ? value : (heap.addListed(walk.add(value)) as T);
    },
  };
  copier.value(root);
  walk.run((original, kind, number) => {
    const copy = heap.cells[number];
    if (kind.copy?.(copier, original, copy)) return;
    for (const field of kind.fields) heap.set(copy, field, field.type.copy(copier, field.get(original)));
    copy.copiedFrom?.(original);
  });
  return heap.finish();
}
