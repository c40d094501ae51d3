/**
 * Turns a model's reply into a script. Every line keeps its number, so that errors point into the reply: prose and
 * `export` are blanked, and the call of a lone function is added at the end. Tokens are enough to tell the top-level
 * statements apart. A wrong guess about them can only leave a function uncalled or a source unparsed, which is reported.
 */

import jsTokens from "js-tokens";
import { ScriptError } from "../index.ts";
import { ENTER } from "./library.ts";

/** A top-level statement. In its `shape`, tokens have one space between them, and brackets and strings are empty. */
interface Statement {
  shape: string;
  readonly start: number;
  end: number;
  /** The identifiers anywhere in it, but for the names of members. */
  readonly names: Set<string>;
}

const LONGEST_REPLY = 1_000_000;
const CODE_TAG = /^([cm]?[jt]sx?|javascript|typescript|node(js)?)$/i;
const OPENING_FENCE = /(?:^[ \t]*(`{3,}|~{3,}(?= ?[a-z]))|(?<=[.:!] ?)(`{3,})(?=[a-z]+\r?$))[ \t]*([\w+#-]*)(.*)/gim;
/** As long as `export default`, whose place it takes. */
const DEFAULT = "var $default =";
export const DEFAULT_NAME = "$default";

const IGNORED = /Comment$|^WhiteSpace$|^LineTerminatorSequence$/;
const ENDS_OPEN = /^(?!\+\+|--)([-=|&,.?:+*/<%]+|=>|async|default|export|extends|import|new)$/;
const CONTINUES = /^([-=|&,.?:+*/<>%{]+|=>|else|catch|finally|from|extends)$/;
const FUNCTION_VALUE = /^(async )?(function\b.* \{\}$|(< .* > )?(\(\)|[\w$]+)( : .*)? => )/;
const DECLARED_FUNCTION = /^(?:async )?function (?:\* )?([\p{ID_Continue}$]+) /u;
const VARIABLE = /^(?:const|let|var) ([\p{ID_Continue}$]+) (?:: .*? )?= (.*)/u;
const INERT = /^(import (?!\(\)|\.)|(type|interface|declare|enum) \w|""$|(const|let|var) .* = require \(\)$|$)/;

const blank = (text: string): string => text.replace(/[^\r\n]/g, " ");

/** Leaves the reply's blocks of code, or all of it if it has no fence. */
function codeIn(reply: string): string {
  const blocks: { tag: string; start: number; end: number }[] = [];
  const opening = new RegExp(OPENING_FENCE);
  for (let match = opening.exec(reply); match !== null; match = opening.exec(reply)) {
    const [, first, later, word, rest] = match;
    const fence = first ?? later;
    const isOneLine = rest.trimEnd().endsWith(fence);
    const tag = isOneLine && !CODE_TAG.test(word) ? "" : word;
    const start = opening.lastIndex - (isOneLine ? rest.length + word.length - tag.length : 0);
    const closing = new RegExp(
      `(?:^[ \\t]*|(?=${fence})(?<![\\\\\`~])(?<!//.{0,200}))${fence}${fence[0]}*[ \\t]*\\r?$`,
      "gm",
    );
    closing.lastIndex = start;
    const found = closing.exec(reply);
    blocks.push({ tag, start, end: found?.index ?? reply.length });
    opening.lastIndex = found === null ? reply.length : closing.lastIndex;
  }
  if (blocks.length === 0) return reply;
  const tagged = blocks.filter(({ tag }) => CODE_TAG.test(tag));
  const chosen = tagged.length > 0 ? tagged : blocks.filter(({ tag }) => tag === "");
  if (chosen.length === 0) {
    throw new ScriptError(
      "SyntaxError",
      `The reply has a block of ${blocks[0].tag}, but only TypeScript and JavaScript run`,
    );
  }
  let code = "";
  for (const { start, end } of chosen) {
    const gap = blank(reply.slice(code.length, start));
    // A block must not continue the last expression of the one before.
    code += (code === "" ? gap : gap.replace(" ", ";")) + reply.slice(start, end);
  }
  return code.replace(/^\s*#!.*/, blank);
}

/** Gives none if the brackets do not match, so that the compiler reports the source as it is. */
function statementsOf(code: string): Statement[] {
  const statements: Statement[] = [];
  let current: Statement | undefined;
  let [offset, depth, isNewLine, previous] = [0, 0, false, ""];
  for (const { type, value } of jsTokens(code)) {
    const start = offset;
    offset += value.length;
    if (IGNORED.test(type)) {
      isNewLine ||= /[\r\n]/.test(value);
      continue;
    }
    const opens = type === "TemplateHead" || (type === "Punctuator" && "([{".includes(value));
    if (depth === 0) {
      const endsBlock = previous === "}" && type === "IdentifierName" && !/^(as|satisfies|in|instanceof)$/.test(value);
      const mayEnd = current && (isNewLine || endsBlock) && !ENDS_OPEN.test(previous);
      if (value === ";" || (mayEnd && !CONTINUES.test(value))) current = undefined;
      if (value === ";") continue;
      if (current === undefined) {
        current = { shape: "", start, end: offset, names: new Set() };
        statements.push(current);
      }
      const text = /^String|Template/.test(type) ? '""' : opens ? value + ")]}"["([{".indexOf(value)] : value;
      current.shape += current.shape === "" ? text : ` ${text}`;
    }
    if (opens) depth++;
    else if ((type === "TemplateTail" || (type === "Punctuator" && ")]}".includes(value))) && --depth < 0) return [];
    if (current !== undefined) current.end = offset;
    if (type === "IdentifierName" && previous !== ".") current?.names.add(value);
    [isNewLine, previous] = [false, value];
  }
  return depth === 0 ? statements : [];
}

function functionNameOf({ shape }: Statement): string | undefined {
  const [, variable, value = ""] = VARIABLE.exec(shape) ?? [];
  return FUNCTION_VALUE.test(value) ? variable : DECLARED_FUNCTION.exec(shape)?.[1];
}

/** `keepsNames` is for a session, where a function may be meant for a later reply. */
export function scriptOf(reply: string, keepsNames: boolean): string {
  if (reply.length > LONGEST_REPLY)
    throw new ScriptError("RangeError", `The reply is over ${LONGEST_REPLY} characters long`);
  const code = codeIn(reply);
  const statements = statementsOf(code);
  const functionNames = new Set(statements.map(functionNameOf));
  const called = new Set(statements.map(({ shape }) => /^(?:await |return )?(\S+) \(\)/.exec(shape)?.[1]));
  const exported = new Set<Statement>();
  const edits: { start: number; length: number; text: string }[] = [];
  const exportedNames: string[] = [];
  let entry: string | undefined;

  for (const statement of statements) {
    const { start, end, shape } = statement;
    const text = code.slice(start, end);
    const keywords = /^(export\s+default\b|export\b|module\.exports\s*=(?!=))/.exec(text)?.[0];
    if (keywords === undefined) continue;
    const rest = shape.replace(/^(export( default)?|module \. exports =) ?/, "");
    const isList =
      keywords === "export"
        ? /^(type )?\{\}$/.test(rest)
        : /^\s*\{[\w$,\s]*\}$/.test(text.slice(keywords.length)) &&
          [...statement.names].some((name) => functionNames.has(name));
    if (keywords === "export" && /^(type )?(\{\} from|[*=])/.test(rest)) continue;
    const isDeclaration =
      keywords === "export" || /^((async )?function( \*)?|class|interface) (?!extends)\w/.test(rest);
    if (isList) {
      edits.push({ start, length: text.length, text: blank(text) });
      if (rest === "{}" && !statement.names.has("as")) exportedNames.push(...statement.names);
      Object.assign(statement, { shape: "", names: new Set() });
    } else if (isDeclaration) {
      edits.push({ start, length: keywords.length, text: blank(keywords) });
      statement.shape = rest;
      if (keywords !== "export") exported.clear();
      exported.add(statement);
      exportedNames.push(...statement.shape.split(" ", 2).slice(1));
    } else {
      edits.push({ start, length: keywords.length, text: DEFAULT + blank(keywords).slice(DEFAULT.length) });
      // `main(); export default main` has called it already.
      if (!called.has(rest)) entry = DEFAULT_NAME;
    }
  }

  const last = statements.at(-1);
  if (entry === undefined && last !== undefined) {
    const isWrapped = last.shape === "()" && isFunctionInParentheses(code.slice(last.start + 1, last.end - 1));
    if (isWrapped || (FUNCTION_VALUE.test(last.shape) && !DECLARED_FUNCTION.test(last.shape))) {
      edits.push({ start: last.start, length: 0, text: DEFAULT });
      entry = DEFAULT_NAME;
    }
  }
  let value = entry && `${ENTER}(${entry})`;
  if (entry === undefined) {
    entry = entryAmong(statements, exported, keepsNames);
    value = entry && `${ENTER}(${entry}, ${keepsNames})`;
  }

  if (value === undefined && last !== undefined && (last.shape === "" || exported.has(last))) {
    const variables = new Set(statements.map((each) => !functionNameOf(each) && VARIABLE.exec(each.shape)?.[1]));
    const names = exportedNames.filter((name) => variables.has(name));
    if (names.length > 0) value = `{ ${names.join(", ")} }`;
  }

  let [script, done] = ["", 0];
  for (const { start, length, text } of edits) {
    script += code.slice(done, start) + text;
    done = start + length;
  }
  return script + code.slice(done) + (value ? `\n;return ${value}` : "");
}

function isFunctionInParentheses(inside: string): boolean {
  const statements = statementsOf(inside);
  return statements.length === 1 && FUNCTION_VALUE.test(statements[0].shape);
}

/** The function that the script only declares, and that nothing in it uses. */
function entryAmong(statements: Statement[], exported: Set<Statement>, keepsNames: boolean): string | undefined {
  const uses = new Map<string, number>();
  for (const { names } of statements) for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);
  const functions = statements.filter(functionNameOf);
  const unused = functions.filter((each) => uses.get(functionNameOf(each) as string) === 1);
  const others = statements.filter((each) => !functionNameOf(each) && !INERT.test(each.shape));
  if (!others.every(({ shape }) => /^(const|let|var|class) /.test(shape))) return undefined;
  const candidates = [
    unused.filter((each) => functionNameOf(each) === "main"),
    unused.filter((each) => exported.has(each)),
    others.some(({ names }) => keepsNames || names.has("tools") || names.has("await")) ? [] : unused,
  ].find((list) => list.length === 1);
  return candidates && functionNameOf(candidates[0]);
}
