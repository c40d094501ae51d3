/** Which registers may still be read. The census and snapshots drop the others, and the jit does not save them. */

import { type Code, Form, HANDLER_ROW, handlerAt, Register } from "./code.ts";
import { scopeRegister, stampRegister } from "./marks.ts";
import { forEachOperand, Op, opcodeOf, Role, sizeAt } from "./opcodes.ts";

/** One bit for each register. */
export type RegisterSet = Uint32Array;

/** A function that would need larger tables keeps all its registers. */
const MAX_TABLE_WORDS = 2 ** 21;
/** Longer blocks are cut, which bounds the cost of a question. */
const LONGEST_BLOCK = 64;

export const hasRegister = (set: RegisterSet, register: number): boolean =>
  (set[register >> 5] & (1 << register)) !== 0;

function removeRegister(set: RegisterSet, register: number): void {
  set[register >> 5] &= ~(1 << register);
}

export function addAll(set: RegisterSet, other: RegisterSet): void {
  for (let i = 0; i < set.length; i++) set[i] |= other[i];
}

const known = new WeakMap<Code, Liveness>();

export function livenessOf(code: Code): Liveness {
  let liveness = known.get(code);
  if (liveness === undefined) {
    liveness = new Liveness(code);
    known.set(code, liveness);
  }
  return liveness;
}

export class Liveness {
  private readonly width: number;
  /** The offsets of each block's instructions. */
  private readonly blocks: number[][] = [];
  private readonly blockAt: Int32Array;
  /** What is live at the start of each block. */
  private readonly table: Uint32Array | undefined;
  /** Deep recursion asks the same for each frame. */
  private lastOffset = -1;
  private lastAnswer: RegisterSet;
  private readonly scratch: RegisterSet;
  private lists: Map<number, readonly number[]> | undefined = undefined;

  constructor(private readonly code: Code) {
    this.width = (code.registerCount + 31) >> 5;
    this.blockAt = new Int32Array(code.instructions.length);
    this.lastAnswer = this.emptySet();
    this.scratch = this.emptySet();
    this.cutBlocks();
    const size = this.blocks.length * this.width;
    this.table = size > MAX_TABLE_WORDS ? undefined : new Uint32Array(size);
    if (this.table !== undefined) this.solve(this.table);
  }

  emptySet(): RegisterSet {
    return new Uint32Array(this.width);
  }

  /** What an instruction that is about to run, or anything after it, may read. */
  before(offset: number): RegisterSet {
    return this.scan(this.blockAt[offset], offset, false, this.emptySet());
  }

  /** What must outlast an instruction that is under way. The caller must not change the set. */
  during(offset: number): RegisterSet {
    if (offset !== this.lastOffset) {
      this.lastAnswer = this.scan(this.blockAt[offset], offset, true, this.emptySet());
      this.lastOffset = offset;
    }
    return this.lastAnswer;
  }

  /** `before` or `during` as a list, which is kept. */
  list(offset: number, isUnderWay: boolean): readonly number[] {
    const key = isUnderWay ? ~offset : offset;
    this.lists ??= new Map();
    const known = this.lists.get(key);
    if (known !== undefined) return known;
    const live = this.scan(this.blockAt[offset], offset, isUnderWay, this.scratch.fill(0));
    const list: number[] = [];
    for (let register = 0; register < this.code.registerCount; register++) {
      if (hasRegister(live, register)) list.push(register);
    }
    this.lists.set(key, list);
    return list;
  }

  private cutBlocks(): void {
    const { instructions: words, handlers } = this.code;
    const isStart = new Uint8Array(words.length + 1);
    for (let row = 0; row < handlers.length; row += HANDLER_ROW) {
      for (let column = 0; column < 3; column++) isStart[handlers[row + column]] = 1;
    }
    for (let at = 0, next = 0; at < words.length; at = next) {
      next = at + sizeAt(words, at);
      if (opcodeOf[words[at]].ends) isStart[next] = 1;
      forEachOperand(words, at, (role, operand) => {
        if (role === Role.Target) isStart[words[operand]] = isStart[next] = 1;
      });
    }
    let block: number[] = [];
    for (let at = 0; at < words.length; at += sizeAt(words, at)) {
      if (at === 0 || isStart[at] === 1 || block.length === LONGEST_BLOCK) {
        block = [];
        this.blocks.push(block);
      }
      block.push(at);
      this.blockAt[at] = this.blocks.length - 1;
    }
  }

  private solve(table: Uint32Array): void {
    const { blocks, width } = this;
    const live = this.scratch;
    for (let changed = true; changed; ) {
      changed = false;
      for (let block = blocks.length - 1; block >= 0; block--) {
        this.scan(block, blocks[block][0], false, live.fill(0));
        for (let i = 0; i < width; i++) {
          if (table[block * width + i] !== live[i]) changed = true;
          table[block * width + i] = live[i];
        }
      }
    }
  }

  /** Walks back from the end of a block to one of its instructions. */
  private scan(block: number, offset: number, isUnderWay: boolean, live: RegisterSet): RegisterSet {
    if (this.table === undefined) return live.fill(~0);
    const { instructions: words, handlers, form } = this.code;
    const offsets = this.blocks[block];
    const last = offsets[offsets.length - 1];
    if (!opcodeOf[words[last]].ends) this.addStart(live, block + 1, -1);
    const handler = handlerAt(this.code, last);
    for (let i = offsets.length - 1; i >= 0 && offsets[i] >= offset; i--) {
      const at = offsets[i];
      if (isUnderWay && at === offset) {
        // The second result of Suspend is written before the first is delivered.
        if (opcodeOf[words[at]].operands[0] === Role.Writes) removeRegister(live, words[at + 1]);
      } else {
        this.passOver(at, live);
        if (words[at] === Op.Return && (form === Form.Function || form >= Form.BaseClass)) {
          live[0] |= 1 << Register.Receiver;
        }
      }
      if (handler >= 0) this.addStart(live, this.blockAt[handlers[handler + 2]], handlers[handler + 3]);
    }
    if (this.code.source.marks !== undefined) {
      const forDebugger = [Register.Environment, scopeRegister(this.code), stampRegister(this.code)];
      for (const register of forDebugger) live[register >> 5] |= 1 << register;
    }
    return live;
  }

  /** Turns what is live after an instruction into what is live before it. Its results are its first operands. */
  private passOver(at: number, live: RegisterSet): void {
    const words = this.code.instructions;
    const { operands, list } = opcodeOf[words[at]];
    const count = list === undefined ? operands.length : operands.length + 1 + words[at + 1 + operands.length];
    for (let i = 0; i < count; i++) {
      const role = i < operands.length ? operands[i] : i === operands.length ? Role.Count : list;
      const word = words[at + 1 + i];
      if (role === Role.Writes) removeRegister(live, word);
      else if (role === Role.Target) this.addStart(live, this.blockAt[word], -1);
      else if (role === Role.Reads && word >= 0) live[word >> 5] |= 1 << word;
    }
  }

  private addStart(live: RegisterSet, block: number, except: number): void {
    const table = this.table as Uint32Array;
    for (let i = 0; i < live.length; i++) {
      live[i] |= table[block * live.length + i] & ~(i === except >> 5 ? 1 << except : 0);
    }
  }
}
