/**
 * Writes every cell that a root can reach. A cell's first mention gives its kind and the next number, and later ones
 * give that number. The cells' fields follow in the order of those numbers, so nothing recurses.
 */

import type { Code } from "../../bytecode/code.ts";
import { ByteWriter } from "../../bytecode/stored/byte-writer.ts";
import { CodeWriter } from "../../bytecode/stored/code-writer.ts";
import { seal } from "../../bytecode/stored/envelope.ts";
import { Tag, writePrimitive } from "../../bytecode/stored/primitives.ts";
import { type Cell, cellKinds, type Slot, type Visitor } from "../cell.ts";
import { GuestSymbol, SymbolKind } from "../symbols.ts";

/** A cell that cannot be stored refuses by throwing from its `fields`. The heap is left as it was. */
export function writeSnapshot(root: Cell): Uint8Array {
  return seal("snapshot", new SnapshotWriter().write(root));
}

class SnapshotWriter implements Visitor {
  readonly purpose = "write";
  private readonly writer = new ByteWriter();
  private readonly codes = new CodeWriter(this.writer);
  private readonly kindNames = new Map<unknown, string>(cellKinds.map(({ type, name }) => [type, name]));
  /** While it is here, a cell keeps `~index` in its mark. A host Map would be slower, and fails at 2 ** 24 entries. */
  private readonly found: Cell[] = [];

  write(root: Cell): Uint8Array {
    try {
      this.value(root);
      for (const cell of this.found) cell.fields(this);
      return this.writer.finish();
    } finally {
      for (const cell of this.found) cell.mark = 0;
    }
  }

  value<T extends Slot>(value: T): T {
    const slot: Slot = value;
    if (typeof slot === "object" && slot !== null) this.reference(slot);
    else writePrimitive(this.writer, slot);
    return value;
  }

  values<T extends Slot>(values: T[]): T[] {
    this.writer.unsigned(values.length);
    for (let i = 0; i < values.length; i++) {
      // As in the census, `at` leaves arrays of doubles unboxed.
      if (i in values) this.value(values.at(i));
      else this.writer.byte(Tag.Hole);
    }
    return values;
  }

  cell<T extends Cell>(cell: T): T {
    return this.value(cell);
  }

  optional<T extends Cell>(cell: T | undefined): T | undefined {
    return this.value(cell);
  }

  cells<T extends Cell>(cells: T[]): T[] {
    return this.values(cells);
  }

  number<T extends number>(value: T): T {
    return this.value(value);
  }

  numbers(values: number[]): number[] {
    return this.values(values);
  }

  boolean(value: boolean): boolean {
    return this.value(value);
  }

  text<T extends string>(value: T): T {
    this.writer.text(value);
    return value;
  }

  binary(value: Uint8Array): Uint8Array {
    this.writer.binary(value);
    return value;
  }

  code(code: Code): Code {
    this.codes.write(code);
    return code;
  }

  weak(): void {}

  private reference(cell: Cell): void {
    const { writer } = this;
    if (cell.mark < 0) {
      writer.byte(Tag.KnownCell);
      writer.unsigned(~cell.mark);
    } else if (cell instanceof GuestSymbol && cell.kind === SymbolKind.WellKnown) {
      writer.byte(Tag.WellKnownSymbol);
      writer.text(cell.description as string);
    } else {
      const name = this.kindNames.get(cell.constructor);
      if (name === undefined)
        throw new Error(`A snapshot cannot hold a ${cell.constructor.name}: it is not registered`);
      writer.byte(Tag.NewCell);
      writer.text(name);
      cell.mark = -this.found.push(cell);
    }
  }
}
