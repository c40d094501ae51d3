import { type Code, type Constant, copyOfSource, type Source, type SourceMap } from "../code.ts";
import { makeSource } from "../source.ts";
import { fromBase64 } from "./base64.ts";
import { ByteReader } from "./byte-reader.ts";
import { SourceFlag } from "./code-writer.ts";
import { damaged } from "./format-error.ts";
import { readPrimitive } from "./primitives.ts";

/** Above what the compilers allow, and low enough for the host's stack. */
const DEEPEST_NESTING = 2048;

/** Gives the function that stored bytes name next. */
export interface CodeSupply {
  read(): Code;
  /** Of all the code so far. */
  readonly sources: readonly Source[];
}

/** Reads what a CodeWriter wrote. */
export class CodeReader implements CodeSupply {
  /** By number. */
  readonly codes: Code[] = [];
  readonly sources: Source[] = [];
  /** Of the tree under each function, so that sharing cannot make a small file into a huge tree. */
  private readonly depths: number[] = [];
  private readonly sizes: number[] = [];

  constructor(
    private readonly reader: ByteReader,
    /** Sees each function before anything else does: `verify`, for bytes from outside. */
    private readonly check?: (code: Code) => void,
  ) {}

  read(): Code {
    for (let left = this.reader.count(); left > 0; left--) {
      const code = this.definition();
      this.check?.(code);
      this.codes.push(code);
    }
    return this.reader.entry(this.codes);
  }

  source(): Source {
    const { reader, sources } = this;
    const index = reader.unsigned();
    if (index === sources.length) {
      const flags = reader.byte();
      sources.push(
        copyOfSource({
          filename: reader.text(),
          text: reader.text(),
          language: flags & SourceFlag.Apfl ? "apfl" : "javascript",
          typescript: flags & SourceFlag.TypeScript ? true : undefined,
          builtin: (flags & SourceFlag.Builtin) !== 0,
          codeBytes: flags & SourceFlag.HasCodeBytes ? reader.unsigned() : undefined,
          map: flags & SourceFlag.HasMap ? this.map() : undefined,
          marks: flags & SourceFlag.HasMarks ? this.integers() : undefined,
        }),
      );
    }
    return reader.entry(sources, index);
  }

  private map(): SourceMap {
    const { reader } = this;
    return {
      originals: Array.from({ length: reader.count() }, () => makeSource(reader.text(), reader.text(), "javascript")),
      rows: Int32Array.from({ length: reader.count() }, () => reader.signed()),
    };
  }

  /** The fields are in the builder's order, which gives both the same host class. */
  private definition(): Code {
    const { reader } = this;
    const source = this.source();
    const name = reader.text();
    const flags = reader.byte();
    return {
      source,
      name,
      form: flags >> 1,
      strict: (flags & 1) !== 0,
      length: reader.unsigned(),
      start: reader.unsigned(),
      end: reader.unsigned(),
      parameterCount: reader.unsigned(),
      restFrom: reader.signed(),
      registerCount: reader.unsigned(),
      siteCount: reader.unsigned(),
      instructions: this.instructions(),
      constants: this.constants(),
      functions: this.functions(),
      handlers: this.integers(),
      positions: this.positions(),
      pending: undefined,
      decoded: undefined,
    };
  }

  private instructions(): Int32Array {
    const words = new Int32Array(this.reader.count());
    for (let i = 0; i < words.length; i++) words[i] = this.reader.signed();
    return words;
  }

  private constants(): Constant[] {
    const { reader } = this;
    const constants: Constant[] = [];
    for (let left = reader.count(); left > 0; left--) constants.push(readPrimitive(reader, reader.byte()));
    return constants;
  }

  private functions(): Code[] {
    const { reader, depths, sizes } = this;
    const functions: Code[] = [];
    let depth = 0;
    let size = 1;
    for (let left = reader.count(); left > 0; left--) {
      const index = reader.unsigned();
      functions.push(reader.entry(this.codes, index));
      depth = Math.max(depth, depths[index] + 1);
      size += sizes[index];
    }
    if (depth > DEEPEST_NESTING || size > reader.size) throw damaged("functions are nested too deeply");
    depths.push(depth);
    sizes.push(size);
    return functions;
  }

  private integers(): number[] {
    const integers: number[] = [];
    for (let left = this.reader.count(); left > 0; left--) integers.push(this.reader.signed());
    return integers;
  }

  private positions(): number[] {
    const positions = this.integers();
    for (let i = 2; i < positions.length; i++) positions[i] += positions[i - 2];
    return positions;
  }
}

/** Code that the build embedded, in base64. It is the engine's own, so it is not verified. */
export const decodeEmbedded = (base64: string): Code => new CodeReader(new ByteReader(fromBase64(base64))).read();
