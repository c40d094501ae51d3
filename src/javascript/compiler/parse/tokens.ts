/** The kinds of token, and the tables that go with them. */

import { interned } from "../../../heap/host-strings.ts";

export const enum Token {
  End,
  Number,
  String,
  PrivateName,
  Backquote,
  LeftBrace,
  RightBrace,
  LeftParen,
  RightParen,
  LeftBracket,
  RightBracket,
  Comma,
  Semicolon,
  Colon,
  Dot,
  Ellipsis,
  Question,
  QuestionDot,
  Arrow,
  At,
  Not,
  Tilde,
  /** `++` and `--`. Where one kind stands for several operators, the token's value has the text. */
  Update,
  Assign,
  /** `+=` and its kin. */
  CompoundAssign,
  LogicalAssign,

  // Binary operators
  Coalesce,
  Or,
  And,
  BitOr,
  BitXor,
  BitAnd,
  Equality,
  Less,
  Greater,
  /** `<=` and `>=` */
  Relation,
  Shift,
  Plus,
  Minus,
  Star,
  Slash,
  Percent,
  Power,

  // Words. `Name` is any that is not always reserved, and any that is written with an escape.
  In,
  Instanceof,
  Name,
  Break,
  Case,
  Catch,
  Class,
  Const,
  Continue,
  Debugger,
  Default,
  Delete,
  Do,
  Else,
  Enum,
  Export,
  Extends,
  False,
  Finally,
  For,
  Function,
  If,
  Import,
  New,
  Null,
  Return,
  Super,
  Switch,
  This,
  Throw,
  True,
  Try,
  Typeof,
  Var,
  Void,
  While,
  With,
}

export const isWord = (token: Token): boolean => token >= Token.In;

/** From `Token.Break` on, in order. */
const KEYWORDS = `break case catch class const continue debugger default delete do else enum export extends false finally
for function if import new null return super switch this throw true try typeof var void while with`;

/** Why a name may be unfit for a variable. */
export const enum Reserved {
  Never,
  Always,
  InStrictCode,
  Await,
  Yield,
  /** `eval` and `arguments`, which strict code may only read. */
  AsTarget,
}

export interface Word {
  readonly text: string;
  readonly token: Token;
  readonly reserved: Reserved;
}

export const knownWords = new Map<string, Word>();

function addWords(texts: string, token: (index: number) => Token, reserved: Reserved): void {
  for (const [index, written] of texts.split(/\s/).entries()) {
    const text = interned(written);
    knownWords.set(text, { text, token: token(index), reserved });
  }
}

const name = (): Token => Token.Name;
addWords(KEYWORDS, (index) => Token.Break + index, Reserved.Always);
addWords("in instanceof", (index) => Token.In + index, Reserved.Always);
addWords("implements interface let package private protected public static", name, Reserved.InStrictCode);
addWords("await", name, Reserved.Await);
addWords("yield", name, Reserved.Yield);
addWords("eval arguments", name, Reserved.AsTarget);

export const enum Precedence {
  None,
  /** Also that of `??`, which cannot be mixed with it. */
  Or,
  And,
  BitOr,
  BitXor,
  BitAnd,
  Equality,
  Relation,
  Shift,
  Sum,
  Product,
  Power,
}

/** By token. */
export const precedences = new Uint8Array(Token.With + 1);
for (const [precedence, ...tokens] of [
  [Precedence.Or, Token.Coalesce, Token.Or],
  [Precedence.And, Token.And],
  [Precedence.BitOr, Token.BitOr],
  [Precedence.BitXor, Token.BitXor],
  [Precedence.BitAnd, Token.BitAnd],
  [Precedence.Equality, Token.Equality],
  [Precedence.Relation, Token.Less, Token.Greater, Token.Relation, Token.In, Token.Instanceof],
  [Precedence.Shift, Token.Shift],
  [Precedence.Sum, Token.Plus, Token.Minus],
  [Precedence.Product, Token.Star, Token.Slash, Token.Percent],
  [Precedence.Power, Token.Power],
]) {
  for (const token of tokens) precedences[token] = precedence;
}

/** The code units that the tokenizer asks for by name. */
export const enum Char {
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Bang = 33,
  DoubleQuote = 34,
  Hash = 35,
  Dollar = 36,
  Percent = 37,
  Ampersand = 38,
  Quote = 39,
  LeftParen = 40,
  RightParen = 41,
  Star = 42,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Dot = 46,
  Slash = 47,
  Zero = 48,
  Seven = 55,
  Nine = 57,
  Colon = 58,
  Semicolon = 59,
  Less = 60,
  Equals = 61,
  Greater = 62,
  Question = 63,
  At = 64,
  LeftBracket = 91,
  Backslash = 92,
  RightBracket = 93,
  Caret = 94,
  Underscore = 95,
  Backquote = 96,
  LeftBrace = 123,
  Bar = 124,
  RightBrace = 125,
  Tilde = 126,
  LastAscii = 127,
}

/** By ASCII code: `Name` or `Number` for what can be part of a name, or the token that the character is by itself. */
export const simpleTokens = new Uint8Array(Char.LastAscii + 1)
  .fill(Token.Name, 65, 91)
  .fill(Token.Name, 97, 123)
  .fill(Token.Number, Char.Zero, Char.Nine + 1);
simpleTokens[Char.Dollar] = simpleTokens[Char.Underscore] = Token.Name;
simpleTokens[Char.LeftParen] = Token.LeftParen;
simpleTokens[Char.RightParen] = Token.RightParen;
simpleTokens[Char.LeftBrace] = Token.LeftBrace;
simpleTokens[Char.RightBrace] = Token.RightBrace;
simpleTokens[Char.LeftBracket] = Token.LeftBracket;
simpleTokens[Char.RightBracket] = Token.RightBracket;
simpleTokens[Char.Comma] = Token.Comma;
simpleTokens[Char.Semicolon] = Token.Semicolon;
simpleTokens[Char.Colon] = Token.Colon;
simpleTokens[Char.Backquote] = Token.Backquote;
simpleTokens[Char.At] = Token.At;
export const inName = simpleTokens.map((token) => (token === Token.Name || token === Token.Number ? 1 : 0));

export const isDigit = (code: number): boolean => code >= Char.Zero && code <= Char.Nine;

export const isLineEnd = (code: number): boolean =>
  code === Char.LineFeed || code === Char.Return || code === 0x2028 || code === 0x2029;
