import type { Block } from "./block.ts";
import { HANDLER_ROW, type Source } from "./code.ts";
import { Op } from "./opcodes.ts";

export interface Assembly {
  readonly instructions: Int32Array;
  readonly handlers: number[];
  readonly positions: number[];
  readonly siteCount: number;
}

const INSTRUCTIONS_PER_STEP = 4;
const ENTER_SIZE = 2;
const LOOP_SIZE = 3;
/** In words. */
const LARGEST_SLAB = 8192;

/** A buffer takes the host longer to make than a small function takes to assemble, so those of one source share some. */
const slabs = new WeakMap<Source, { readonly buffer: ArrayBuffer; readonly size: number; used: number }>();

function allocateWords(source: Source, count: number): Int32Array {
  let slab = slabs.get(source);
  if (slab === undefined || slab.used + count > slab.size) {
    const size = Math.min(LARGEST_SLAB, source.text.length >> 3);
    if (count > size >> 3) return new Int32Array(count);
    slab = { buffer: new ArrayBuffer(size * Int32Array.BYTES_PER_ELEMENT), size, used: 0 };
    slabs.set(source, slab);
  }
  slab.used += count;
  return new Int32Array(slab.buffer, (slab.used - count) * Int32Array.BYTES_PER_ELEMENT, count);
}

/** Flattens placed blocks, and adds the safepoints with their charges. `words` and `rows` are the builder's. */
export function assemble(
  blocks: readonly Block[],
  words: readonly number[],
  rows: readonly number[],
  firstFreeSite: number,
  source: Source,
): Assembly {
  let size = ENTER_SIZE;
  for (const block of blocks) {
    block.offset = size;
    size += (block.loopEnd < 0 ? 0 : LOOP_SIZE) + block.end - block.start + exitSize(block);
  }
  const instructions = allocateWords(source, size);
  const handlers: number[] = [];
  const positions: number[] = [];
  let siteCount = firstFreeSite;
  const openLoops: Block[] = [];
  instructions[0] = Op.Enter;
  const chargeOffsets = [1];
  let row = 0;

  for (const block of blocks) {
    let at = block.offset;
    while (openLoops.length > 0 && openLoops[openLoops.length - 1].loopEnd < block.index) openLoops.pop();
    if (block.loopEnd >= 0) {
      openLoops.push(block);
      addPosition(positions, at, block.sourceOffset);
      instructions[at] = Op.Loop;
      instructions[at + 2] = siteCount++;
      chargeOffsets.push(at + 1);
      at += LOOP_SIZE;
    }
    // A block is paid for by the innermost loop around it, or else by the function's entry.
    instructions[openLoops.length > 0 ? openLoops[openLoops.length - 1].offset + 1 : 1] += block.weight;
    const { start, end } = block;
    for (; row < rows.length && rows[row] < end; row += 2) {
      if (rows[row] >= start) addPosition(positions, at + rows[row] - start, rows[row + 1]);
    }
    for (let i = start; i < end; i++) instructions[at++] = words[i];
    addHandler(handlers, block, writeExit(instructions, at, block));
  }
  for (const at of chargeOffsets) instructions[at] = Math.max(1, Math.ceil(instructions[at] / INSTRUCTIONS_PER_STEP));
  return { instructions, handlers, positions, siteCount };
}

const needsJump = (block: Block): boolean => block.next !== undefined && block.next.index !== block.index + 1;

function exitSize(block: Block): number {
  const { exit, targets } = block;
  const branchSize = targets === undefined ? 0 : exit === Op.Switch ? 4 + targets.length : 3;
  return branchSize + (needsJump(block) ? 2 : 0);
}

function writeExit(instructions: Int32Array, start: number, block: Block): number {
  const { exit, targets, next } = block;
  let at = start;
  if (targets !== undefined) {
    instructions[at++] = exit;
    instructions[at++] = block.exitOperand;
    if (exit === Op.Switch) {
      instructions[at++] = block.lowest;
      instructions[at++] = targets.length;
    }
    for (const target of targets) instructions[at++] = target.offset;
  }
  if (next !== undefined && needsJump(block)) {
    instructions[at++] = Op.Jump;
    instructions[at++] = next.offset;
  }
  return at;
}

function addPosition(positions: number[], offset: number, sourceOffset: number): void {
  if (positions.length === 0 || positions[positions.length - 1] !== sourceOffset) positions.push(offset, sourceOffset);
}

function addHandler(handlers: number[], { handler, offset }: Block, end: number): void {
  if (handler === undefined) return;
  const last = handlers.length - HANDLER_ROW;
  const continues =
    last >= 0 &&
    handlers[last + 1] === offset &&
    handlers[last + 2] === handler.block.offset &&
    handlers[last + 3] === handler.register;
  if (continues) handlers[last + 1] = end;
  else handlers.push(offset, end, handler.block.offset, handler.register);
}
