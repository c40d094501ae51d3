/**
 * Passes over TypeScript's types. They leave no nodes, and hold no expressions, so reading them changes nothing but the
 * position. Each function that is named for something optional does nothing where that is absent.
 */

import { SourceError, TOO_DEEP } from "../../../bytecode/source.ts";
import { startsExpression } from "./expressions.ts";
import { readTemplateElement } from "./literal-tokens.ts";
import { startsKey } from "./operands.ts";
import { MAX_NESTING, NOWHERE, type Parser } from "./parser.ts";
import { Char, isWord, Precedence, precedences, Token } from "./tokens.ts";

const TYPE_COST = 3;

/** `: Type` */
export function skipAnnotation(p: Parser): void {
  if (p.isTypeScript && p.eat(Token.Colon)) skipType(p);
}

export function skipReturnType(p: Parser): void {
  if (p.eat(Token.Colon)) skipTypeOrPredicate(p);
}

function skipTypeOrPredicate(p: Parser): void {
  if (p.token === Token.Name || p.token === Token.This) {
    const next = p.peekOnLine();
    const isFollowedByIs = next === Token.Name && p.nextValue === "is";
    if (!isFollowedByIs && p.isName("asserts") && (next === Token.Name || next === Token.This)) {
      p.next();
      p.next();
      if (!p.eatName("is")) return;
    } else if (isFollowedByIs) {
      p.next();
      p.next();
    }
  }
  skipType(p);
}

export function skipTypeList(p: Parser): void {
  do skipType(p);
  while (p.eat(Token.Comma));
}

/** Behind `extends`, a further `extends` belongs to an outer type, so the type there cannot be conditional. */
export function skipType(p: Parser, mayBeConditional = true): void {
  p.descend(TYPE_COST);
  for (;;) {
    const endsInConstraint = skipUnion(p);
    if (!mayBeConditional) break;
    if (!p.startsLine && p.eat(Token.Extends)) skipType(p, false);
    else if (!endsInConstraint || p.token !== Token.Question) break;
    p.expect(Token.Question);
    skipType(p);
    p.expect(Token.Colon);
  }
  p.nesting -= TYPE_COST;
}

/** True if it ends as `infer U extends V` does, which before a `?` is the start of a conditional type. */
function skipUnion(p: Parser): boolean {
  for (;;) {
    while (p.token === Token.BitOr || p.token === Token.BitAnd || isTypeOperator(p)) p.next();
    let endsInConstraint = false;
    if (startsFunctionType(p)) {
      p.eatName("abstract");
      p.eat(Token.New);
      skipSignature(p);
      p.expect(Token.Arrow);
      skipTypeOrPredicate(p);
    } else if (p.isName("infer") && p.peek() === Token.Name) {
      p.next();
      p.next();
      endsInConstraint = p.eat(Token.Extends);
      if (endsInConstraint) skipType(p, false);
    } else {
      skipOperand(p);
      while (!p.startsLine && p.eat(Token.LeftBracket)) {
        if (!p.is(Token.RightBracket)) skipType(p);
        p.expect(Token.RightBracket);
      }
    }
    if (!p.is(Token.BitOr) && !p.is(Token.BitAnd)) return endsInConstraint;
  }
}

function isTypeOperator(p: Parser): boolean {
  if (!p.isName("keyof") && !p.isName("readonly") && !p.isName("unique")) return false;
  const next = p.peek();
  return startsKey(next) || next === Token.LeftParen || next === Token.LeftBrace || next === Token.Backquote;
}

function startsFunctionType(p: Parser): boolean {
  if (p.token === Token.Less || p.token === Token.New) return true;
  if (p.token !== Token.LeftParen) return p.isName("abstract") && p.peek() === Token.New;
  let found = false;
  p.attempt(() => {
    found = startsTypeOfParameters(p);
    return false;
  });
  return found;
}

