import { UNSET } from "../bytecode/code.ts";
import { Bytes, type Cell, type Slot, type Tracer } from "./cell.ts";
import { field, registerCell } from "./fields.ts";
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

  traceChildren(tracer: Tracer): void {
    tracer.value(this.parent);
    tracer.values(this.slots);
  }
}
registerCell(
  "Environment",
  Environment,
  () => new Environment(undefined, []),
  () => ({
    parent: field.optional(field.cell(Environment)),
    slots: field.values,
  }),
  {
    copy(copier, { parent, slots }, copy) {
      copy.parent = copier.value(parent);
      copy.slots = field.values.copy(copier, slots);
      return true;
    },
  },
);

/** The first `plain` slots are undefined, and the others UNSET. */
export function makeEnvironment(
  meter: Meter,
  parent: Environment | undefined,
  size: number,
  plain: number,
): Environment {
  meter.allocate(environmentBytes(size));
  const slots = unsetSlots(size);
  for (let i = 0; i < plain; i++) slots[i] = undefined;
  return new Environment(parent, slots);
}

/** Without holes, like the literals of compiled code, so that a load meets one kind of host array. */
function unsetSlots(size: number): Slot[] {
  if (size === 1) return [UNSET];
  if (size === 2) return [UNSET, UNSET];
  if (size === 3) return [UNSET, UNSET, UNSET];
  const slots: Slot[] = [UNSET, UNSET, UNSET, UNSET];
  while (slots.length < size) slots.push(UNSET);
  return slots.slice(0, size);
}

export function copyEnvironment(meter: Meter, { parent, slots }: Environment): Environment {
  meter.allocate(environmentBytes(slots.length));
  return new Environment(parent, slots.slice());
}
