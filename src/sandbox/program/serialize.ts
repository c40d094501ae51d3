/**
 * The bytes of a Program, which are also those of a `.cbc` file. The source and its mode are the program, and the
 * bytecode is a cache: bytes of an earlier version are compiled again, so they get this release's compiler.
 */

import { copyOfSource } from "../../bytecode/code.ts";
import { SourceError, unlimited } from "../../bytecode/source.ts";
import { ByteWriter } from "../../bytecode/stored/byte-writer.ts";
import { CodeWriter } from "../../bytecode/stored/code-writer.ts";
import { FORMAT_VERSION, seal } from "../../bytecode/stored/envelope.ts";
import { asFormatError, unknownName } from "../../bytecode/stored/format-error.ts";
import { type Opened, openStored, releases } from "../../formats/index.ts";
import { recordFromText, recordToText } from "../../runtime/modules/stored-record.ts";
import { type Compiled, compileSource } from "./compile.ts";

export function programToBytes(compiled: Compiled): Uint8Array<ArrayBuffer> {
  const writer = new ByteWriter();
  writer.text(compiled.mode ?? "auto");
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
  const { reader, version } = opened;
  const guessMode = releases[version - 1]?.guessMode;
  const storedMode = guessMode === undefined ? reader.text() : undefined;
  const cached = readProgram(opened);
  reader.finish();
  const mode = (storedMode ?? guessMode?.(cached.kind, cached.code)) as Compiled["mode"];
  const stored: Compiled = { ...cached, mode, wasStored: true };
  return version === FORMAT_VERSION ? stored : asFormatError(() => compiledAgain(stored));
}

/** What an earlier compiler accepted and this one refuses goes on running as it was compiled. */
function compiledAgain(stored: Compiled): Compiled {
  try {
    return compileSource(copyOfSource(stored.code.source), stored.mode, unlimited);
  } catch (error) {
    if (error instanceof SourceError) return stored;
    throw error;
  }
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
