import type { Cursor } from "./cursor.ts";
import { quote } from "./tokenizer.ts";
import type { Expression, ListPattern, Pattern } from "./tree.ts";

/** What a pattern needs for its tags, keys and tests. */
interface Expressions {
  readonly cursor: Cursor;
  operand(): Expression;
  postfix(): Expression;
  keys(): Expression[];
}

/** Reads one whole pattern, or the parameters of one clause. */
export class PatternParser {
  readonly names = new Set<string>();
  private readonly cursor: Cursor;

  constructor(
    private readonly expressions: Expressions,
    private readonly allowsPaths: boolean,
  ) {
    this.cursor = expressions.cursor;
  }

  /** Reads up to and including `closer`. */
  elements(at: number, closer: "]" | "->"): ListPattern {
    const { cursor } = this;
    const elements: Pattern[] = [];
    let rest = -1;
    while (!cursor.sees(closer)) {
      if (cursor.sees("~")) {
        if (rest >= 0) throw cursor.error("a pattern can have only one `~` on each level", cursor.token.start);
        rest = elements.length;
        cursor.next();
      }
      elements.push(this.pattern());
      if (closer === "]") cursor.skipCommas();
    }
    return { kind: "list-pattern", at, end: cursor.next().start, elements, rest };
  }

  pattern(): Pattern {
    const { cursor } = this;
    const at = cursor.token.start;
    cursor.enter();
    if (cursor.seesTag()) {
      const tag = this.expressions.postfix();
      cursor.expect(":");
      return cursor.leave({ kind: "tagged", at, tag, pattern: this.pattern() });
    }
    const left = this.tested();
    return cursor.leave(cursor.accept("::") ? { kind: "pair-pattern", at, left, right: this.pattern() } : left);
  }

  private tested(): Pattern {
    const pattern = this.simple();
    const tests: Expression[] = [];
    while (this.cursor.accept("?")) tests.push(this.expressions.postfix());
    return tests.length === 0 ? pattern : { kind: "tested", at: pattern.at, pattern, tests };
  }

  private simple(): Pattern {
    const { cursor } = this;
    const { kind, start: at, value } = cursor.token;
    if (cursor.accept("name")) return this.named(value as string, at);
    if (kind === "text-start") throw cursor.error("a string to match cannot have `\\{ }` in it", at);
    let pattern: Pattern;
    if (cursor.accept("constant")) pattern = { kind: "constant", at, value };
    else if (cursor.accept("[")) pattern = cursor.findAhead("->") ? this.entries(at) : this.elements(at, "]");
    else if (cursor.accept("(")) pattern = this.grouped(at);
    else throw cursor.unexpected("a pattern");
    if (cursor.sees(".") || cursor.sees("@")) throw cursor.error("a path must start with a name", at);
    return pattern;
  }

  private named(name: string, at: number): Pattern {
    const keys = this.expressions.keys();
    if (keys.length > 0) {
      if (this.allowsPaths) return { kind: "path", at, name, keys };
      throw this.cursor.error("a path can be set only with `=`, not with `:=` or as a parameter", at);
    }
    if (name === "_") return { kind: "wildcard", at };
    if (this.names.has(name)) throw this.cursor.error(`${quote(name)} is bound twice in one pattern`, at);
    this.names.add(name);
    return { kind: "name", at, name };
  }

  private grouped(at: number): Pattern {
    const { cursor } = this;
    cursor.enter();
    const left = this.tested();
    cursor.expect("::", "`::`, as parentheses in a pattern only group a pair");
    const right = this.pattern();
    cursor.expect(")");
    return cursor.leave({ kind: "pair-pattern", at, left, right });
  }

  private entries(at: number): Pattern {
    const { cursor } = this;
    const entries: { key: Expression; pattern: Pattern }[] = [];
    if (cursor.accept("->")) cursor.expect("]");
    else {
      while (!cursor.accept("]")) {
        const key = this.expressions.operand();
        cursor.expect("->", "`->` after the key");
        entries.push({ key, pattern: this.pattern() });
        cursor.skipCommas();
      }
    }
    return { kind: "dict-pattern", at, entries };
  }
}
