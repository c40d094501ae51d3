import type { Code, UNSET } from "../bytecode/code.ts";

/**
 * All guest state lives in cells. A cell lists its fields once, in `fields`, and that one method serves the census,
 * writing a snapshot and reading one: it hands each field to the visitor and stores what comes back.
 *
 * Cells implement this interface rather than extend a class, because derived constructors are slower.
 */
export interface Cell {
  /** The number of the last census that reached this cell. Starts at 0. */
  mark: number;
  /** What the host spends on this cell and its arrays, without the cells and strings that it refers to. */
  bytes(): number;
  fields(visit: Visitor): void;
  /** Rebuilds derived state, once every cell of a snapshot has its fields. */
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

/** When a snapshot is read, each method ignores its argument, and checks the type of what it returns. */
export interface Visitor {
  /** A census may skip what cannot refer to other cells, and treats weak references as weak. */
  readonly purpose: "census" | "write" | "read";
  value<T extends Slot>(value: T): T;
  /** Holes are kept. */
  values<T extends Slot>(values: T[]): T[];
  cell<T extends Cell>(cell: T, type: CellClass<T>): T;
  optional<T extends Cell>(cell: T | undefined, type: CellClass<T>): T | undefined;
  cells<T extends Cell>(cells: T[], type: CellClass<T>): T[];
  number<T extends number>(value: T): T;
  numbers(values: number[]): number[];
  boolean(value: boolean): boolean;
  /** A host string of any length. The cell's `bytes` counts it. */
  text<T extends string>(value: T): T;
  /** The cell's `bytes` counts it. */
  binary(value: Uint8Array): Uint8Array;
  /** Bytecode is shared, and counts once. */
  code(code: Code): Code;
  /** Only in a census: takes over references that must not keep their targets alive. */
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

export interface CellKind {
  readonly name: string;
  readonly type: CellClass<Cell>;
  /** Makes a blank cell for `fields` to fill. */
  readonly blank: () => Cell;
}

export const cellKinds: CellKind[] = [];

/** Lets snapshots hold a class of cells. The name and the order of its fields are a stored format. */
export function registerCell<T extends Cell>(name: string, type: CellClass<T>, blank: () => T): void {
  cellKinds.push({ name, type, blank });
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

/** A stored field that a later `fields` call will fill, for the blank cells of `registerCell`. */
export const blank = undefined as never;
