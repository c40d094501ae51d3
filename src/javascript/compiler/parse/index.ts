/** Parses a whole text, and says so if it was refused for being in another dialect. */

import type { Source } from "../../../bytecode/code.ts";
import { type Budget, type Compilation, SourceError } from "../../../bytecode/source.ts";
import { lowerProgram } from "./lower.ts";
import { Context, type Grammar, ModuleSyntaxError, NOWHERE, Parser } from "./parser.ts";
import { Position, parseDirectives, parseStatement } from "./statements.ts";
import { Token } from "./tokens.ts";
import type { Program } from "./tree.ts";

export const NO_JSX = "JSX is not supported";

const TOKENS_PER_TURN = 4096;
const TAG = /<([\w$.:-]*)/y;

export function* parse(source: Source, grammar: Grammar, budget: Budget): Compilation<Program> {
  const p = new Parser(source, grammar, budget);
  try {
    p.next();
    const statements = parseDirectives(p);
    for (let turnAt = TOKENS_PER_TURN; p.token !== Token.End; ) {
      statements.push(parseStatement(p, Position.Top));
      if (p.tokenCount < turnAt) continue;
      turnAt = p.tokenCount + TOKENS_PER_TURN;
      yield;
    }
    p.payForTokens();
    const body = p.has(Context.Ambient) ? [] : p.isTypeScript ? lowerProgram(p, statements) : statements;
    const sourceType = p.isModule ? "module" : "script";
    return {
      type: "Program",
      start: 0,
      end: p.length,
      body,
      sourceType,
      nesting: p.deepestNesting,
      tokenCount: p.tokenCount,
    };
  } catch (error) {
    const isJsx = error instanceof SourceError && !(error instanceof ModuleSyntaxError) && failedInTag(p, error.offset);
    throw isJsx ? new SourceError(NO_JSX, source, p.angleAt) : error;
  }
}

/** Whether the latest `<` that started an expression has the rest of an element behind it. */
function failedInTag({ text, angleAt }: Parser, offset: number): boolean {
  if (angleAt === NOWHERE) return false;
  TAG.lastIndex = angleAt;
  const name = TAG.exec(text)?.[1];
  const isInOpeningTag = !text.slice(angleAt, offset).includes(">");
  return text.includes(`</${name}>`, angleAt) || (isInOpeningTag && text.includes("/>", offset));
}
