import { type Code, type Source, type SourceMap, withBody } from "../code.ts";
import { ByteWriter } from "./byte-writer.ts";
import { writePrimitive } from "./primitives.ts";

export const enum SourceFlag {
  Apfl = 1,
  Builtin = 2,
  TypeScript = 4,
  HasCodeBytes = 8,
  HasMap = 16,
  HasMarks = 32,
}

/** Writes functions and their sources, each only once however often it is asked for. */
export class CodeWriter {
  /** The number of each function so far. */
  readonly codes = new Map<Code, number>();
  private readonly sources = new Map<Source, number>();

  constructor(private readonly writer: ByteWriter) {}

  /** Writes the functions under `root` that are new, innermost first, and then the number of `root`. */
  write(root: Code): void {
    const { codes, writer } = this;
    const fresh: Code[] = [];
    const work = [root];
    while (work.length > 0) {
      const code = withBody(work[work.length - 1]);
      const height = work.length;
      if (!codes.has(code)) for (const nested of code.functions) if (!codes.has(nested)) work.push(nested);
      if (work.length > height) continue;
      work.pop();
      if (codes.has(code)) continue;
      codes.set(code, codes.size);
      fresh.push(code);
    }
    writer.unsigned(fresh.length);
    for (const code of fresh) this.define(code);
    writer.unsigned(codes.get(root) as number);
  }

  source(source: Source): void {
    const { sources, writer } = this;
    const index = sources.get(source);
    writer.unsigned(index ?? sources.size);
    if (index !== undefined) return;
    sources.set(source, sources.size);
    const language = source.language === "apfl" ? SourceFlag.Apfl : source.typescript ? SourceFlag.TypeScript : 0;
    const counting = source.builtin ? SourceFlag.Builtin : source.codeBytes === undefined ? 0 : SourceFlag.HasCodeBytes;
    writer.byte(language | counting | (source.map ? SourceFlag.HasMap : 0) | (source.marks ? SourceFlag.HasMarks : 0));
    writer.text(source.filename);
    // Nothing shows the text of a built-in, or a place in it.
    writer.text(source.builtin ? "" : source.text);
    if (counting === SourceFlag.HasCodeBytes) writer.unsigned(source.codeBytes as number);
    if (source.map !== undefined) this.map(source.map);
    if (source.marks === undefined) return;
    writer.unsigned(source.marks.length);
    for (const offset of source.marks) writer.signed(offset);
  }

  private map({ originals, rows }: SourceMap): void {
    const { writer } = this;
    writer.unsigned(originals.length);
    for (const { text, filename } of originals) {
      writer.text(text);
      writer.text(filename);
    }
    writer.unsigned(rows.length);
    for (const number of rows) writer.signed(number);
  }

  private define(code: Code): void {
    const { writer } = this;
    this.source(code.source);
    writer.text(code.name);
    writer.byte(2 * code.form + Number(code.strict));
    writer.unsigned(code.length);
    writer.unsigned(code.source.builtin ? 0 : code.start);
    writer.unsigned(code.source.builtin ? 0 : code.end);
    writer.unsigned(code.parameterCount);
    writer.signed(code.restFrom);
    writer.unsigned(code.registerCount);
    writer.unsigned(code.siteCount);
    writer.unsigned(code.instructions.length);
    for (const word of code.instructions) writer.signed(word);
    writer.unsigned(code.constants.length);
    for (const constant of code.constants) writePrimitive(writer, constant);
    writer.unsigned(code.functions.length);
    for (const nested of code.functions) writer.unsigned(this.codes.get(nested) as number);
    writer.unsigned(code.handlers.length);
    for (const word of code.handlers) writer.signed(word);
    const positions = code.source.builtin ? [] : code.positions;
    writer.unsigned(positions.length);
    for (let i = 0; i < positions.length; i++) writer.signed(positions[i] - (i < 2 ? 0 : positions[i - 2]));
  }
}

/** One function with those in it and no envelope, for the build to embed. */
export function encodeCode(code: Code): Uint8Array {
  const writer = new ByteWriter();
  new CodeWriter(writer).write(code);
  return writer.finish();
}
