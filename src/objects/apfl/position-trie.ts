import { Bytes, type Cell, type Tracer } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import type { Meter } from "../../heap/meter.ts";
import { arrayBytes } from "./list.ts";

const BITS = 4;
const WIDTH = 1 << BITS;
const NODE_BYTES = Bytes.Cell + 2 * Bytes.Word + arrayBytes(WIDTH);

/** A persistent map from the number of a dict's key to its position. */
export class PositionTrie implements Cell {
  mark = 0;

  constructor(
    /** How far a number is shifted to choose a slot. At 0 the slots hold positions. */
    public shift: number,
    public slots: (PositionTrie | number | undefined)[],
  ) {}

  bytes(): number {
    return NODE_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values(this.slots);
  }

  restored(): void {
    const isSound = this.slots.every((slot) => !(slot instanceof PositionTrie) || slot.shift === this.shift - BITS);
    if (!isSound || !(this.shift >= 0 && this.shift < 32)) throw new Error("a dict's index is malformed");
  }
}
registerCell(
  "DictPositions",
  PositionTrie,
  () => new PositionTrie(0, []),
  () => ({
    shift: field.number,
    slots: field.values,
  }),
);

export function positionIn(root: PositionTrie, number: number): number | undefined {
  if (number >> root.shift >= WIDTH) return undefined;
  let found: PositionTrie | number | undefined = root;
  while (typeof found === "object") found = found.slots[(number >> found.shift) & (WIDTH - 1)];
  return found;
}

export function withPosition(
  meter: Meter,
  trie: PositionTrie | undefined,
  number: number,
  position: number,
): PositionTrie {
  let root = trie;
  let shift = root?.shift ?? 0;
  while (number >> shift >= WIDTH) {
    shift += BITS;
    if (root !== undefined) root = withSlot(meter, undefined, shift, 0, root);
  }
  const replace = (node: PositionTrie | undefined, level: number): PositionTrie => {
    const index = (number >> level) & (WIDTH - 1);
    const slot = level === 0 ? position : replace(node?.slots[index] as PositionTrie | undefined, level - BITS);
    return withSlot(meter, node, level, index, slot);
  };
  return replace(root, shift);
}

function withSlot(
  meter: Meter,
  node: PositionTrie | undefined,
  shift: number,
  index: number,
  slot: PositionTrie | number,
): PositionTrie {
  meter.allocate(NODE_BYTES);
  const slots = node === undefined ? new Array(WIDTH) : node.slots.slice();
  slots[index] = slot;
  return new PositionTrie(shift, slots);
}
