/** The punctuation of JavaScript, as a tree that the tokenizer descends by one character at a time. */

import { type TokenType, tokTypes } from "acorn";
import { TokenType as OwnTokenType } from "./acorn-internals.ts";

/** Where an expression starts, the parser reads these again as the start of a pattern. */
export const SLASH = new OwnTokenType("/", { binop: 10, startsExpr: true });
export const SLASH_ASSIGN = new OwnTokenType("_=", { isAssign: true, startsExpr: true });

export interface OperatorToken {
  readonly text: string;
  /** Undefined if this is the start of something else, such as a number. */
  readonly type: TokenType | undefined;
  /** By the code of the next character. */
  longer: (OperatorToken | undefined)[] | undefined;
}

const ASCII = 128;
const byCharacter = (): (OperatorToken | undefined)[] => new Array(ASCII).fill(undefined);
const beforeDigits = (text: string): string => [..."0123456789"].map((digit) => text + digit).join(" ");

/** A text comes after the one that it extends. */
const rows: [TokenType | undefined, string][] = [
  [tokTypes.parenL, "("],
  [tokTypes.parenR, ")"],
  [tokTypes.braceL, "{"],
  [tokTypes.braceR, "}"],
  [tokTypes.bracketL, "["],
  [tokTypes.bracketR, "]"],
  [tokTypes.semi, ";"],
  [tokTypes.comma, ","],
  [tokTypes.colon, ":"],
  [tokTypes.dot, "."],
  [tokTypes.question, "?"],
  [tokTypes.questionDot, "?."],
  [tokTypes.coalesce, "??"],
  [tokTypes.eq, "="],
  [tokTypes.arrow, "=>"],
  [tokTypes.prefix, "! ~"],
  [tokTypes.equality, "== != === !=="],
  [tokTypes.relational, "< > <= >="],
  [tokTypes.bitShift, "<< >> >>>"],
  [tokTypes.plusMin, "+ -"],
  [tokTypes.incDec, "++ --"],
  [tokTypes.star, "*"],
  [tokTypes.starstar, "**"],
  [tokTypes.modulo, "%"],
  [SLASH, "/"],
  [SLASH_ASSIGN, "/="],
  [tokTypes.bitwiseOR, "|"],
  [tokTypes.bitwiseXOR, "^"],
  [tokTypes.bitwiseAND, "&"],
  [tokTypes.logicalOR, "||"],
  [tokTypes.logicalAND, "&&"],
  [tokTypes.assign, "+= -= *= **= %= |= ^= &= <<= >>= >>>= ||= &&= ??="],
  [undefined, `.. ${beforeDigits(".")} ${beforeDigits("?.")}`],
];

export const operatorTokens = byCharacter();

for (const [type, texts] of rows) {
  for (const text of texts.split(" ")) {
    let tokens = operatorTokens;
    for (let i = 0; i < text.length - 1; i++) {
      const shorter = tokens[text.charCodeAt(i)] as OperatorToken;
      shorter.longer ??= byCharacter();
      tokens = shorter.longer;
    }
    tokens[text.charCodeAt(text.length - 1)] = { text, type, longer: undefined };
  }
}
