import { Bytes, type Cell, type Tracer } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import type { Meter } from "../../heap/meter.ts";
import { arrayBytes } from "./list.ts";

const BITS = 4;
const WIDTH = 1 << BITS;
const NODE_BYTES = Bytes.Cell + 3 * Bytes.Word + arrayBytes(WIDTH);

/**
 * A persistent map from the number of a dict's key to its position. Only a dict that is owned changes, and one that has
 * been shared is never owned again, so a dict may write in place to the nodes that it has made itself.
 */
export class PositionTrie implements Cell {
  mark = 0;
  /** The `id` of the entries that made it. No snapshot holds it. */
  maker = 0;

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
  maker: number,
  trie: PositionTrie | undefined,
  number: number,
  position: number,
): PositionTrie {
  let root = writable(meter, maker, trie, trie?.shift ?? 0);
  while (number >> root.shift >= WIDTH) {
    const below = root;
    root = writable(meter, maker, undefined, below.shift + BITS);
    root.slots[0] = below;
  }
  let node = root;
  while (node.shift > 0) {
    const index = (number >> node.shift) & (WIDTH - 1);
    const below = writable(meter, maker, node.slots[index] as PositionTrie | undefined, node.shift - BITS);
    node.slots[index] = below;
    node = below;
  }
  node.slots[number & (WIDTH - 1)] = position;
  return root;
}

/** The node itself, or else a copy or a new one. */
function writable(meter: Meter, maker: number, node: PositionTrie | undefined, shift: number): PositionTrie {
  if (node?.maker === maker) return node;
  meter.allocate(NODE_BYTES);
  const copy = new PositionTrie(shift, node === undefined ? new Array(WIDTH) : node.slots.slice());
  copy.maker = maker;
  return copy;
}
