/** What outlives one call of `search`: the state of a search that has stopped, and what searches of one text share. */

import { Bytes, type Cell, type Tracer } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { ENDLESS } from "../compile/program.ts";
import { Memo } from "./memo.ts";

/** Where an attempt is to go on. */
export interface Cursor {
  /** An instruction, or BACKTRACK. */
  pc: number;
  at: number;
  height: number;
  ruledOut: number;
  /** For an instruction that has done some of its strides, where its run began or how much it has compared; else WHOLE. */
  partial: number;
}

export class StoppedSearch implements Cell, Cursor {
  mark = 0;
  pc = 0;
  at = 0;
  height = 0;
  ruledOut = 0;
  partial = 0;
  /** Of the attempt. */
  start = 0;
  /** Not yet paid for. */
  work = 0;
  /** The height that has been paid for. */
  limit = 0;
  stack = new Int32Array(0);
  registers: number[] = [];

  bytes(): number {
    const entries = Math.max(this.stack.length, this.limit);
    return (
      Bytes.Cell + 2 * Bytes.Array + (10 + this.registers.length) * Bytes.Word + entries * Int32Array.BYTES_PER_ELEMENT
    );
  }

  traceChildren(): void {}

  restored(): void {
    const { pc, at, height, ruledOut, partial, start, work, limit } = this;
    const areWhole = [pc, at, height, ruledOut, partial, start, work, limit].every((each) => (each | 0) === each);
    if (!areWhole || height !== this.stack.length || Math.min(ruledOut, start, limit) < 0)
      throw new Error("A search has no place to go on from");
  }
}
registerCell(
  "RegExpSearch",
  StoppedSearch,
  () => new StoppedSearch(),
  () => ({
    pc: field.number,
    at: field.number,
    height: field.number,
    ruledOut: field.number,
    partial: field.number,
    start: field.number,
    work: field.number,
    limit: field.number,
    stack: field.computed(
      field.binary,
      ({ stack, height }: StoppedSearch) => new Uint8Array(stack.buffer, 0, height * Int32Array.BYTES_PER_ELEMENT),
      (search: StoppedSearch, bytes: Uint8Array) => {
        search.stack = new Int32Array(bytes.buffer as ArrayBuffer);
      },
    ),
    registers: field.list(field.number),
  }),
);

/** One pattern on its way through one text. */
export class Scan implements Cell {
  mark = 0;
  /** Where `searchOn` looks next. */
  from = 0;
  /** The work that has been paid for, and the part of the text that it went into. */
  spent = 0;
  origin = ENDLESS;
  reach = 0;
  /** Set once the searches use the linear program. */
  memo: Memo | undefined = undefined;
  stopped: StoppedSearch | undefined = undefined;
  /** Of the program that those two belong to. Another release may compile the pattern to another. */
  stamp = 0;

  bytes(): number {
    return Bytes.Cell + 7 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.memo);
    tracer.value(this.stopped);
  }
}
registerCell(
  "RegExpScan",
  Scan,
  () => new Scan(),
  () => ({
    from: field.number,
    spent: field.number,
    origin: field.number,
    reach: field.number,
    memo: field.optional(field.cell(Memo)),
    stopped: field.optional(field.cell(StoppedSearch)),
    stamp: field.number,
  }),
);
