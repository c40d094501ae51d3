/** Pattern syntax is regexpp's. It recurses, and compares like-named groups pairwise, so it runs under limits. */

import { RegExpSyntaxError, RegExpValidator } from "@eslint-community/regexpp";
import { Flag, flagLetters, parseFlags } from "./flags.ts";
import { isPlainlyValid } from "./quick-check.ts";

export const MAX_PATTERN_LENGTH = 2 ** 19;
/** Of groups and classes together. */
export const MAX_PATTERN_NESTING = 200;
export const MAX_PATTERN_GROUPS = 32_767;
/** Groups that take a name which an earlier group has. */
export const MAX_REPEATED_NAMES = 256;
const LONGEST_QUOTE = 200;

/** Why a pattern cannot be used. It never leaves this folder. */
export class PatternError {
  constructor(readonly reason: string) {}
}

/** Follows regexpp through a pattern. A pattern with named groups may be read twice. */
export class PatternReader implements RegExpValidator.Options {
  groupCount = 0;
  /** The numbers of the groups of each name. */
  names = new Map<string, number[]>();
  private depth = 0;
  private repeatedNames = 0;

  read(source: string, flags: number): void {
    if (source.length > MAX_PATTERN_LENGTH) throw new PatternError(`Longer than ${MAX_PATTERN_LENGTH} characters`);
    const mode = { unicode: (flags & Flag.Unicode) !== 0, unicodeSets: (flags & Flag.UnicodeSets) !== 0 };
    try {
      new RegExpValidator(this).validatePattern(source, 0, source.length, mode);
    } catch (error) {
      if (!(error instanceof RegExpSyntaxError)) throw error;
      throw new PatternError(error.message.slice(error.message.lastIndexOf(": ") + 2));
    }
  }

  onPatternEnter(): void {
    this.groupCount = 0;
    this.names = new Map();
    this.repeatedNames = 0;
  }

  onDisjunctionEnter(): void {
    this.descend();
  }

  onDisjunctionLeave(): void {
    this.depth--;
  }

  onCharacterClassEnter(): void {
    this.descend();
  }

  onCharacterClassLeave(_start: number, _end: number, _negate: boolean): void {
    this.depth--;
  }

  onCapturingGroupEnter(_start: number, name: string | null): void {
    if (++this.groupCount > MAX_PATTERN_GROUPS) throw new PatternError(`More than ${MAX_PATTERN_GROUPS} groups`);
    if (name === null) return;
    if (this.names.get(name)?.push(this.groupCount) === undefined) this.names.set(name, [this.groupCount]);
    else if (++this.repeatedNames > MAX_REPEATED_NAMES) {
      throw new PatternError(`More than ${MAX_REPEATED_NAMES} groups repeat a name`);
    }
  }

  private descend(): void {
    if (this.depth++ > MAX_PATTERN_NESTING) throw new PatternError(`Nested more than ${MAX_PATTERN_NESTING} deep`);
  }
}

const shorten = (text: string): string => (text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);

/** The message for a PatternError. Anything else is thrown again. */
export function describeError(error: unknown, source: string, flags: number): string {
  if (!(error instanceof PatternError)) throw error;
  return `Invalid regular expression: /${shorten(source)}/${flagLetters(flags)}: ${error.reason}`;
}

export const describeBadFlags = (letters: string): string => `Invalid regular expression flags '${shorten(letters)}'`;

/** The message of the syntax error, if there is one. It takes time in proportion to the pattern's length. */
export function validatePattern(pattern: string, flags: string): string | undefined {
  const bits = parseFlags(flags);
  if (bits < 0) return describeBadFlags(flags);
  if (isPlainlyValid(pattern, bits)) return undefined;
  try {
    new PatternReader().read(pattern, bits);
    return undefined;
  } catch (error) {
    return describeError(error, pattern, bits);
  }
}