function startsTypeOfParameters(p: Parser): boolean {
  p.next();
  if (p.token === Token.RightParen || p.token === Token.Ellipsis) return true;
  if (!isWord(p.token) && p.token !== Token.LeftBracket && p.token !== Token.LeftBrace) return false;
  skipBinding(p);
  if (p.is(Token.Colon) || p.is(Token.Comma) || p.is(Token.Question)) return true;
  return p.eat(Token.RightParen) && p.is(Token.Arrow);
}

function skipOperand(p: Parser): void {
  switch (p.token) {
    case Token.Typeof:
      p.next();
      if (p.is(Token.Import)) skipOperand(p);
      else skipReference(p);
      return;
    case Token.Name:
      skipReference(p);
      return;
    case Token.Import:
      p.next();
      p.expect(Token.LeftParen);
      do skipType(p);
      while (p.hasItem(Token.RightParen, false));
      if (p.eat(Token.Dot)) skipReference(p);
      else if (!p.startsLine) skipTypeArguments(p);
      return;
    case Token.Minus:
      p.next();
      p.expect(Token.Number);
      return;
    case Token.String:
    case Token.Number:
    case Token.True:
    case Token.False:
    case Token.Null:
    case Token.Void:
    case Token.This:
    // As in `as const`.
    case Token.Const:
      p.next();
      return;
    case Token.LeftParen:
      p.next();
      skipType(p);
      p.expect(Token.RightParen);
      return;
    case Token.LeftBracket:
      skipTuple(p);
      return;
    case Token.LeftBrace:
      skipObjectType(p);
      return;
    case Token.Backquote:
      while (!readTemplateElement(p, true).tail) {
        skipType(p);
        if (!p.is(Token.RightBrace)) p.unexpected();
      }
      return;
    default:
      p.unexpected();
  }
}

function skipReference(p: Parser): void {
  do if (!p.eat(Token.PrivateName)) p.word();
  while (p.eat(Token.Dot));
  if (!p.startsLine) skipTypeArguments(p);
}

function skipTuple(p: Parser): void {
  p.next();
  for (let isFirst = true; p.hasItem(Token.RightBracket, isFirst); isFirst = false) {
    p.eat(Token.Ellipsis);
    // A label looks like a type until its colon.
    if (p.token > Token.Name && (p.peek() === Token.Colon || p.peek() === Token.Question)) p.next();
    else skipType(p);
    p.eat(Token.Question);
    if (!p.eat(Token.Colon)) continue;
    p.eat(Token.Ellipsis);
    skipType(p);
    p.eat(Token.Question);
  }
}

/** Also a mapped type, and the body of an interface. */
export function skipObjectType(p: Parser): void {
  p.expect(Token.LeftBrace);
  while (!p.eat(Token.RightBrace)) {
    skipSign(p);
    while ((p.isName("readonly") || p.isName("get") || p.isName("set")) && startsKey(p.peek())) p.next();
    if (p.eat(Token.LeftBracket)) skipKeyInBrackets(p);
    else if (startsKey(p.token)) p.next();
    else if (p.token !== Token.LeftParen && p.token !== Token.Less) p.unexpected();
    skipSign(p);
    p.eat(Token.Question);
    if (p.token === Token.LeftParen || p.token === Token.Less) skipSignature(p);
    skipReturnType(p);
    if (!p.eat(Token.Comma)) p.endStatement();
  }
}

const skipSign = (p: Parser): boolean => p.eat(Token.Plus) || p.eat(Token.Minus);

/** `key: Type]`, `Key in Type as Type]`, or a computed key, which in a type can only be what also reads as one. */
function skipKeyInBrackets(p: Parser): void {
  skipType(p);
  if (p.eat(Token.Colon) || p.eat(Token.In)) skipType(p);
  if (p.eatName("as")) skipType(p);
  p.eat(Token.Comma);
  p.expect(Token.RightBracket);
}

/** In a class. */
export function skipIndexSignature(p: Parser): boolean {
  if (p.token !== Token.LeftBracket || p.peek() !== Token.Name) return false;
  const { lastEnd } = p;
  p.next();
  if (p.peek() !== Token.Colon) {
    p.resumeAt(lastEnd);
    return false;
  }
  skipKeyInBrackets(p);
  skipAnnotation(p);
  if (!p.eat(Token.Comma)) p.endStatement();
  return true;
}

