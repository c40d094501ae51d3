/** A snapshot as plain data, which is what migrations work on. No class of a live cell has a part in it. */

import type { ByteReader } from "../../bytecode/stored/byte-reader.ts";
import type { CodeSupply } from "../../bytecode/stored/code-reader.ts";
import type { Cell } from "../cell.ts";
import type { Data } from "../fields.ts";
import type { GuestSymbol } from "../symbols.ts";
import { describedKinds, SnapshotReader } from "./reader.ts";

/** The only live cells among records are the well-known symbols. */
export type RecordData = Data<CellRecord | GuestSymbol>;

export class CellRecord {
  /** The cell that has been made for it. */
  built: Cell | undefined = undefined;

  constructor(
    public kind: string,
    public fields: Record<string, RecordData>,
  ) {}
}

/** Gives all the records, the root first. */
export function readRecords(reader: ByteReader, codes: CodeSupply): CellRecord[] {
  const records: CellRecord[] = [];
  const readKind = describedKinds<CellRecord>(reader, (kind, fieldNames) => ({
    make: () => new CellRecord(kind, {}),
    fill(record, data) {
      record.fields = Object.fromEntries(fieldNames.map((name) => [name, data.next()]));
      records.push(record);
    },
  }));
  new SnapshotReader(reader, codes, readKind).read();
  return records;
}
