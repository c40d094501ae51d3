export const enum Flag {
  HasIndices = 1,
  Global = 2,
  IgnoreCase = 4,
  Multiline = 8,
  DotAll = 16,
  Unicode = 32,
  UnicodeSets = 64,
  Sticky = 128,
  /** No letter stands for it: it asks the compiler for the pattern's linear program. */
  Linear = 256,
  /** Either flag that makes a pattern read code points. */
  CodePoints = Unicode | UnicodeSets,
}

/** In the order of the bits, which is also the order of `RegExp.prototype.flags`. */
const LETTERS = "dgimsuvy";

/** The bits of the flags, or -1 if one is unknown, repeated or at odds with another. */
export function parseFlags(letters: string): number {
  let flags = 0;
  for (let i = 0; i < letters.length; i++) {
    const index = LETTERS.indexOf(letters[i]);
    if (index < 0 || flags & (1 << index)) return -1;
    flags |= 1 << index;
  }
  return (flags & Flag.CodePoints) === Flag.CodePoints ? -1 : flags;
}

export function flagLetters(flags: number): string {
  let letters = "";
  for (let i = 0; i < LETTERS.length; i++) if (flags & (1 << i)) letters += LETTERS[i];
  return letters;
}
