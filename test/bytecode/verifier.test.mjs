import { expect, test } from "vitest";
import { Op } from "../../src/bytecode/opcodes.ts";
import { FormatError } from "../../src/bytecode/stored/format-error.ts";
import { verify } from "../../src/bytecode/verifier.ts";
import { offsetOf, sampleCode } from "./sample-code.mjs";

const setWord = (op, index, word) => (code) => {
  code.instructions[offsetOf(code, op) + index] = typeof word === "function" ? word(code) : word;
};
const setFields = (fields) => (code) => Object.assign(code, fields);
const setHandlerTarget = (op) => (code) => code.handlers.splice(2, 1, offsetOf(code, op));

test("what the builder makes passes", () => {
  expect(() => verify(sampleCode())).not.toThrow();
});

test.each([
  ["no instructions", setFields({ instructions: new Int32Array(0) }), "not Enter"],
  ["an unknown opcode", setWord(Op.Return, 0, 250), 'no opcode "250"'],
  ["a free entry", setWord(Op.Enter, 1, 0), "charge is out of range"],
  ["a loop that refunds steps", setWord(Op.Loop, 1, -5), "charge is out of range"],
  ["a jump to itself", setWord(Op.JumpIfTrue, 2, (code) => offsetOf(code, Op.JumpIfTrue)), "passes no safepoint"],
  ["a jump into an instruction", setWord(Op.JumpIfTrue, 2, 3), "leads to no instruction"],
  ["a handler that leads back", setHandlerTarget(Op.GetNamed), "passes no safepoint"],
  ["an open end", setWord(Op.Rethrow, 0, Op.GetFrame), "past the last instruction"],
  ["a negative list size", setWord(Op.NewArray, 2, -3), "cut short"],
  ["a write to a constant", setWord(Op.GetNamed, 1, -1), "register is out of range"],
  ["a read past the registers", setWord(Op.Return, 1, 99), "operand is out of range"],
  ["a name that is an index", (code) => code.constants.splice(code.constants.indexOf("next"), 1, "7"), "not a name"],
  ["a missing function", setWord(Op.Closure, 3, 1), "nested function is missing"],
  ["a shared cache", setWord(Op.NewObject, 2, 0), "inline cache is wrong"],
  ["a giant environment", setWord(Op.NewEnvironment, 3, 2 ** 30), "size is out of range"],
  ["a repeated key", setWord(Op.NewObject, 6, (code) => ~code.constants.indexOf("a")), "not distinct"],
  ["a frame outside a coroutine", setWord(Op.Return, 0, Op.GetFrame), "not a coroutine"],
  ["too few registers", setFields({ registerCount: 4 }), "number of registers"],
  ["a giant number of caches", setFields({ siteCount: 2 ** 31 }), "too many inline caches"],
])("%s is refused", (_, spoil, message) => {
  const code = sampleCode();
  spoil(code);
  expect(() => verify(code)).toThrow(FormatError);
  expect(() => verify(code)).toThrow(message);
});
