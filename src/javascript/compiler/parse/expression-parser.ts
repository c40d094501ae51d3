/**
 * The expressions that make up most of any program. Acorn reads each expression as if it might turn out to be a pattern
 * or the parameters of an arrow function. Most cannot, as their first token shows, and here they take a shorter way and
 * get nodes that are made in one piece. Flat chains are parsed in loops, and nesting is counted.
 */

import {
  type AnyNode,
  type ConditionalExpression,
  type Expression,
  type Node,
  type TemplateElement,
  tokTypes,
} from "acorn";
import { TOO_DEEP } from "../../../bytecode/source.ts";
import type { TokenType } from "./acorn-internals.ts";
import { SLASH, SLASH_ASSIGN } from "./operator-tokens.ts";
import { Tokenizer } from "./tokenizer.ts";

/** Each form costs in proportion to the host stack that the parser and the later stages need for it: a bracket 4. */
const MAX_NESTING = 1200;

const isAndOr = (type: TokenType): boolean => type === tokTypes.logicalOR || type === tokTypes.logicalAND;

/** Lets a literal have the fields of its kind of node. */
const node = <T extends Node>(fields: T): Node => fields;

export class ExpressionParser extends Tokenizer {
  private nesting = 0;
  /** The conditional that starts here is left to the loop that parses a chain of them. */
  private chainedAt = -1;

  protected descend(cost: number): void {
    this.nesting += cost;
    if (this.nesting > MAX_NESTING) this.raise(this.start, TOO_DEEP);
  }

  protected ascend(cost: number, parsed: Node): Node {
    this.nesting -= cost;
    return parsed;
  }

  override parseExpression(forInit?: unknown, errors?: unknown): Node {
    const { start } = this;
    const first = this.parseMaybeAssign(forInit, errors);
    if (this.type !== tokTypes.comma) return first;
    const expressions = [first];
    while (this.eat(tokTypes.comma)) expressions.push(this.parseMaybeAssign(forInit, errors));
    return node({ type: "SequenceExpression", start, end: this.lastTokEnd, expressions });
  }

  override parseMaybeAssign(forInit?: unknown, errors?: unknown): Node {
    const { type } = this;
    const isAmbiguous =
      type === tokTypes.name
        ? !this.isPlainName
        : type === tokTypes.parenL || type === tokTypes.bracketL || type === tokTypes.braceL;
    this.descend(2);
    return this.ascend(2, isAmbiguous ? super.parseMaybeAssign(forInit, errors) : this.parsePlainAssign(forInit));
  }

  private parsePlainAssign(forInit: unknown): Node {
    const { start } = this;
    const isChained = this.chainedAt === start;
    let left = this.parseMaybeUnary(null, false, false, forInit);
    if (this.type.binop !== null) left = this.parseExprOp(left, start, undefined, -1, forInit);
    const { type } = this;
    if (type === tokTypes.question && !isChained) return this.parseConditionals(left, start, forInit);
    if (type === tokTypes.arrow && left.type === "Identifier" && !this.canInsertSemicolon()) {
      this.next();
      return this.parseArrowExpression(this.startNodeAt(start), [left], false, forInit);
    }
    if (!type.isAssign) return left;
    const operator = this.value;
    this.checkLValSimple(left);
    this.next();
    const right = this.parseMaybeAssign(forInit);
    return node({ type: "AssignmentExpression", start, end: this.lastTokEnd, operator, left, right });
  }

  override parseMaybeConditional(forInit: unknown, errors: unknown): Node {
    const { start } = this;
    const isChained = this.chainedAt === start;
    const test = this.parseExprOps(forInit, errors);
    if (isChained || this.type !== tokTypes.question || this.checkExpressionErrors(errors)) return test;
    return this.parseConditionals(test, start, forInit);
  }

