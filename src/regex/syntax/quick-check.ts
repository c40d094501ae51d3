/**
 * Tells in one pass that an ordinary pattern is valid. Libraries hold many patterns that a run never uses, and regexpp
 * takes far longer for each. Whatever is wrong, rare or large is left to regexpp: false means only that this cannot tell.
 */

import { lengthOf } from "../../heap/host-strings.ts";
import { Flag } from "./flags.ts";

/** Within both, a pattern also stays below the limits on the size of its program. */
const LONGEST = 8192;
const DEEPEST = 32;

const GROUP_KIND = /\?(?:[:=!]|<[=!])/y;
const BOUNDS = /(\d+)(?:,(\d*))?\}/y;
const HEX_ESCAPE = /x[\da-fA-F]{2}|u[\da-fA-F]{4}/y;
const CONTROLS = "btnvfr";
const BACKSPACE = 8;

export function isPlainlyValid(source: string, flags: number): boolean {
  return (flags & Flag.CodePoints) === 0 && lengthOf(source) <= LONGEST && new QuickCheck(source).pattern();
}

class QuickCheck {
  private at = 0;

  constructor(private readonly source: string) {}

  pattern(): boolean {
    const { source } = this;
    /** For each open group, whether a quantifier may follow it. */
    const groups: boolean[] = [];
    let isRepeatable = false;
    for (const length = lengthOf(source); this.at < length; ) {
      const character = source[this.at++];
      const bounds = character === "{" ? this.take(BOUNDS) : null;
      if (bounds !== null || character === "*" || character === "+" || character === "?") {
        if (!isRepeatable || (bounds?.[2] && +bounds[2] < +bounds[1])) return false;
        if (source[this.at] === "?") this.at++;
        isRepeatable = false;
      } else if (character === "(") {
        // A name or modifiers fail as a quantifier after nothing.
        const kind = this.take(GROUP_KIND);
        if (groups.push(kind === null || kind[0] === "?:") > DEEPEST) return false;
        isRepeatable = false;
      } else if (character === ")") {
        if (groups.length === 0) return false;
        isRepeatable = groups.pop() as boolean;
      } else if (character === "\\") {
        const escaped = source[this.at++];
        if (escaped === undefined) return false;
        isRepeatable = escaped !== "b" && escaped !== "B";
      } else if (character === "[" && !this.classContents()) return false;
      else isRepeatable = character !== "|" && character !== "^" && character !== "$";
    }
    return groups.length === 0;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.source);
    if (found !== null) this.at = pattern.lastIndex;
    return found;
  }

  private classContents(): boolean {
    const { source } = this;
    if (source[this.at] === "^") this.at++;
    while (source[this.at] !== "]") {
      const low = this.classAtom();
      if (low === undefined) return false;
      if (source[this.at] !== "-" || source[this.at + 1] === "]") continue;
      this.at++;
      if (!(low <= (this.classAtom() ?? NaN))) return false;
    }
    this.at++;
    return true;
  }

  /** Its code unit, or NaN for a set such as `\d`. Undefined at the end, or if its length is not plain to see. */
  private classAtom(): number | undefined {
    const { source } = this;
    const character = source[this.at++];
    if (character !== "\\") return character?.charCodeAt(0);
    const hex = this.take(HEX_ESCAPE);
    if (hex !== null) return Number.parseInt(hex[0].slice(1), 16);
    const escaped = source[this.at++];
    if (escaped === undefined || "c0123456789".includes(escaped)) return undefined;
    if (CONTROLS.includes(escaped)) return BACKSPACE + CONTROLS.indexOf(escaped);
    return "dDsSwW".includes(escaped) ? NaN : escaped.charCodeAt(0);
  }
}
