import type { Source } from "../../bytecode/code.ts";
import type { Budget } from "../../bytecode/source.ts";
import { Cursor } from "./cursor.ts";
import { hintFor } from "./hints.ts";
import { PatternParser } from "./pattern-parser.ts";
import { type Token, tokenize } from "./tokenizer.ts";
import {
  type Body,
  type Clause,
  type Constant,
  type Expression,
  type Insertion,
  Setting,
  type Target,
} from "./tree.ts";

/** Throws a SourceError for text that is not apfl. */
export function parse(source: Source, budget: Budget): Body {
  return new Parser(new Cursor(source, tokenize(source, budget))).program();
}

const emptyBody = (): Body => ({ statements: [], names: new Map() });
const constantOf = ({ start, value }: Token): Constant => ({ kind: "constant", at: start, value });

/** Statements and expressions, by recursive descent. */
export class Parser {
  /** The body whose scope an assignment here belongs to. */
  private body = emptyBody();
  private isAmongParameters = false;

  constructor(readonly cursor: Cursor) {}

  program(): Body {
    this.statements(this.body.statements);
    this.cursor.expect("end", "a statement");
    return this.body;
  }

  /** Reads up to the end of a body. */
  private statements(statements: Expression[], isInFunction = false): void {
    const { cursor } = this;
    for (;;) {
      if (cursor.accept("separator")) continue;
      if (cursor.atStatementEnd()) return;
      const arrow = cursor.findAhead("->");
      if (arrow !== undefined && isInFunction) return;
      if (arrow !== undefined) throw cursor.error("`->` starts a clause, and so must be inside `{ }`", arrow.start);
      statements.push(this.statement());
    }
  }

  private statement(): Expression {
    const { cursor } = this;
    const at = cursor.token.start;
    const targets: Target[] = [];
    for (let sign = cursor.findAhead("=", ":="); sign !== undefined; sign = cursor.findAhead("=", ":=")) {
      const declares = sign.kind === ":=";
      const patterns = new PatternParser(this, !declares);
      const pattern = patterns.pattern();
      targets.push({ pattern, declares });
      if (!cursor.accept(sign.kind)) {
        throw cursor.unexpected(
          `\`${sign.kind}\` after one pattern`,
          pattern.kind === "name" ? hintFor(pattern.name) : "",
        );
      }
      const setting = this.isAmongParameters ? Setting.AtAnyTime : declares ? Setting.Declared : Setting.Assigned;
      const { names } = this.body;
      for (const name of patterns.names) names.set(name, Math.max(setting, names.get(name) ?? setting));
    }
    const callee = this.operand();
    const items: Expression[] = [];
    while (!cursor.atStatementEnd()) items.push(this.item());
    const value: Expression = items.length === 0 ? callee : { kind: "call", at: callee.at, callee, items };
    return targets.length === 0 ? value : { kind: "assignment", at, targets, value };
  }

  private item(): Expression {
    const at = this.cursor.token.start;
    return this.cursor.accept("~") ? { kind: "spread", at, list: this.operand() } : this.operand();
  }

  operand(first = this.postfix()): Expression {
    if (!this.cursor.sees("::")) return first;
    const items = [first];
    while (this.cursor.accept("::")) items.push(this.postfix());
    return { kind: "pair", at: first.at, items };
  }

  postfix(): Expression {
    const target = this.primary();
    const keys = this.keys();
    return keys.length === 0 ? target : { kind: "index", at: target.at, target, keys };
  }

  keys(): Expression[] {
    const { cursor } = this;
    const keys: Expression[] = [];
    for (;;) {
      if (cursor.accept(".")) keys.push(constantOf(cursor.expect("name", "a name after `.`")));
      else if (cursor.accept("@")) keys.push(this.primary());
      else return keys;
    }
  }

  private primary(): Expression {
    const { cursor } = this;
    const { kind, start: at, value } = cursor.token;
    if (kind === "constant") return constantOf(cursor.next());
    if (cursor.accept("name")) {
      return value === "_" ? { kind: "constant", at, value: null } : { kind: "name", at, name: value as string };
    }
    cursor.enter();
    if (cursor.accept("(")) return cursor.leave(this.parenthesized());
    if (cursor.accept("[")) return cursor.leave(this.bracketed(at));
    if (cursor.accept("{")) {
      // The call that a function is inlined in has no bracket if it is a statement, so a function counts twice.
      cursor.enter();
      return cursor.leave(cursor.leave(this.function(at)));
    }
    if (kind === "text-start") return cursor.leave(this.text(at));
    if (kind === ",") throw cursor.error("a comma can only follow an item of a list or dict", at);
    throw cursor.unexpected("a value");
  }

  private parenthesized(): Expression {
    const { cursor } = this;
    const first = this.postfix();
    const callee = this.operand(first);
    const items: Expression[] = [];
    while (!cursor.accept(")")) items.push(this.item());
    return callee !== first && items.length === 0 ? callee : { kind: "call", at: callee.at, callee, items };
  }

  private bracketed(at: number): Expression {
    const { cursor } = this;
    const items: Expression[] = [];
    if (cursor.accept("->")) {
      cursor.expect("]");
      return { kind: "dict", at, items };
    }
    const isDict = cursor.findAhead("->") !== undefined;
    while (!cursor.accept("]")) {
      if (isDict) {
        items.push(this.operand());
        cursor.expect("->", "`->` after the key");
      }
      items.push(isDict ? this.operand() : this.item());
      cursor.skipCommas();
    }
    return { kind: isDict ? "dict" : "list", at, items };
  }

  private function(at: number): Expression {
    const { cursor, body: outer, isAmongParameters } = this;
    const clauses: Clause[] = [];
    const block = emptyBody();
    this.enterBody(block, false);
    this.statements(block.statements, true);
    if (cursor.sees("}")) clauses.push({ parameters: undefined, body: block });
    else if (block.statements.length > 0) {
      throw cursor.error("a function with clauses cannot have statements before the first", block.statements[0].at);
    }
    while (!cursor.sees("}")) {
      const body = emptyBody();
      const patterns = new PatternParser(this, false);
      this.enterBody(outer, true);
      clauses.push({ parameters: patterns.elements(cursor.token.start, "->"), body });
      for (const name of patterns.names) body.names.set(name, Setting.Declared);
      const arrow = cursor.findAhead("->");
      if (arrow !== undefined) throw cursor.error("a second `->` must start a statement of its own", arrow.start);
      this.enterBody(body, false);
      this.statements(body.statements, true);
    }
    this.enterBody(outer, isAmongParameters);
    return { kind: "function", at, end: cursor.next().end, clauses };
  }

  private enterBody(body: Body, isAmongParameters: boolean): void {
    this.body = body;
    this.isAmongParameters = isAmongParameters;
  }

  private text(at: number): Expression {
    const { cursor } = this;
    const parts: (Constant | Insertion)[] = [];
    for (;;) {
      const piece = cursor.next();
      if (piece.value !== "") parts.push(constantOf(piece));
      if (piece.kind === "text-end") return { kind: "text", at, parts };
      const statements: Expression[] = [];
      this.statements(statements);
      parts.push({ kind: "insertion", at: piece.end, statements });
    }
  }
}