  private parseConditionals(firstTest: Node, firstStart: number, forInit: unknown): Node {
    const chain: ConditionalExpression[] = [];
    let last = firstTest as Expression;
    for (let start = firstStart; !(last.type === "ArrowFunctionExpression" && last.start === start); ) {
      if (!this.eat(tokTypes.question)) break;
      const consequent = this.parseMaybeAssign() as Expression;
      chain.push({ type: "ConditionalExpression", start, end: 0, test: last, consequent, alternate: last });
      this.expect(tokTypes.colon);
      start = this.chainedAt = this.start;
      last = this.parseMaybeAssign(forInit) as Expression;
      if (last.start === start && (last.type === "AssignmentExpression" || last.type === "YieldExpression")) break;
    }
    for (let link = chain.pop(); link !== undefined; link = chain.pop()) {
      link.alternate = last;
      link.end = this.lastTokEnd;
      last = link;
    }
    return last;
  }

  override parseExprOp(first: Node, start: number, _place: unknown, lowest: number, forInit: unknown): Node {
    for (let left = first; ; ) {
      const { type, value } = this;
      const precedence = type.binop;
      if (precedence === null || precedence <= lowest || (forInit && type === tokTypes._in)) return left;
      const coalesces = type === tokTypes.coalesce;
      const logical = isAndOr(type);
      this.next();
      const rightStart = this.start;
      const rightLowest = coalesces ? ((tokTypes.logicalAND as TokenType).binop as number) : precedence;
      this.descend(1);
      const operand = this.parseMaybeUnary(null, false, false, forInit);
      const right = this.ascend(1, this.parseExprOp(operand, rightStart, undefined, rightLowest, forInit));
      left = this.buildBinary(start, undefined, left, right, value, logical || coalesces);
      if (logical ? this.type === tokTypes.coalesce : coalesces && isAndOr(this.type)) {
        this.raise(this.start, "Cannot mix ?? with || or && without parentheses");
      }
    }
  }

  override buildBinary(
    start: number,
    _place: unknown,
    left: Node,
    right: Node,
    operator: unknown,
    logical: boolean,
  ): Node {
    if (right.type === "PrivateIdentifier") this.raise(right.start, "A private name can only stand before `in`");
    const type = logical ? "LogicalExpression" : "BinaryExpression";
    return node({ type, start, end: this.lastTokEnd, operator, left, right });
  }

  /** `errors` is given only for the first operand of an ambiguous expression. */
  override parseMaybeUnary(errors: unknown, sawUnary: boolean, incDec: boolean, forInit: unknown): Node {
    const { type, start } = this;
    if (errors || type.prefix || type === tokTypes.privateId || (type === tokTypes.name && !this.isPlainName)) {
      const cost = errors ? 1 : 2;
      this.descend(cost);
      return this.ascend(cost, super.parseMaybeUnary(errors, sawUnary, incDec, forInit));
    }
    this.descend(1);
    let operand = this.parseSubscripts(this.parseExprAtom(null, forInit), start, undefined, false, forInit);
    while (this.type === tokTypes.incDec && !this.canInsertSemicolon()) {
      const { end, value: operator } = this;
      this.checkLValSimple(operand);
      this.next();
      operand = node({ type: "UpdateExpression", start, end, operator, prefix: false, argument: operand });
    }
    if (this.type === tokTypes.starstar && !incDec) {
      if (sawUnary) this.unexpected();
      this.next();
      const exponent = this.parseMaybeUnary(null, false, false, forInit);
      operand = this.buildBinary(start, undefined, operand, exponent, "**", false);
    }
    return this.ascend(1, operand);
  }

  override parseSubscripts(first: Node, start: number, place: unknown, noCalls: boolean, forInit: unknown): Node {
    for (let base = first; ; ) {
      const { type } = this;
      if (type === tokTypes.dot || type === tokTypes.bracketL) base = this.parseMember(base, start);
      else if (type === tokTypes.parenL && !noCalls && !this.mayStartAsyncArrow(base as AnyNode)) {
        const args = this.parseArguments();
        base = node({
          type: "CallExpression",
          start,
          end: this.lastTokEnd,
          callee: base,
          arguments: args,
          optional: false,
        });
      } else if (type === tokTypes.parenL || type === tokTypes.questionDot || type === tokTypes.backQuote) {
        return super.parseSubscripts(base, start, place, noCalls, forInit);
      } else return base;
    }
  }

