import type { Block } from "./block.ts";
import { Op, oppositeJump } from "./opcodes.ts";

/** Runs the passes over a function's blocks, and gives those that remain in their final order. */
export function arrange(blocks: Block[], words: readonly number[]): Block[] {
  if (blocks.length === 1) return place(blocks);
  unifyDuplicates(blocks, words);
  skipEmptyBlocks(blocks);
  return place(mergeChains(dropDeadBlocks(blocks)));
}

/** Blocks that only return the same operand become the last of them, so that no jump turns backward. */
export function unifyDuplicates(blocks: readonly Block[], words: readonly number[]): void {
  const lastReturning = new Map<number, Block>();
  for (let i = blocks.length - 1; i > 0; i--) {
    const block = blocks[i];
    const { start, end } = block;
    if (end - start !== 2 || words[start] !== Op.Return) continue;
    const twin = lastReturning.get(words[start + 1]);
    if (twin === undefined) lastReturning.set(words[start + 1], block);
    else {
      block.end = start;
      block.weight = 0;
      block.next = twin;
    }
  }
}

/** Points each jump past the empty blocks that lead forward, but not past the head of a loop. */
export function skipEmptyBlocks(blocks: readonly Block[]): void {
  const destinations: Block[] = new Array(blocks.length);
  for (let i = 0; i < blocks.length; i++) blocks[i].index = i;
  for (let i = blocks.length - 1; i >= 0; i--) {
    const block = blocks[i];
    const { next, targets } = block;
    if (next !== undefined && next.index <= i) next.isJumpedBackTo = true;
    if (targets !== undefined) for (const target of targets) if (target.index <= i) target.isJumpedBackTo = true;
    const isEmpty = block.start === block.end && block.exit < 0 && !block.isJumpedBackTo;
    destinations[i] = isEmpty && next !== undefined && next.index > i ? destinations[next.index] : block;
  }
  for (const block of blocks) {
    const { next, targets } = block;
    if (next !== undefined && next.index > block.index) block.next = destinations[next.index];
    if (targets === undefined) continue;
    for (let i = 0; i < targets.length; i++) {
      if (targets[i].index > block.index) targets[i] = destinations[targets[i].index];
    }
  }
}

/** Keeps what the first block can reach, and counts the ways into each. */
export function dropDeadBlocks(blocks: readonly Block[]): Block[] {
  const work: Block[] = [];
  const reach = (block: Block): void => {
    if (block.predecessors++ === 0) work.push(block);
  };
  reach(blocks[0]);
  for (let block = work.pop(); block !== undefined; block = work.pop()) {
    if (block.next !== undefined) reach(block.next);
    block.targets?.forEach(reach);
    if (block.start === block.end) block.handler = undefined;
    if (block.handler !== undefined) reach(block.handler.block);
  }
  return blocks.filter((block) => block.predecessors > 0);
}

/** Joins a block to the one before it, if that is the only way in. */
export function mergeChains(blocks: readonly Block[]): Block[] {
  const merged = [blocks[0]];
  for (let i = 1; i < blocks.length; i++) {
    const block = blocks[i];
    const last = merged[merged.length - 1];
    const follows = last.next === block && last.exit < 0 && last.end === block.start;
    if (!follows || block.predecessors > 1 || block.handler !== last.handler) {
      merged.push(block);
      continue;
    }
    last.end = block.end;
    last.weight += block.weight;
    last.exit = block.exit;
    last.exitOperand = block.exitOperand;
    last.lowest = block.lowest;
    last.targets = block.targets;
    last.next = block.next;
  }
  return merged;
}

/** Numbers the blocks, turns each branch so that it falls into its neighbour, and finds the loops. */
export function place(blocks: Block[]): Block[] {
  for (let i = 0; i < blocks.length; i++) blocks[i].index = i;
  for (const block of blocks) {
    const { targets, next, index } = block;
    if (targets !== undefined && next !== undefined && block.exit !== Op.Switch && targets[0].index === index + 1) {
      block.exit = oppositeJump(block.exit);
      block.next = targets[0];
      targets[0] = next;
    }
    if (block.next !== undefined) noteJump(index, block.next);
    if (targets !== undefined) for (const target of targets) noteJump(index, target);
    if (block.handler !== undefined) noteJump(index, block.handler.block);
  }
  return blocks;
}

function noteJump(from: number, target: Block): void {
  if (target.index <= from) target.loopEnd = from;
}
