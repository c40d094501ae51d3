/** apfl for CodeMirror: colours, indentation and comments, for text that need not be valid. */

import { LanguageSupport, StreamLanguage, type StringStream } from "@codemirror/language";
import { builtinNames } from "../../src/apfl/compiler/builtins.ts";

/** What is open, innermost last: brackets, `"` for a string, `'` for a raw one, and `\` for an insertion into one. */
interface State {
  open: string;
  isAfterDot: boolean;
}

const NAME = /^(?:(?!->|(?<=[\p{L}\d_])=)[^\s()[\]{}~.@;,?#:"'\\])+/u;
const WORD_END = /[\p{L}\d_]/u;
const NUMBER = /^-?\d(?:\.\d|[eE][+-]|\w)*/;
const CONTROL = new Set([
  "if",
  "cond",
  "match",
  "while",
  "for",
  "each",
  "keach",
  "and",
  "or",
  "try",
  "raise",
  "import",
]);
const BUILTINS = new Set<string>(builtinNames);

function inString(stream: StringStream, state: State): string {
  if (stream.match("\\{")) {
    state.open += "\\";
    return "escape";
  }
  if (stream.match(/^\\(?:x\w\w|u\{\w*\}|.?)/)) return "escape";
  stream.match(/^[^"\\]*/);
  if (stream.eat('"')) state.open = state.open.slice(0, -1);
  return "string";
}

function inRawString(stream: StringStream, state: State): string {
  stream.match(/^(?:[^"]|"")*/);
  if (stream.eat('"')) state.open = state.open.slice(0, -1);
  return "string";
}

function nameStyle(name: string, stream: StringStream): string {
  if (name === "=") return "operator";
  if (name === "nil" || name === "true" || name === "false") return "atom";
  if (stream.match(/^\s*:=/, false)) return "variableName.definition";
  if (CONTROL.has(name)) return "keyword";
  return BUILTINS.has(name) ? "variableName.standard" : "variableName";
}

function token(stream: StringStream, state: State): string | null {
  const inside = state.open.at(-1);
  if (inside === '"') return inString(stream, state);
  if (inside === "'") return inRawString(stream, state);
  if (stream.eatSpace()) return null;
  const { isAfterDot } = state;
  state.isAfterDot = false;
  if (stream.match(/^#.*/)) return "comment";
  if (stream.match(/^(?:->|::|:=|[~@?:])/)) return "operator";
  if (WORD_END.test(stream.string.charAt(stream.pos - 1)) && stream.eat("=")) return "operator";
  if (stream.match(NUMBER)) return "number";
  if (stream.match(NAME)) return isAfterDot ? "propertyName" : nameStyle(stream.current(), stream);
  const character = stream.next() as string;
  state.isAfterDot = character === ".";
  if (character === "'" && stream.eat('"')) state.open += character;
  else if (character === "'") stream.match(NAME);
  if ('([{"'.includes(character)) state.open += character;
  if (")]}".includes(character)) state.open = state.open.slice(0, -1);
  if (character === "}" && inside === "\\") return "escape";
  return character === '"' || character === "'" ? "string" : "punctuation";
}

const language = StreamLanguage.define<State>({
  name: "apfl",
  startState: () => ({ open: "", isAfterDot: false }),
  token,
  languageData: {
    commentTokens: { line: "#" },
    closeBrackets: { brackets: ["(", "[", "{", '"'] },
    wordChars: "-!",
    indentOnInput: /^\s*[)\]}]$/,
  },
  indent: ({ open }, textAfter, { unit }) =>
    /["']$/.test(open) ? null : Math.max(open.length - (/^[)\]}]/.test(textAfter) ? 1 : 0), 0) * unit,
});

export const apfl = (): LanguageSupport => new LanguageSupport(language);
