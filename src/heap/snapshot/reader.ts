/** Decodes what writer.ts wrote. It knows no kind of cell: its caller makes them, as live cells or as plain records. */

import type { ByteReader } from "../../bytecode/stored/byte-reader.ts";
import type { CodeSupply } from "../../bytecode/stored/code-reader.ts";
import { damaged, unknownName } from "../../bytecode/stored/format-error.ts";
import { readPrimitive, Tag } from "../../bytecode/stored/primitives.ts";
import { type Data, StoredCode } from "../fields.ts";
import { type GuestSymbol, symbols } from "../symbols.ts";

/** Makes the cells of one kind of the bytes. */
export interface CellMaker<C> {
  make(): C;
  /** Called once for each cell, in the order of their making. The reader gives its fields in their stored order. */
  fill(cell: C, reader: SnapshotReader<C>): void;
}

/** Reads the kind of a new cell: its number, and at its first mention its name and the names of its fields. */
export function describedKinds<C>(
  reader: ByteReader,
  makerOf: (kind: string, fieldNames: string[]) => CellMaker<C>,
): () => CellMaker<C> {
  const kinds: CellMaker<C>[] = [];
  return () => {
    const number = reader.unsigned();
    if (number === kinds.length) kinds.push(makerOf(reader.text(), reader.text().split(" ").filter(Boolean)));
    return reader.entry(kinds, number);
  };
}

/** Of lists in lists. No type of field comes near it. */
const MAX_NESTING = 8;

export class SnapshotReader<C> {
  private readonly cells: C[] = [];
  private readonly makers: CellMaker<C>[] = [];
  private readonly longKeys: string[] = [];

  constructor(
    private readonly reader: ByteReader,
    private readonly codes: CodeSupply,
    private readonly readKind: () => CellMaker<C>,
  ) {}

  /** Gives the root. */
  read(): C {
    const { cells, makers } = this;
    this.next();
    if (cells.length !== 1) throw damaged("the snapshot has no root");
    for (let i = 0; i < cells.length; i++) makers[i].fill(cells[i], this);
    this.reader.finish();
    return cells[0];
  }

  next(): Data<C | GuestSymbol> {
    return this.data(this.reader.byte(), 0);
  }

  /** A list without its tag. */
  list(depth = 0): Data<C | GuestSymbol>[] {
    if (depth >= MAX_NESTING) throw damaged("lists are nested too deeply");
    const items: Data<C | GuestSymbol>[] = [];
    for (let left = this.reader.count(); left > 0; left--) {
      const tag = this.reader.byte();
      if (tag === Tag.Hole) items.length++;
      else items.push(this.data(tag, depth + 1));
    }
    return items;
  }

  private data(tag: number, depth: number): Data<C | GuestSymbol> {
    const { reader } = this;
    switch (tag) {
      case Tag.KnownCell:
        return reader.entry(this.cells);
      case Tag.NewCell:
        return this.newCell();
      case Tag.List:
        return this.list(depth);
      case Tag.WellKnownSymbol:
        return wellKnownSymbol(reader.text());
      case Tag.Binary:
        return reader.binary();
      case Tag.Code:
        return new StoredCode(this.codes.read());
      case Tag.LongKey:
        return this.longKey();
      default:
        return readPrimitive(reader, tag);
    }
  }

  private newCell(): C {
    const maker = this.readKind();
    const cell = maker.make();
    this.makers.push(maker);
    this.cells.push(cell);
    return cell;
  }

  private longKey(): string {
    const { reader, longKeys } = this;
    const number = reader.unsigned();
    if (number === longKeys.length) longKeys.push(reader.text());
    return reader.entry(longKeys, number);
  }
}

function wellKnownSymbol(description: string): GuestSymbol {
  const symbol = Object.values(symbols).find((each) => each.description === description);
  if (symbol === undefined) throw unknownName("well-known symbol", description);
  return symbol;
}
