/**
 * Opens stored bytes of any version. Those of the current one become cells directly. Earlier ones are decoded to plain
 * records, which each version's migration in turn brings up to date, so no live class knows an old layout.
 */

import type { Code, Source } from "../bytecode/code.ts";
import { ByteReader } from "../bytecode/stored/byte-reader.ts";
import { CodeReader, type CodeSupply } from "../bytecode/stored/code-reader.ts";
import { CodeTableReader } from "../bytecode/stored/code-table.ts";
import { type StoredKind, unseal } from "../bytecode/stored/envelope.ts";
import { asFormatError } from "../bytecode/stored/format-error.ts";
import { verify } from "../bytecode/verifier.ts";
import type { Cell } from "../heap/cell.ts";
import { buildFromBytes, buildFromRecords } from "../heap/snapshot/builder.ts";
import { readRecords } from "../heap/snapshot/records.ts";
import { Binding, requireNames } from "./binding.ts";
import type { Release } from "./release.ts";
import { version1 } from "./v1/index.ts";

/** The earlier versions, in order. */
export const releases: readonly Release[] = [version1];

const bindings = new Map<number, Binding>();

/** Undefined for the current version. Its bytes too may hold old code, so this enters all releases in the library. */
export function bindingOf(version: number): Binding | undefined {
  if (bindings.size === 0) {
    for (const release of [...releases].reverse()) {
      bindings.set(release.version, new Binding(release, bindings.get(release.version + 1)));
    }
  }
  return bindings.get(version);
}

export interface Opened {
  readonly version: number;
  readonly reader: ByteReader;
  /** It verifies each function, and binds old ones. */
  readonly codes: CodeSupply;
}

/** With `mayReuse`, a snapshot of the current version shares its code with others that the process has read. */
export function openStored(kind: StoredKind, bytes: Uint8Array, mayReuse = true): Opened {
  const { version, body } = unseal(kind, bytes);
  const binding = bindingOf(version);
  const reader = new ByteReader(body);
  const check = (code: Code): void => {
    verify(code);
    binding?.bindCode(code);
    requireNames(code);
  };
  // Version 1 has its code among the cells.
  const hasTable = kind === "snapshot" && version > 1;
  const codes = hasTable
    ? new CodeTableReader(reader, check, mayReuse && binding === undefined)
    : new CodeReader(reader, check);
  return { version, reader, codes };
}

export interface Snapshot {
  /** The root is first. */
  readonly cells: readonly Cell[];
  /** Of all the code in it. */
  readonly sources: readonly Source[];
}

/** Throws nothing but a FormatError. */
export function readSnapshot(bytes: Uint8Array, mayReuse = true): Snapshot {
  const { version, reader, codes } = openStored("snapshot", bytes, mayReuse);
  const binding = bindingOf(version);
  return asFormatError(() => {
    if (binding === undefined) return { cells: buildFromBytes(reader, codes), sources: codes.sources };
    const records = (binding.release.readRecords ?? readRecords)(reader, codes);
    binding.migrate(records);
    return { cells: buildFromRecords(records[0]), sources: codes.sources };
  });
}
