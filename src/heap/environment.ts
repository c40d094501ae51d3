import { UNSET } from "../bytecode/code.ts";
import { Bytes, type Cell, registerCell, type Slot, type Visitor } from "./cell.ts";
import type { Meter } from "./meter.ts";

export const environmentBytes = (size: number): number => Bytes.Cell + Bytes.Array + (2 + size) * Bytes.Word;

/** The captured variables of one scope. */
export class Environment implements Cell {
  mark = 0;

  constructor(
    public parent: Environment | undefined,
    public slots: Slot[],
  ) {}

  bytes(): number {
    return environmentBytes(this.slots.length);
  }

  fields(visit: Visitor): void {
    this.parent = visit.optional(this.parent, Environment);
    this.slots = visit.values(this.slots);
  }
}
registerCell("Environment", Environment, () => new Environment(undefined, []));

/** The first `plain` slots are undefined, and the others UNSET. */
export function makeEnvironment(
  meter: Meter,
  parent: Environment | undefined,
  size: number,
  plain: number,
): Environment {
  meter.allocate(environmentBytes(size));
  const slots = new Array<Slot>(size);
  for (let i = 0; i < size; i++) slots[i] = i < plain ? undefined : UNSET;
  return new Environment(parent, slots);
}
