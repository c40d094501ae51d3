/** The sources that a sandbox has loaded, and the statements in them that have breakpoints. */

import type { Source } from "../../bytecode/code.ts";
import { placeOf, writtenIn } from "../../bytecode/source.ts";
import { originAt } from "../../bytecode/source-map.ts";
import type { Breakpoint, DebugSource, Place } from "../types/debugging.ts";

interface Statement extends Place {
  /** In the compiled text. */
  readonly offset: number;
}

/** A text as users know it: a compiled source, or an original in its map. */
interface File {
  readonly view: DebugSource;
  readonly statements: Statement[];
}

/** Sources are kept for the list at the host's cost. Past so many bytes, the oldest are forgotten. */
const MAX_BYTES = 2 ** 25;
const sizeOf = ({ text, marks = [] }: Source): number => 2048 + text.length + 32 * marks.length;

const knownFiles = new WeakMap<Source, Map<Source, File>>();

const compare = (a: Place, b: Place): number => a.line - b.line || a.column - b.column;
const placeOnly = ({ line, column }: Place): Place => ({ line, column });
const plainName = (filename: string): string => filename.replace(/^\.\//, "");

function filesOf(source: Source): Map<Source, File> {
  let files = knownFiles.get(source);
  if (files !== undefined) return files;
  files = new Map();
  const originals = source.map?.originals ?? [];
  for (const each of [source, ...originals]) {
    const statements: Statement[] = [];
    const { filename, text } = each;
    const view = { filename, text, language: writtenIn(each), places: () => statements.map(placeOnly) };
    files.set(each, { view, statements });
  }
  // If an original has the name of the generated text, that name means the original.
  const ownLinesCount = originals.every(({ filename }) => filename !== source.filename);
  for (const offset of new Set(source.marks)) {
    const [original, place] = originAt(source, offset);
    if (original !== source) files.get(original)?.statements.push({ ...place, offset });
    if (ownLinesCount) files.get(source)?.statements.push({ ...placeOf(source, offset), offset });
  }
  for (const { statements } of files.values()) statements.sort((a, b) => compare(a, b) || a.offset - b.offset);
  knownFiles.set(source, files);
  return files;
}

export const viewsOf = (source: Source): DebugSource[] => [...filesOf(source).values()].map(({ view }) => view);

export function locate(source: Source, offset: number): [DebugSource, Place] {
  const [original, place] = originAt(source, offset);
  return [(filesOf(source).get(original) as File).view, place];
}

const landing = ({ statements }: File, { line, column = 1 }: Breakpoint): Statement | undefined =>
  statements.find((statement) => compare(statement, { line, column }) >= 0);

export class Breakpoints {
  /** By filename. Snapshots keep only these. */
  readonly named = new Map<string, readonly Breakpoint[]>();
  /** The offsets, in whatever source, that have a breakpoint. A statement checks this without knowing its source. */
  readonly offsets = new Set<number>();
  private readonly ofView = new WeakMap<DebugSource, readonly Breakpoint[]>();
  /** For each source that has been added, the breakpoints by offset. */
  private readonly landed = new WeakMap<Source, Map<number, Breakpoint[]>>();
  /** What the host has given and what scripts have made are apart, so that a loop of `eval` cannot push files out. */
  private readonly pools = [0, 1].map(() => ({ sources: new Set<Source>(), bytes: 0 }));

  get sources(): Source[] {
    return this.pools.flatMap(({ sources }) => [...sources]);
  }

  /** False if it is known. */
  add(source: Source): boolean {
    if (this.landed.has(source)) return false;
    const pool = this.pools[Number(/<(eval|load)>$/.test(source.filename))];
    for (const oldest of pool.sources) {
      if (pool.bytes <= MAX_BYTES) break;
      pool.sources.delete(oldest);
      pool.bytes -= sizeOf(oldest);
    }
    pool.sources.add(source);
    pool.bytes += sizeOf(source);
    // Most sources never have breakpoints, and finding their lines takes time.
    if (this.named.size > 0) this.land(source);
    else this.landed.set(source, new Map());
    return true;
  }

  get(filename: string): Breakpoint[] {
    return [...(this.named.get(plainName(filename)) ?? [])];
  }

  at(source: Source, offset: number): readonly Breakpoint[] {
    return this.landed.get(source)?.get(offset) ?? [];
  }

  /** Gives where each has landed in the latest source that the target means. */
  set(target: string | DebugSource, list: readonly Breakpoint[]): (Place | undefined)[] {
    const isTarget = ({ view }: File): boolean =>
      typeof target === "string" ? plainName(view.filename) === plainName(target) : view === target;
    const { sources } = this;
    const filesIn = (source: Source): File[] => [...filesOf(source).values()].filter(isTarget);
    const source = sources.findLast((each) => filesIn(each).length > 0);
    const file = source && filesIn(source).at(-1);
    if (file !== undefined && source?.marks === undefined && list.length > 0)
      throw new Error(`Cannot set breakpoints in ${file.view.filename}: it was loaded without debug: true`);
    if (typeof target !== "string") this.ofView.set(target, list);
    else if (list.length > 0) this.named.set(plainName(target), list);
    else this.named.delete(plainName(target));
    this.offsets.clear();
    for (const each of sources) this.land(each);
    return list.map((breakpoint) => {
      const statement = file && landing(file, breakpoint);
      return statement && placeOnly(statement);
    });
  }

  private land(source: Source): void {
    const byOffset = new Map<number, Breakpoint[]>();
    for (const file of filesOf(source).values()) {
      const { view } = file;
      for (const breakpoint of [
        ...(this.named.get(plainName(view.filename)) ?? []),
        ...(this.ofView.get(view) ?? []),
      ]) {
        const offset = landing(file, breakpoint)?.offset;
        if (offset === undefined) continue;
        byOffset.set(offset, [...(byOffset.get(offset) ?? []), breakpoint]);
        this.offsets.add(offset);
      }
    }
    this.landed.set(source, byOffset);
  }
}
