/**
 * The code of a snapshot. The functions of each source form a *unit*, whose bytes depend on nothing around them, and the
 * cells refer to functions by number. Code is most of a usual snapshot and seldom changes from one to the next, so the
 * process remembers its latest units: writing one again is a copy, and reading one again is a comparison.
 *
 * A unit holds the functions that cells refer to, with those inside them, and no others, whatever is remembered. Reading
 * reuses only what it has itself decoded and checked, from the very same bytes.
 */

import { type Code, type Source, withBody } from "../code.ts";
import { ByteReader } from "./byte-reader.ts";
import { ByteWriter } from "./byte-writer.ts";
import { CodeReader, type CodeSupply } from "./code-reader.ts";
import { CodeWriter } from "./code-writer.ts";
import { damaged } from "./format-error.ts";

interface Unit {
  readonly bytes: Uint8Array;
  readonly source: Source;
  /** The functions that are inside no other of the unit. */
  readonly roots: readonly Code[];
  /** Of all its functions. */
  readonly numbers: ReadonlyMap<Code, number>;
  /** By number, if it was read rather than written. */
  readonly functions?: readonly Code[];
}

const MAX_REMEMBERED_UNITS = 256;
const MAX_REMEMBERED_BYTES = 2 ** 22;

/** The least recently used is first. */
const remembered = new Set<Unit>();
let rememberedBytes = 0;

function remember(unit: Unit): Unit {
  if (unit.bytes.length > MAX_REMEMBERED_BYTES) return unit;
  if (!remembered.delete(unit)) rememberedBytes += unit.bytes.length;
  remembered.add(unit);
  for (const oldest of remembered) {
    if (remembered.size <= MAX_REMEMBERED_UNITS && rememberedBytes <= MAX_REMEMBERED_BYTES) break;
    remembered.delete(oldest);
    rememberedBytes -= oldest.bytes.length;
  }
  return unit;
}

function recall(isWanted: (unit: Unit) => boolean): Unit | undefined {
  for (const unit of remembered) if (isWanted(unit)) return unit;
  return undefined;
}

/** The functions of one source that cells refer to, numbered by their first mention. */
interface Mentions {
  readonly unit: number;
  readonly codes: Map<Code, number>;
}

export class CodeTableWriter {
  private readonly mentions = new Map<Source, Mentions>();

  /** Writes a reference among the cells. */
  refer(writer: ByteWriter, code: Code): void {
    let mentions = this.mentions.get(code.source);
    if (mentions === undefined) {
      mentions = { unit: this.mentions.size, codes: new Map() };
      this.mentions.set(code.source, mentions);
    }
    const { unit, codes } = mentions;
    const number = codes.get(code);
    writer.unsigned(unit);
    writer.unsigned(number ?? codes.size);
    if (number === undefined) codes.set(code, codes.size);
  }

  /** Writes all that has been referred to. Without `mayReuse`, the process neither recalls nor remembers any of it. */
  write(writer: ByteWriter, mayReuse: boolean): void {
    writer.unsigned(this.mentions.size);
    for (const [source, { codes }] of this.mentions) {
      const isSame = (unit: Unit): boolean => unit.source === source && holdsExactly(unit, codes);
      const { bytes, numbers } = mayReuse ? remember(recall(isSame) ?? encode(source, codes)) : encode(source, codes);
      writer.binary(bytes);
      writer.unsigned(codes.size);
      for (const code of codes.keys()) writer.unsigned(numbers.get(code) as number);
    }
  }
}

function holdsExactly({ roots, numbers }: Unit, codes: ReadonlyMap<Code, number>): boolean {
  for (const code of codes.keys()) if (!numbers.has(code)) return false;
  return roots.every((root) => codes.has(root));
}

function encode(source: Source, mentioned: ReadonlyMap<Code, number>): Unit {
  const codes = [...mentioned.keys()];
  // A Set is iterated while it grows, so it is also the work list.
  const inner = new Set(codes.flatMap((code) => withBody(code).functions));
  for (const code of inner) for (const nested of withBody(code).functions) inner.add(nested);
  const roots = codes.filter((code) => !inner.has(code));
  const writer = new ByteWriter();
  const pieces = new CodeWriter(writer);
  writer.unsigned(roots.length);
  for (const root of roots) pieces.write(root);
  return { bytes: writer.finish(), source, roots, numbers: pieces.codes };
}

export class CodeTableReader implements CodeSupply {
  readonly sources: Source[] = [];
  /** By unit and mention. */
  private readonly mentions: Code[][] = [];

  /** `check` sees each function that is decoded. With `mayReuse`, it must always be the same check, and change nothing. */
  constructor(
    private readonly reader: ByteReader,
    check: (code: Code) => void,
    mayReuse: boolean,
  ) {
    // Equal sources stay apart within one sandbox, whose memory counts each.
    const taken = new Set<Unit>();
    for (let left = reader.count(); left > 0; left--) {
      const bytes = reader.view();
      const isSame = (unit: Unit): boolean =>
        unit.functions !== undefined && !taken.has(unit) && areEqual(unit.bytes, bytes);
      const unit = mayReuse ? remember(recall(isSame) ?? decode(bytes, check)) : decode(bytes, check);
      taken.add(unit);
      this.sources.push(unit.source);
      const codes: Code[] = [];
      for (let count = reader.count(); count > 0; count--) codes.push(reader.entry(unit.functions as Code[]));
      this.mentions.push(codes);
    }
  }

  read(): Code {
    const { reader } = this;
    return reader.entry(reader.entry(this.mentions));
  }
}

function decode(given: Uint8Array, check: (code: Code) => void): Unit {
  // The caller may change its bytes later.
  const bytes = new Uint8Array(given);
  const reader = new ByteReader(bytes);
  const pieces = new CodeReader(reader, check);
  const roots = Array.from({ length: reader.count() }, () => pieces.read());
  reader.finish();
  const { codes: functions, sources } = pieces;
  if (sources.length !== 1) throw damaged("a unit of code does not have one source");
  const numbers = new Map(functions.map((code, number) => [code, number]));
  return { bytes, source: sources[0], roots, numbers, functions };
}

function areEqual(first: Uint8Array, second: Uint8Array): boolean {
  const { length } = first;
  if (second.length !== length) return false;
  const [left, right] = [first, second].map(({ buffer, byteOffset }) => new DataView(buffer, byteOffset, length));
  let at = 0;
  for (; at + 4 <= length; at += 4) if (left.getInt32(at, true) !== right.getInt32(at, true)) return false;
  for (; at < length; at++) if (first[at] !== second[at]) return false;
  return true;
}
