/** The bytes of a Program, which are also those of a `.cbc` file. */

import { ByteWriter } from "../../bytecode/stored/byte-writer.ts";
import { CodeWriter } from "../../bytecode/stored/code-writer.ts";
import { seal } from "../../bytecode/stored/envelope.ts";
import { unknownName } from "../../bytecode/stored/format-error.ts";
import { type Opened, openStored } from "../../formats/index.ts";
import { recordFromText, recordToText } from "../../runtime/modules/stored-record.ts";
import type { Compiled } from "./compile.ts";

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
  const opened = openStored("program", bytes);
  const compiled = readProgram(opened);
  opened.reader.finish();
  return { ...compiled, wasStored: true };
}

function readProgram({ reader, codes }: Opened): Compiled {
  const kind = reader.text();
  const code = codes.read();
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
