import type { Cell } from "../cell.ts";
import { type CellKind, kindOfClass } from "../fields.ts";
import { GuestSymbol, SymbolKind } from "../symbols.ts";

/** Such a symbol belongs to no sandbox: a snapshot names it, and a fork shares it. */
export const isWellKnown = (cell: Cell): cell is GuestSymbol =>
  cell instanceof GuestSymbol && cell.kind === SymbolKind.WellKnown;

/**
 * Numbers the cells that saving or copying meets, and visits each once, in that order and without recursion. Until the
 * walk ends, a cell keeps `~number` in its mark. A host Map would be slower, and fails at 2 ** 24 entries.
 */
export class Walk {
  private readonly cells: Cell[] = [];
  /** By number. */
  readonly kinds: CellKind[] = [];

  /** `action` is for messages. */
  constructor(private readonly action: string) {}

  /** Gives a cell whose mark is not negative the next number. */
  add(cell: Cell): CellKind {
    const kind = kindOfClass(cell.constructor);
    if (kind === undefined) throw new Error(`Cannot ${this.action}: it holds a ${cell.constructor.name} of the host's`);
    this.kinds.push(kind);
    cell.mark = -this.cells.push(cell);
    return kind;
  }

  /** `visit` may add cells, and may throw. The heap is left as it was. */
  run(visit: (cell: Cell, kind: CellKind, number: number) => void): void {
    const { cells, kinds } = this;
    try {
      for (let i = 0; i < cells.length; i++) visit(cells[i], kinds[i], i);
    } finally {
      for (const cell of cells) cell.mark = 0;
    }
  }
}
