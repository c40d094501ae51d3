/** Jumps, safepoints and the ends of a call. */

import { Register } from "../../bytecode/code.ts";
import type { Value } from "../../heap/cell.ts";
import { FrameState } from "../../machine/frame.ts";
import type { Machine } from "../../machine/machine.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import { type Body, defineTemplates, type Operand, type Template } from "../body.ts";
import { ANYTHING, CELL, isOnly, OBJECT, Type } from "../facts.ts";
import { isNumber, isObject, mayBe } from "./tests.ts";

const raise = (machine: Machine, value: Value): Value => machine.fail(new Thrown(value));

/** `excluded` are the types that the test rules out when it fails. */
const branch =
  (jumpsIf: boolean, test: (text: string, body: Body) => string, possible = Type.Any, excluded = 0 as Type): Template =>
  (body) => {
    const value = body.read(1);
    if (!mayBe(value, possible)) {
      if (jumpsIf) return;
      body.emit(body.jumpTo(body.word(2)));
      body.facts = undefined;
      return;
    }
    const narrowed = { type: value.fact.type & ~excluded };
    if (!jumpsIf) body.learn(value, narrowed);
    const holds = test(value.text, body);
    body.emit(`if(${jumpsIf ? holds : `!(${holds})`})${body.jumpTo(body.word(2))}`);
    body.learn(value, jumpsIf ? narrowed : value.fact);
  };

const isTrue = (text: string): string => text;
const isNullish = (text: string): string => `${text}==null`;
const isUndefined = (text: string): string => `${text}===void 0`;
const isUnset = (text: string): string => `typeof ${text}==="symbol"`;
const isNilOrFalse = (text: string): string => `${text}===null||${text}===false`;

/** `CompiledUnit.toString` polls. */
function safepoint(body: Body): void {
  body.emit(`if((m.fuel-=${body.word(1)})<0&&\`\${X}\`)${body.writer.unwind(body.place, "0")}`);
}

export function finish(body: Body, result: Operand): void {
  body.emit(body.setting.finish?.(result, body.facts) ?? "");
  body.facts = undefined;
}

function constructed(body: Body, result: Operand): Operand {
  if (isOnly(result.fact, Type.Object)) return result;
  const receiver = body.register(Register.Receiver);
  if (!mayBe(result, Type.Object)) return receiver;
  const fact = isOnly(receiver.fact, Type.Object) ? OBJECT : ANYTHING;
  return { text: `${isObject(result)}?${result.text}:${receiver.text}`, fact, variable: -1 };
}

defineTemplates({
  Enter: safepoint,
  Loop: safepoint,
  Jump: (body) => body.emit(body.jumpTo(body.word(1))),
  JumpIfTrue: branch(true, isTrue),
  JumpIfFalse: branch(false, isTrue),
  JumpIfNullish: branch(true, isNullish, Type.Nullish, Type.Nullish),
  JumpIfNotNullish: branch(false, isNullish, Type.Nullish, Type.Nullish),
  JumpIfUndefined: branch(true, isUndefined, Type.Nullish),
  JumpIfNotUndefined: branch(false, isUndefined, Type.Nullish),
  JumpIfUnset: branch(true, isUnset, Type.Unset, Type.Unset),
  JumpIfSet: branch(false, isUnset, Type.Unset, Type.Unset),
  JumpIfNilOrFalse: branch(true, isNilOrFalse, Type.Nullish | Type.Boolean),
  JumpUnlessNilOrFalse: branch(false, isNilOrFalse, Type.Nullish | Type.Boolean),
  Switch(body) {
    const value = body.read(1);
    const cases = Array.from(
      { length: body.word(3) },
      (_, i) => `case ${body.word(2) + i}:${body.jumpTo(body.word(4 + i))}`,
    );
    body.emit(`if(${isNumber(value) || "true"})switch(${value.text}){${cases.join("")}}`);
  },
  Return(body) {
    if (body.setting.finish === undefined) body.handOver();
    else finish(body, body.setting.isConstruct ? constructed(body, body.read(1)) : body.read(1));
  },
  Throw(body) {
    body.emit(`t=${body.constant(raise)}(M,${body.read(1).text});${body.writer.unwind(body.place)}`);
  },
  // Only the frame knows where the exception came from.
  Rethrow: (body) => body.handOver(),
  Suspend(body) {
    const leave = body.yieldFrame(body.offset, body.liveness.during(body.offset), body.read(3).text);
    body.emit(`f.state=${FrameState.Suspended};${leave}`);
    body.facts = undefined;
  },
  GetFrame: (body) => body.set("f", CELL),
});
