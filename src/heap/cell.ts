import type { Code, UNSET } from "../bytecode/code.ts";

/**
 * All guest state lives in cells. `traceChildren` shows the census what a cell keeps alive. What snapshots and forks keep of it
 * is declared apart from that, with `registerCell` in fields.ts.
 *
 * Cells implement this interface rather than extend a class, because derived constructors are slower.
 */
export interface Cell {
  /** The number of the last census that reached this cell. Starts at 0. */
  mark: number;
  /** What the host spends on this cell and its arrays, without the cells and strings that it refers to. */
  bytes(): number;
  traceChildren(tracer: Tracer): void;
  /** Throws if a snapshot cannot hold this cell, though a fork can. */
  checkStorable?(): void;
  /** In a fork, before `restored`: takes over what no snapshot holds, such as a host's value. */
  copiedFrom?(original: Cell): void;
  /** Rebuilds derived state, once every cell of a snapshot or fork has its fields. Throws if they do not fit together. */
  restored?(): void;
}

/**
 * A guest value. A string is a host string only up to SHORT_STRING characters, and a BigInt only while it is small:
 * make them with `makeString` and `makeBigInt`. Cells other than objects, symbols, long strings and large BigInts
 * pass through registers, but never reach a script.
 */
export type Value = undefined | null | boolean | number | bigint | string | Cell;

/** What a register or variable holds. */
export type Slot = Value | typeof UNSET;

export type CellClass<T extends Cell> = abstract new (...args: never[]) => T;

export interface Tracer {
  value(value: Slot): void;
  values(values: Slot[]): void;
  /** Bytecode is shared, and counts once. */
  code(code: Code): void;
  /** Takes over references that must not keep their targets alive. */
  weak(holder: WeakHolder): void;
}

export interface Marks {
  /** True for primitives. */
  isLive(value: Slot): boolean;
  /** Marks the value. */
  value(value: Slot): unknown;
  /** Marks `value` if and when `key` is marked. */
  whenLive(key: Cell, value: Slot): void;
}

export interface WeakHolder {
  /** Called at once. `marks.whenLive` serves weak maps. */
  markWeakly(marks: Marks): void;
  /** Called after a complete census: drops what died. It must not throw, or run guest code. */
  sweep(marks: Marks): void;
}

/** The size model, after V8 on 64 bits. */
export const enum Bytes {
  Word = 8,
  /** A host object with no fields, plus the `mark` field. */
  Cell = 32,
  /** An empty host array. */
  Array = 48,
  /** An empty host Map or Set. */
  Map = 184,
  MapEntry = 40,
  /** A host string's header. */
  Text = 16,
}

/** A field that restoring or forking will fill, for the blank cells of `registerCell`. */
export const blank = undefined as never;
