/**
 * Writes every cell that a root can reach. A cell's first mention gives its kind and the next number, and later ones
 * give that number. The cells' fields follow in the order of those numbers, so nothing recurses. The first mention of a
 * kind gives the names of its fields, and all data is tagged, so the bytes can be read without the classes that wrote them.
 * The code that they refer to goes before them, in a table.
 */

import type { Code } from "../../bytecode/code.ts";
import { ByteWriter, LONGEST_SHARED_TEXT } from "../../bytecode/stored/byte-writer.ts";
import { CodeTableWriter } from "../../bytecode/stored/code-table.ts";
import { seal } from "../../bytecode/stored/envelope.ts";
import { Tag, writePrimitive } from "../../bytecode/stored/primitives.ts";
import type { Cell, Slot } from "../cell.ts";
import type { CellKind, FieldWriter } from "../fields.ts";
import { isWellKnown, Walk } from "./walk.ts";

/** With `mayReuse`, it shares the bytes of code with other snapshots of the process. */
export function writeSnapshot(root: Cell, mayReuse = true): Uint8Array<ArrayBuffer> {
  return seal("snapshot", new SnapshotWriter().write(root, mayReuse));
}

class SnapshotWriter implements FieldWriter {
  private readonly writer = new ByteWriter();
  private readonly codes = new CodeTableWriter();
  private readonly walk = new Walk("take a snapshot");
  private readonly kinds = new Map<CellKind, number>();
  private readonly longKeys = new Map<string, number>();

  write(root: Cell, mayReuse: boolean): Uint8Array[] {
    this.value(root);
    this.walk.run((cell, kind) => {
      if (kind.write?.(this, cell)) return;
      cell.checkStorable?.();
      for (const { type, get } of kind.fields) type.write(this, get(cell));
    });
    const table = new ByteWriter();
    this.codes.write(table, mayReuse);
    return [...table.parts(), ...this.writer.parts()];
  }

  value(value: Slot): void {
    if (typeof value === "object" && value !== null) this.reference(value);
    else if (typeof value === "string" && value.length > LONGEST_SHARED_TEXT) this.longKey(value);
    else writePrimitive(this.writer, value);
  }

  values(values: readonly Slot[]): void {
    this.list(values.length);
    for (let i = 0; i < values.length; i++) {
      // As in the census, `at` leaves arrays of doubles unboxed.
      const value = values.at(i);
      if (value !== undefined || i in values) this.value(value);
      else this.writer.byte(Tag.Hole);
    }
  }

  list(count: number): void {
    this.writer.byte(Tag.List);
    this.writer.unsigned(count);
  }

  text(text: string): void {
    writePrimitive(this.writer, text);
  }

  binary(bytes: Uint8Array): void {
    this.writer.byte(Tag.Binary);
    this.writer.binary(bytes);
  }

  code(code: Code): void {
    this.writer.byte(Tag.Code);
    this.codes.refer(this.writer, code);
  }

  private reference(cell: Cell): void {
    const { writer } = this;
    if (cell.mark < 0) {
      writer.byte(Tag.KnownCell);
      writer.unsigned(~cell.mark);
    } else if (isWellKnown(cell)) {
      writer.byte(Tag.WellKnownSymbol);
      writer.text(cell.description as string);
    } else {
      writer.byte(Tag.NewCell);
      this.kind(this.walk.add(cell));
    }
  }

  private kind(kind: CellKind): void {
    const { writer } = this;
    if (!this.isNew(this.kinds, kind)) return;
    writer.text(kind.name);
    writer.text(kind.fieldNames);
  }

  /** The census counts a long key once, however many objects have it, and so must a snapshot. */
  private longKey(key: string): void {
    this.writer.byte(Tag.LongKey);
    if (this.isNew(this.longKeys, key)) this.writer.text(key);
  }

  /** Writes the number of an entry. If it is new, the caller writes the entry. */
  private isNew<T>(table: Map<T, number>, entry: T): boolean {
    const number = table.get(entry);
    this.writer.unsigned(number ?? table.size);
    if (number === undefined) table.set(entry, table.size);
    return number === undefined;
  }
}