  private mayStartAsyncArrow(base: AnyNode): boolean {
    return base.start === this.potentialArrowAt && base.type === "Identifier" && base.name === "async";
  }

  private parseMember(object: Node, start: number): Node {
    const computed = this.type === tokTypes.bracketL;
    this.next();
    let property: Node;
    if (computed) {
      property = this.parseExpression();
      this.expect(tokTypes.bracketR);
    } else if (this.type === tokTypes.privateId && object.type !== "Super") property = this.parsePrivateIdent();
    else property = this.parseIdent(true);
    return node({ type: "MemberExpression", start, end: this.lastTokEnd, object, property, computed, optional: false });
  }

  private parseArguments(): Node[] {
    this.next();
    if (this.eat(tokTypes.parenR)) return [];
    // A list that grows has room for 16 more, so the usual lengths get literals.
    let args = [this.parseArgument()];
    while (this.eat(tokTypes.comma) && this.type !== tokTypes.parenR) {
      if (args.length === 1) args = [args[0], this.parseArgument()];
      else args.push(this.parseArgument());
    }
    this.expect(tokTypes.parenR);
    return args;
  }

  private parseArgument(): Node {
    return this.type === tokTypes.ellipsis ? this.parseSpread() : this.parseMaybeAssign();
  }

  override parseExprAtom(errors?: unknown, forInit?: unknown, forNew?: unknown): Node {
    const { type, start, end, value } = this;
    if (this.isPlainName) return this.parseIdent(true);
    if (type === tokTypes._this) {
      this.next();
      return node({ type: "ThisExpression", start, end, reference: undefined });
    }
    if (type === tokTypes.string || type === tokTypes.num) {
      this.next();
      return node({ type: "Literal", start, end, value, raw: this.input.slice(start, end) });
    }
    if (type === SLASH || type === SLASH_ASSIGN) this.readRegexp();
    const cost = type === tokTypes._new || type === tokTypes._class ? 3 : 1;
    this.descend(cost);
    const isGroup = type === tokTypes.parenL && !errors;
    return this.ascend(cost, isGroup ? this.parseParenExpression() : super.parseExprAtom(errors, forInit, forNew));
  }

  override parseIdent(liberal: boolean): Node {
    if (!this.isPlainName) return super.parseIdent(liberal);
    const { start, end, value } = this;
    this.next();
    return node({ type: "Identifier", start, end, name: value, reference: undefined });
  }

  override parseTemplate(options?: { isTagged: boolean }): Node {
    const { start } = this;
    const expressions: Node[] = [];
    const quasis = [this.parseTemplateText(options?.isTagged === true)];
    while (!quasis[quasis.length - 1].tail) {
      expressions.push(this.parseExpression());
      if (this.type !== tokTypes.braceR) this.unexpected();
      quasis.push(this.parseTemplateText(options?.isTagged === true));
    }
    return node({ type: "TemplateLiteral", start, end: this.lastTokEnd, expressions, quasis });
  }

  /** Reads from behind the current token, which is a backquote or closing brace, up to the next backquote or `${`. */
  private parseTemplateText(isTagged: boolean): TemplateElement {
    const start = this.pos;
    this.start = start;
    this.tryReadTemplateToken();
    const isValid = this.type === tokTypes.template;
    if (!isValid && !isTagged) this.raise(start, "Bad escape sequence in untagged template literal");
    const { end } = this;
    const raw = this.input.slice(start, end).replace(/\r\n?/g, "\n");
    const value = { raw, cooked: isValid ? (this.value as string) : null };
    const tail = this.input[end] === "`";
    this.start = end;
    this.pos = end + (tail ? 1 : 2);
    this.finishToken(tail ? tokTypes.backQuote : tokTypes.dollarBraceL);
    this.next();
    return { type: "TemplateElement", start, end, value, tail };
  }
}
