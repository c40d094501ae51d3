import { TypeTest } from "../../bytecode/opcodes.ts";
import { TypeFeedback } from "../../machine/feedback.ts";
import { joinStrings, perform, performOperator } from "../../machine/semantics/general.ts";
import { passesTypeTest } from "../../machine/semantics/operators.ts";
import { typeOf } from "../../objects/js/operations/conversions.ts";
import { type Body, type Case, defineTemplates, type Operand, type Template } from "../body.ts";
import { ANYTHING, BOOLEAN, type Fact, isOnly, NUMBER, SHORT_STRING, Type } from "../facts.ts";
import { field, isNumber, isObject, isShortString, isString, mayBe } from "./tests.ts";

const STRING: Fact = { type: Type.String };
const ZERO: Operand = { text: "0", fact: NUMBER, variable: -1 };

/** `others` are cases for operands that are not numbers. */
function onNumbers(body: Body, left: Operand, right: Operand, value: string, result: Fact, others: Case[] = []): void {
  const areNumbers = [isNumber(left), isNumber(right)];
  const mayBeNumbers = mayBe(left, Type.Number) && mayBe(right, Type.Number);
  const isCertain = areNumbers.every((test) => test === "");
  const cases = mayBeNumbers ? [{ tests: areNumbers, value }, ...(isCertain ? [] : others)] : others;
  const isPlain = isCertain || others.length === 0;
  body.choose({
    cases,
    general: body.slow(performOperator, left, right),
    result: isPlain || result === BOOLEAN ? result : ANYTHING,
    anyResult: result === BOOLEAN ? result : ANYTHING,
    learn() {
      if (!isPlain) return;
      body.learn(left, NUMBER);
      body.learn(right, NUMBER);
    },
  });
}

const binary =
  (sign: string): Template =>
  (body) => {
    const [left, right] = [body.read(2), body.read(3)];
    onNumbers(body, left, right, `(${left.text})${sign}(${right.text})`, NUMBER);
  };

const unary =
  (write: (text: string) => string): Template =>
  (body) => {
    const operand = body.read(2);
    onNumbers(body, operand, ZERO, write(operand.text), NUMBER);
  };

const seesTexts = (body: Body): boolean => (body.notes & TypeFeedback.Text) !== 0;
const isApfl = (body: Body): boolean => body.feedback.code.source.language === "apfl";

const comparison =
  (sign: string): Template =>
  (body) => {
    const [left, right] = [body.read(2), body.read(3)];
    const value = `${left.text}${sign}${right.text}`;
    const tests = [isShortString(left), isShortString(right)];
    // apfl orders by code point, which is the host's order for single units.
    if (isApfl(body)) tests.push(...[left, right].map(({ text }) => `(${text}+"").length===1`));
    onNumbers(body, left, right, value, BOOLEAN, seesTexts(body) ? [{ tests, value }] : []);
  };

function isReference(operand: Operand): string {
  return isOnly(operand.fact, Type.Object | Type.Nullish) ? "" : `(${operand.text}==null||${isObject(operand)})`;
}

function typeTest(body: Body, value: Operand, test: TypeTest): string {
  const { text } = value;
  if (test === TypeTest.Undefined) return `${text}===void 0`;
  if (test === TypeTest.Boolean) return `typeof ${text}==="boolean"`;
  if (test === TypeTest.Number) return isNumber(value);
  if (test === TypeTest.String) return isString(body, value);
  if (test === TypeTest.AnyObject) return isObject(value);
  if (test === TypeTest.Object)
    return `(${text}===null||${isObject(value) || "true"}&&!${field(value, "shape")}.behaviour.callable)`;
  if (test !== TypeTest.Function) return `${body.constant(passesTypeTest)}(${text},${test})`;
  return value.fact.executable === undefined
    ? `${isObject(value) || "true"}&&${field(value, "shape")}.behaviour.callable`
    : "";
}

