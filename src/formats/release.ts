import type { Code } from "../bytecode/code.ts";
import type { ByteReader } from "../bytecode/stored/byte-reader.ts";
import type { CodeSupply } from "../bytecode/stored/code-reader.ts";
import type { CellRecord } from "../heap/snapshot/records.ts";
import type { LibraryLevel } from "../objects/js/library/intrinsics.ts";
import type { Operation, OperationBody } from "../objects/js/library/library.ts";

/** All that the bytes of one earlier version of the format need. Each has a folder here. */
export interface Release extends LibraryLevel {
  readonly version: number;
  /** Gives the records of a snapshot, the root first. From version 2 on, the bytes describe themselves. */
  readonly readRecords?: (reader: ByteReader, codes: CodeSupply) => CellRecord[];
  /** For programs, which from version 2 on say what their mode is. */
  readonly guessMode?: (kind: string, code: Code) => string;
  /** Changes the records, in place, into those of the next version. New ones go at the end of the list. */
  migrate(records: CellRecord[]): void;
  /** Its guest-language functions by name, as bytecode in base64. */
  guestCode(): Record<string, string>;
  /** The operations that the next version lacks, or has with another meaning. */
  operations(): Record<string, OperationBody | Operation>;
}
