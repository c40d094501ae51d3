/**
 * Guest functions and tokens that the host holds. Nothing needs disposing of, so the links are held weakly, and a
 * census sees those that the host's collector has left. What the current run has lent counts against its memory, or a
 * script could hoard through any host function that keeps a callback. What earlier runs lent is the host's to keep: it
 * is only marked, so that weak collections keep its entries.
 */

import type { Cell, Tracer } from "../../heap/cell.ts";

const FIRST_PRUNING = 1024;

export class Loans implements Cell {
  mark = 0;
  private references: WeakRef<Cell>[] = [];
  private pruneAt = FIRST_PRUNING;

  add(cell: Cell): void {
    if (typeof WeakRef === "function") this.keep(new WeakRef(cell));
  }

  moveTo(other: Loans): void {
    if (this.references.length === 0) return;
    for (const reference of this.references) other.keep(reference);
    this.references = [];
  }

  private keep(reference: WeakRef<Cell>): void {
    if (this.references.push(reference) < this.pruneAt) return;
    this.references = this.references.filter((each) => each.deref() !== undefined);
    this.pruneAt = Math.max(2 * this.references.length, FIRST_PRUNING);
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    for (const reference of this.references) tracer.value(reference.deref());
  }
}
