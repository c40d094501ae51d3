/** Where control goes when an instruction throws, and the register that receives the thrown value. */
export interface Handler {
  readonly block: Block;
  readonly register: number;
}

/** A straight run of instructions. Only its exit can jump. */
export class Block {
  /** Where its instructions start and end among the builder's words. */
  start = 0;
  end = 0;
  /** In instructions, for the step charge. */
  weight = 0;
  handler: Handler | undefined = undefined;

  /** A conditional jump or Switch at the end, or -1. */
  exit = -1;
  exitOperand = 0;
  /** The value that selects a Switch's first target. */
  lowest = 0;
  targets: Block[] | undefined = undefined;
  /** Where control goes if the exit does not jump. Undefined after a return or throw. */
  next: Block | undefined = undefined;

  // Set by the passes.
  sourceOffset = 0;
  predecessors = 0;
  index = -1;
  isJumpedBackTo = false;
  offset = 0;
  /** If a jump leads back here, the index of the last block with one. */
  loopEnd = -1;
}
