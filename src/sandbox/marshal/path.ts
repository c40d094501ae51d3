/** Where a value lies within what the host passed. */

import { damaged } from "../../bytecode/stored/format-error.ts";
import { Bytes, type Cell, type Tracer } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";

/** A key of an object or a map, or a position in an array or a set. Null for an entry of a map that no such key names. */
export type PathKey = string | number | null;

export const PATH_BYTES = Bytes.Cell + 3 * Bytes.Word;

/** Paths share their beginnings, so those of a deep structure take no more room than the structure. */
export class Path implements Cell {
  mark = 0;
  /** Every key on the way is one by which the value can be found again. */
  isComplete: boolean;

  constructor(
    public parent: Path | undefined,
    public key: PathKey,
  ) {
    this.isComplete = key !== null && (parent?.isComplete ?? true);
  }

  bytes(): number {
    return PATH_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.parent);
  }

  restored(): void {
    const { key } = this;
    if (typeof key !== "string" && typeof key !== "number" && key !== null) throw new Error("A path is malformed");
  }
}
registerCell(
  "Path",
  Path,
  () => new Path(undefined, ""),
  () => ({ parent: field.optional(field.cell(Path)), key: field.value, isComplete: field.boolean }),
);

export function keysOfPath(path: Path | undefined): PathKey[] {
  const keys: PathKey[] = [];
  for (let step = path; step !== undefined; step = step.parent) keys.push(step.key);
  return keys.reverse();
}

const MAX_SHOWN = 24;

/** `db.pools[0]["read only"]` */
export function pathText(start: string, keys: readonly PathKey[]): string {
  const textOf = (key: PathKey): string => {
    if (typeof key === "string" && /^[\p{L}$_][\p{L}\d$_-]*$/u.test(key)) return `.${key}`;
    return `[${key === null ? "…" : JSON.stringify(key)}]`;
  };
  const join = (part: readonly PathKey[]): string => part.map(textOf).join("");
  if (keys.length <= MAX_SHOWN) return start + join(keys);
  return `${start}${join(keys.slice(0, MAX_SHOWN / 2))}…${join(keys.slice(-MAX_SHOWN / 2))}`;
}

/** What a path from `globals` is called in `calls` and in messages: `bank.approve`. */
export function globalName(path: Path): string {
  const [first, ...rest] = keysOfPath(path);
  return pathText(String(first), rest);
}

/** The value at a path, and what holds it. */
export interface Found {
  readonly value: unknown;
  readonly holder: unknown;
}

function entryOf(holder: object, key: PathKey): unknown {
  if (key === null) return undefined;
  if (holder instanceof Map) return holder.get(key);
  if (holder instanceof Set) return [...holder][key as number];
  return Object.hasOwn(holder, key) ? (holder as Record<string, unknown>)[key] : undefined;
}

/** Gives a function that follows paths from `root`, and takes each step that they share once. */
export function pathFollower(root: unknown, mayEnter: (holder: object) => boolean): (path: Path | undefined) => Found {
  const known = new Map<Path | undefined, Found>([[undefined, { value: root, holder: undefined }]]);
  const isContainer = (value: unknown): value is object =>
    typeof value === "object" && value !== null && mayEnter(value);
  return (path) => {
    const steps = new Set<Path>();
    let from = path;
    for (; from !== undefined && !known.has(from); from = from.parent) {
      if (steps.has(from)) throw damaged("a path leads in a circle");
      steps.add(from);
    }
    let found = known.get(from) as Found;
    for (const step of [...steps].reverse()) {
      found = { value: isContainer(found.value) ? entryOf(found.value, step.key) : undefined, holder: found.value };
      known.set(step, found);
    }
    return found;
  };
}