/** Type parameters and parameters. */
function skipSignature(p: Parser): void {
  skipTypeParameters(p);
  p.expect(Token.LeftParen);
  for (let isFirst = true; p.hasItem(Token.RightParen, isFirst); isFirst = false) {
    p.eat(Token.Ellipsis);
    skipBinding(p);
    p.eat(Token.Question);
    skipAnnotation(p);
  }
}

function skipBinding(p: Parser): void {
  const close =
    p.token === Token.LeftBracket ? Token.RightBracket : p.token === Token.LeftBrace ? Token.RightBrace : undefined;
  if (close === undefined) {
    p.word();
    return;
  }
  p.descend(TYPE_COST);
  p.next();
  for (let isFirst = true; p.hasItem(close, isFirst); isFirst = false) {
    if (p.token === Token.Comma) continue;
    p.eat(Token.Ellipsis);
    if (close === Token.RightBrace) {
      if (p.eat(Token.LeftBracket)) skipKeyInBrackets(p);
      else if (!p.eat(Token.String) && !p.eat(Token.Number)) p.word();
    }
    if (close === Token.RightBracket || p.eat(Token.Colon)) skipBinding(p);
  }
  p.nesting -= TYPE_COST;
}

/** True if there were any. */
export function skipTypeParameters(p: Parser): boolean {
  if (!p.eat(Token.Less)) return false;
  do {
    while (p.token === Token.Const || p.token === Token.In || (p.isName("out") && p.peek() === Token.Name)) p.next();
    p.expect(Token.Name);
    if (p.eat(Token.Extends)) skipType(p);
    if (p.eat(Token.Assign)) skipType(p);
  } while (p.eat(Token.Comma) && p.token !== Token.Greater);
  closeAngle(p);
  return true;
}

/** The first character of `>>` or `>=` can also close. */
function closeAngle(p: Parser): void {
  if (p.units[p.start] !== Char.Greater) p.unexpected();
  p.resumeAt(p.start + 1);
}

const opensAngle = (p: Parser): boolean => p.token === Token.Less || (p.token === Token.Shift && p.value === "<<");

/** `<Type>` before an operand. */
export function skipAssertedType(p: Parser): void {
  p.next();
  skipType(p);
  closeAngle(p);
}

export function skipTypeArguments(p: Parser): void {
  if (!opensAngle(p)) return;
  const { start, nesting } = p;
  p.typeArgumentEnds ??= new Map();
  const ends = p.typeArgumentEnds;
  try {
    p.resumeAt(start + 1);
    skipTypeList(p);
    closeAngle(p);
    ends.set(start, p.lastEnd);
  } catch (error) {
    // A long list such as `a < b, c < d, …` looks like deep nesting. Its later part may be fine when read by itself.
    const isTooDeep = error instanceof SourceError && error.message === TOO_DEEP;
    if (!isTooDeep || nesting < MAX_NESTING * 0.9) ends.set(start, NOWHERE);
    throw error;
  }
}

/** Behind an operand, `<` starts type arguments only if they are complete and nothing that follows suits `>` better. */
export function skipTypeArgumentsOfExpression(p: Parser): boolean {
  if (!opensAngle(p)) return false;
  const known = p.typeArgumentEnds?.get(p.start);
  if (known === NOWHERE) return false;
  return p.attempt(() => {
    if (known === undefined) skipTypeArguments(p);
    else p.resumeAt(known);
    return mayFollowTypeArguments(p);
  });
}

function mayFollowTypeArguments(p: Parser): boolean {
  const { token } = p;
  const adjacent = p.units[p.lastEnd];
  if (token === Token.LeftParen || token === Token.Backquote) return true;
  if (adjacent === Char.Greater || adjacent === Char.Equals) return false;
  if (token === Token.Plus || token === Token.Minus || token === Token.Less || token === Token.Greater) return false;
  const isOperator = precedences[token] !== Precedence.None || p.isName("as") || p.isName("satisfies");
  return p.startsLine || isOperator || !startsExpression(p);
}
