/**
 * What all functions of one program share, and the rule for when each gets its bytecode.
 *
 * A function is generated after the one around it, which has by then given all its variables their places. Most wait for
 * their first call, and keep their tree until then. Generating one of those must not fail, take long or need much stack,
 * so the others are generated at load. The choice depends on the text alone, and so do all charges.
 */

import { type Code, pendingCode, type Signature, type Source, withBody } from "../../../bytecode/code.ts";
import { type Compilation, unlimited } from "../../../bytecode/source.ts";
import { MAX_NESTING } from "../parse/parser.ts";
import type { Program } from "../parse/tree.ts";
import type { Analysis } from "../scopes/analysis.ts";

/** In characters. A function of this length cannot run out of registers. */
const LONGEST_WAITING = 30_000;
const DEEPEST_WAITING = MAX_NESTING / 4;
/** The objects of `with` and eval that a name may have to try. Each costs blocks that no token has paid for. */
const MAX_OBJECTS_WAITING = 2;
const CHARACTERS_PER_TURN = 16_384;
/** About what the bytecode takes. */
const BYTES_PER_FUNCTION = 600;
const BYTES_PER_TOKEN = 10;

export class Unit {
  readonly source: Source;
  private readonly mayWait: boolean;
  private readonly tokenCount: number;
  /** The functions that are still to be generated at load. */
  private readonly due: Code[] = [];
  private hasWaiting = false;

  /** A tree takes more memory than is counted for it, so none is kept for text that a script has made. */
  constructor(
    readonly analysis: Analysis,
    { nesting, tokenCount }: Program,
    isMadeByScript: boolean,
  ) {
    this.source = analysis.source;
    this.tokenCount = tokenCount;
    // The debugger must know all statements from the start.
    const isEager = isMadeByScript || this.source.marks !== undefined;
    this.mayWait = !isEager && nesting <= DEEPEST_WAITING && analysis.mostObjects <= MAX_OBJECTS_WAITING;
  }

  defer(signature: Signature, generate: () => Code): Code {
    const code = pendingCode(signature, generate);
    if (this.mayWait && signature.end - signature.start <= LONGEST_WAITING) this.hasWaiting = true;
    else this.due.push(code);
    return code;
  }

  /** Generates the functions that cannot wait, and lets go of what the others do not need. */
  *finish(): Compilation<void> {
    let characters = 0;
    for (let code = this.due.pop(); code !== undefined; code = this.due.pop()) {
      withBody(code);
      characters += code.end - code.start;
      if (characters < CHARACTERS_PER_TURN) continue;
      characters = 0;
      yield;
    }
    const { analysis } = this;
    const bytes = analysis.functionCount * BYTES_PER_FUNCTION + this.tokenCount * BYTES_PER_TOKEN;
    this.source.codeBytes = this.hasWaiting ? bytes : undefined;
    analysis.budget = unlimited;
    analysis.references.length = analysis.blockFunctions.length = 0;
  }
}