defineTemplates({
  Add(body) {
    const [left, right] = [body.read(2), body.read(3)];
    const value = `${left.text}+${right.text}`;
    if (!seesTexts(body) || isApfl(body)) {
      onNumbers(body, left, right, value, NUMBER);
      return;
    }
    const isText = isOnly(left.fact, Type.String) || isOnly(right.fact, Type.String);
    const joined = { tests: [`(t=${body.constant(joinStrings)}(m,${left.text},${right.text}))!==void 0`], value: "t" };
    const cases = isText ? [joined] : [{ tests: [isNumber(left), isNumber(right)], value }, joined];
    const result = isText ? STRING : { type: Type.String | Type.Number };
    body.choose({ cases, general: body.slow(performOperator, left, right), result, covers: TypeFeedback.Text });
  },
  Subtract: binary("-"),
  Multiply: binary("*"),
  Divide: binary("/"),
  Power: binary("**"),
  Remainder: binary("%"),
  BitAnd: binary("&"),
  BitOr: binary("|"),
  BitXor: binary("^"),
  ShiftLeft: binary("<<"),
  ShiftRight: binary(">>"),
  ShiftRightUnsigned: binary(">>>"),
  Negate: unary((text) => `-${text}`),
  Increment: unary((text) => `${text}+1`),
  Decrement: unary((text) => `${text}-1`),
  BitNot: unary((text) => `~${text}`),
  ToNumber: unary((text) => text),
  ToNumeric: unary((text) => text),
  Less: comparison("<"),
  LessOrEqual: comparison("<="),
  Greater: comparison(">"),
  GreaterOrEqual: comparison(">="),
  LooseEqual(body) {
    const [left, right] = [body.read(2), body.read(3)];
    const value = `${left.text}==${right.text}`;
    // The interpreter leaves no note of `x == null`.
    if (isOnly(left.fact, Type.Nullish) || isOnly(right.fact, Type.Nullish)) {
      body.setTest(value);
      return;
    }
    const cases: Case[] = [];
    if (body.notes & TypeFeedback.Reference) cases.push({ tests: [isReference(left), isReference(right)], value });
    if (body.notes & TypeFeedback.Text) cases.push({ tests: [isShortString(left), isShortString(right)], value });
    if (cases.length === 0) onNumbers(body, left, right, value, BOOLEAN);
    else {
      // Numbers leave no note, so they are only allowed for once a guess has failed.
      if (!body.maySpeculate(TypeFeedback.Reference | TypeFeedback.Text))
        cases.push({ tests: [isNumber(left), isNumber(right)], value });
      const general = body.slow(performOperator, left, right);
      body.choose({
        cases,
        general,
        result: BOOLEAN,
        anyResult: BOOLEAN,
        covers: TypeFeedback.Reference | TypeFeedback.Text,
      });
    }
  },
  StrictEqual(body) {
    const [left, right] = [body.read(2), body.read(3)];
    const byContent = Type.LongString | Type.Other;
    const test =
      mayBe(left, byContent) && mayBe(right, byContent)
        ? `!(typeof ${left.text}==="object"&&${left.text}!==null&&${field(left, "equalsByContent")})`
        : "";
    const cases = [{ tests: [test], value: `${left.text}===${right.text}` }];
    body.choose({ cases, general: body.slow(perform, left, right), result: BOOLEAN, anyResult: BOOLEAN });
  },
  Not: (body) => body.setTest(`!${body.read(2).text}`),
  TypeOf: (body) => body.set(`${body.constant(typeOf)}(${body.read(2).text})`, SHORT_STRING),
  IsType: (body) => body.setTest(typeTest(body, body.read(2), body.word(3)) || "true"),
  ToText(body) {
    const value = body.read(2);
    const cases = [{ tests: [isShortString(value)], value: value.text }];
    const general = body.slow(performOperator, value, ZERO);
    body.choose({ cases, general, result: SHORT_STRING, anyResult: STRING });
  },
  ToKey(body) {
    const value = body.read(2);
    const cases = [{ tests: [mayBe(value, Type.Object) ? `typeof ${value.text}!=="object"` : ""], value: value.text }];
    const result = mayBe(value, Type.Object) ? ANYTHING : value.fact;
    body.choose({ cases, general: body.slow(performOperator, value, ZERO), result });
  },
});
