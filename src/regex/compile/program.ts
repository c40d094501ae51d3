/**
 * A compiled pattern: instructions for a backtracking machine with a position, registers and a stack.
 *
 * An instruction that fails pops the stack. An entry there is either a choice, where matching goes on from an earlier
 * position, or a register's old value, which is put back before the next entry is popped. Each ends
 * in the place of the instruction that pushed it.
 *
 * A pattern without back-references also has a linear program, which looks up in a memo whether it has been in the same
 * state before. See match/memo.ts.
 */

import type { Meter } from "../../heap/meter.ts";
import type { Ranges } from "../sets/ranges.ts";

/** Every instruction is an opcode and four operands, `a` to `d`. */
export const WIDTH = 5;
/** The maximum of a repetition that has none. */
export const ENDLESS = 2 ** 30 - 1;

export const enum Op {
  /** Takes the code unit a. */
  Unit,
  /** Takes a character of set a. */
  Set,
  /** Takes a character of set a, leftwards. */
  SetBefore,
  /** Takes b to c characters of set a. Gives them back one by one, to where table d fits; never if d is -1. */
  Run,
  /** Goes to b unless the next character is in table a. */
  Guard,
  /** Leaves the choice of going on at a. */
  Fork,
  /** Goes forward to a. */
  Jump,
  /** Goes back to a. Only here can the stack outgrow its headroom. */
  Loop,
  /** Goes to c if register a is below b. */
  IfBelow,
  /** Register a = the position, with no way back. */
  Mark,
  /** Register a = the position. */
  Save,
  /** Register a = b. */
  Store,
  /** Register a += 1. */
  Count,
  /** Fails if the position is still register a, unless b is a register that is below c. */
  Progress,
  /** Registers a and a + 1 = the stack's height and the position. */
  Enter,
  /** Returns to both, which drops the choices made since. */
  Leave,
  /** Fails unless assertion a holds. */
  Assert,
  /** Takes the text of the group in registers a and a + 1, ignoring case if b, leftwards if c. */
  Reference,
  /** Fails unless the text between register a and the position passes check b, which costs c units of work. */
  Check,
  Fail,
  Match,

  // Only in linear programs.

  /** Acts on what the memo knows of point a here. If that is nothing, it will learn the outcome. */
  Memo,
  /** Like a Run from 0 to ENDLESS, with point b at each character. */
  MemoRun,
  /** Like Leave, and the memo learns that the way here passes. */
  Pass,
  /** Goes to b unless lookaround a has passed. Else moves to where it did, to match it again for its groups. */
  Revisit,
  /** Ends that visit, and the memo learns what the way here writes to the groups. */
  Keep,
}

export const enum Assertion {
  Start,
  End,
  LineStart,
  LineEnd,
  Boundary,
  NoBoundary,
  /** With the `i` flag and code points, two more characters count as letters. */
  FoldedBoundary,
  NoFoldedBoundary,
}

/** A table has an entry for each Latin-1 character, one for all the others together, and one for the text's end. */
export const OTHERS = 256;
export const TEXT_END = 257;

export interface CharacterSet {
  readonly table: Uint8Array;
  readonly ranges: Ranges;
  readonly unicode: boolean;
  /** The range that last held a character beyond Latin-1. The next tends to be of the same script. */
  latestStart: number;
  latestEnd: number;
}

/** A repetition, as far as its registers decide what can still match inside it. */
export interface Round {
  readonly outer: Round | undefined;
  /** The register that counts the rounds, or -1. From `counts - 1` on, all its values act the same. */
  readonly counter: number;
  readonly counts: number;
  /** The register that holds where the round began, or -1 if it cannot be empty. */
  readonly start: number;
}

/** A place in a linear program that more than one way leads to. */
export interface MemoPoint {
  /** The first of its rows in the memo. It has one for each state of the repetitions around it. */
  readonly row: number;
  /** The innermost of them, within the same lookaround. */
  readonly round: Round | undefined;
  /** The Pass or Keep that ends that lookaround. */
  exit: number;
  /** Set if that is a Keep. From `writesRow` on, each state then has rows for each register of the groups. */
  readonly look: RevisitedLook | undefined;
  readonly writesRow: number;
}

/** A write takes a whole word of the memo, which otherwise serves so many positions. */
export const ROWS_PER_WRITE = 16;

/** A lookaround that a linear program matches again for its groups. All fields are numbers of registers. */
export interface RevisitedLook {
  /** Those of its groups. Until the visit, the first holds where it has passed, or -1. */
  readonly first: number;
  readonly end: number;
  /** Holds the stack's height at the start of the visit. */
  readonly height: number;
  /** Counts the Memo entries that Keep has taken off the stack. */
  readonly pointsSeen: number;
  /** Register `written + r` is 1 if the way writes to register r after the entry that Keep has come to. */
  readonly written: number;
}

/**
 * Tries one starting position, or goes on from `scratch.cursor` if `start` is RESUME. Gives the end of the match, the
 * complement of the last start that is ruled out, or STOPPED or HANDED_OVER with the cursor set.
 */
export type Attempt = (meter: Meter, text: string, start: number) => number;

export const RESUME = -1;
export const STOPPED = -(2 ** 30);
/** The interpreter is to go on at once. */
export const HANDED_OVER = STOPPED + 1;

/** What a holder keeps instead of the program, so that eviction frees it. */
export interface CacheEntry {
  program: Program | undefined;
}

export interface Program {
  readonly source: string;
  readonly flags: number;
  readonly code: Int32Array;
  readonly sets: readonly CharacterSet[];
  readonly tables: readonly Uint8Array[];
  readonly checks: readonly ((text: string) => boolean)[];
  readonly points: readonly MemoPoint[];
  readonly looks: readonly RevisitedLook[];
  /** A hash of the code, by which a stored search knows the program that it ran on. */
  readonly stamp: number;
  readonly unicode: boolean;
  /** Without the whole match, which is group 0. */
  readonly groupCount: number;
  /** The numbers of the groups of each name. */
  readonly names: ReadonlyMap<string, readonly number[]>;
  /** After a match, group n spans registers 2n to 2n + 1, or the latter is -1. The next search overwrites them. */
  readonly registers: Int32Array;
  /** What every match starts with: a text, else a character of a table, if either is known. */
  readonly prefix: string;
  readonly first: Uint8Array | undefined;
  /** A text that every match holds, or the empty one. */
  readonly required: string;
  /** It can only match at the start of the text. */
  readonly anchored: boolean;
  /** The instruction, if any, after which a failed attempt rules out every start up to the position. */
  readonly leadingRun: number;
  readonly minLength: number;
  /** What the host spends on it. */
  readonly bytes: number;
  /** The work that the interpreter has done for it. */
  heat: number;
  /** The generator has had its chance. A linear program is only interpreted. */
  wasOffered: boolean;
  generated: Attempt | undefined;
  /** Its linear program, or null if it is known to have none. */
  linear: CacheEntry | null | undefined;
}
