/** The bytes of a Program, which are also those of a `.cbc` file. */

import { ByteReader } from "../../bytecode/stored/byte-reader.ts";
import { ByteWriter } from "../../bytecode/stored/byte-writer.ts";
import { CodeReader } from "../../bytecode/stored/code-reader.ts";
import { CodeWriter } from "../../bytecode/stored/code-writer.ts";
import { seal, unseal } from "../../bytecode/stored/envelope.ts";
import { unknownName } from "../../bytecode/stored/format-error.ts";
import { recordFromText, recordToText } from "../../runtime/modules/stored-record.ts";
import type { Compiled } from "./compile.ts";
import { checkStoredCode } from "./stored-code.ts";

export function programToBytes(compiled: Compiled): Uint8Array {
  const writer = new ByteWriter();
  writer.text(compiled.kind);
  new CodeWriter(writer).write(compiled.code);
  if (compiled.kind === "module") writer.text(recordToText(compiled.module));
  else if (compiled.kind === "apfl") {
    writer.unsigned(compiled.kept.length);
    for (const name of compiled.kept) writer.text(name);
  }
  return seal("program", writer.finish());
}

/** Throws nothing but a FormatError. */
export function programFromBytes(bytes: Uint8Array): Compiled {
  const reader = new ByteReader(unseal("program", bytes));
  const compiled = readProgram(reader);
  reader.finish();
  return { ...compiled, wasStored: true };
}

function readProgram(reader: ByteReader): Compiled {
  const kind = reader.text();
  const code = new CodeReader(reader, checkStoredCode).read();
  switch (kind) {
    case "script":
      return { kind, code };
    case "module":
      return { kind, code, module: { ...recordFromText(reader.text()), code } };
    case "apfl":
      return { kind, code, kept: Array.from({ length: reader.count() }, () => reader.text()) };
    default:
      throw unknownName("kind of program", kind);
  }
}
