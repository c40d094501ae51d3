/** Writes a callee's code in place of its call. An exit from there makes a frame for each function that it is in. */

import { type Code, isCoroutine, Register } from "../../bytecode/code.ts";
import { hasRegister, livenessOf } from "../../bytecode/liveness.ts";
import { Op, sizeAt } from "../../bytecode/opcodes.ts";
import { readPrototype } from "../../machine/caches/access.ts";
import { Found } from "../../machine/caches/cache.ts";
import { lookUpRead } from "../../machine/caches/lookup.ts";
import { makesReceiver } from "../../machine/calls.ts";
import type { FunctionFeedback } from "../../machine/feedback.ts";
import type { Executable } from "../../objects/js/kinds/executable.ts";
import { JsObject, OBJECT_BYTES } from "../../objects/js/model/object.ts";
import type { Shape } from "../../objects/js/model/shape.ts";
import { Body, type Operand, type Setting } from "../body.ts";
import { ANYTHING, either, type Fact, type Facts, NULLISH } from "../facts.ts";
import { Speculation, type Writer } from "../writer.ts";
import { arrayBytes, newArray, newObject, withShape } from "./allocation.ts";
import { environmentOf } from "./constants.ts";
import { slotOf } from "./properties.ts";
import { field, hasShape } from "./tests.ts";

/** In words of bytecode. A built-in may be larger, as its call of a callback gains most from knowing the caller. */
const LARGEST_CALLEE = 160;
const LARGEST_BUILTIN = 240;
/** So small that it is inlined wherever it is called. */
const TINY = 40;
/** What a unit may inline, and what tiny functions may add to that. */
const BUDGET = 400;
const TINY_BUDGET = 200;
const DEEPEST = 5;

export function isInlinable(body: Body, executable: Executable, isConstruct: boolean): boolean {
  const { writer, setting, feedback } = body;
  const target = executable.feedback as FunctionFeedback | undefined;
  if (target === undefined || writer.policy.speculation === Speculation.Never || setting.parents.length >= DEEPEST)
    return false;
  const { form, instructions, source } = target.code;
  if (isCoroutine(form) || (target.isClass && !isConstruct) || setting.parents.includes(target)) return false;
  if (instructions.length > (source.builtin ? LARGEST_BUILTIN : LARGEST_CALLEE)) return false;
  const isCall = body.op === Op.Call || body.op === Op.Construct || body.op === Op.TailCall;
  if (isCall && instructions.length > TINY && body.cache.slot < writer.policy.leastCalls) return false;
  if (target === feedback && callsItselfLast(target)) return false;
  const budget = BUDGET + (instructions.length <= TINY ? TINY_BUDGET : 0);
  return writer.inlinedWords + instructions.length <= budget;
}

/** Whether the function has been seen to call itself in tail position. */
export function callsItselfLast({ code, caches, executable }: FunctionFeedback): boolean {
  const words = code.instructions;
  for (let at = 0; at < words.length && code.restFrom < 0; at += sizeAt(words, at)) {
    if (words[at] === Op.TailCall && caches[words[at + 3]].target === executable) return true;
  }
  return false;
}

/** Translates a whole function whose first registers have been set. */
export function translateFunction(writer: Writer, feedback: FunctionFeedback, setting: Setting, facts: Facts): string {
  const { instructions } = feedback.code;
  if (writer.policy.speculation === Speculation.Never || !callsItselfLast(feedback)) {
    return new Body(writer, feedback, setting, facts).translate(0, instructions.length);
  }
  const label = writer.labelPrefix();
  facts.forgetShapes();
  facts.forgetFrom(setting.base);
  return `${label}:for(;;){${new Body(writer, feedback, { ...setting, restart: label }, facts).translate(0, instructions.length)}}`;
}

type Argument = Pick<Operand, "text" | "fact">;

const MISSING: Argument = { text: "void 0", fact: NULLISH };

/** What a call puts in the registers that the code may read first. */
function firstValues(code: Code, callee: Operand, self: Argument, newTarget: Argument, args: readonly Argument[]) {
  const environment = { text: field(callee, "s0"), fact: environmentOf(callee) };
  const given = [callee, self, newTarget, environment, ...args.slice(0, code.parameterCount)];
  const live = livenessOf(code).before(0);
  const values = new Map<number, Argument>();
  for (let register = 0; register < code.registerCount; register++) {
    if (hasRegister(live, register)) values.set(register, given[register] ?? MISSING);
  }
  return values;
}

/** Turns a tail call of the function itself into a jump. */
export function restart(body: Body, callee: Operand, self: Operand, args: readonly Operand[]): boolean {
  const { setting, feedback } = body;
  if (body.op !== Op.TailCall || setting.restart === undefined || callee.fact.executable !== feedback.executable)
    return false;
  const values = [...firstValues(feedback.code, callee, self, MISSING, args)];
  body.emit(`{${values.map(([register, { text }]) => `let a${register}=${text};`).join("")}`);
  for (const [register] of values) body.emit(`${body.assign(setting.base + register, ANYTHING)}=a${register};`);
  body.emit(`continue ${setting.restart}}`);
  return true;
}

/** The shape that `new` gives, and the tests that it still does. */
export function speculateReceiver(
  body: Body,
  target: FunctionFeedback,
  newTarget: Operand,
): { shape: Shape; tests: string[] } | undefined {
  const known = newTarget.fact.object;
  const cache = known === undefined ? target.prototypeCache : lookUpRead(target.realm, known, known.shape, "prototype");
  if (cache === undefined || (cache.found !== Found.Slot && cache.found !== Found.Property)) return undefined;
  const prototype = known === undefined ? cache.after.prototype : readPrototype(cache, known);
  const shape = prototype instanceof JsObject ? prototype.shape.dictionary?.ordinaryHeir : undefined;
  if (shape === undefined) return undefined;
  const content = cache.slot < 0 ? `${body.constant(cache.property)}.value` : slotOf(newTarget, cache.slot);
  return { shape, tests: [hasShape(body, newTarget, cache.shape), `${body.constant(prototype)}===${content}`] };
}

function makeReceiver(body: Body, target: FunctionFeedback, newTarget: Operand): Argument | undefined {
  if (!makesReceiver(target)) return MISSING;
  const guess = body.maySpeculate() ? speculateReceiver(body, target, newTarget) : undefined;
  if (guess === undefined) return undefined;
  body.require(guess.tests);
  body.emit(`m.credit-=${OBJECT_BYTES};`);
  return { text: newObject(body, guess.shape), fact: withShape(guess.shape) };
}

/** False if the call stays a call. */
export function inline(
  body: Body,
  callee: Operand,
  self: Operand,
  args: readonly Operand[],
  isConstruct: boolean,
): boolean {
  const executable = callee.fact.executable as Executable;
  if (!isInlinable(body, executable, isConstruct)) return false;
  const target = executable.feedback as FunctionFeedback;
  const receiver = isConstruct ? makeReceiver(body, target, self) : self;
  if (receiver === undefined) return false;
  const { writer, setting, feedback } = body;
  const { code, realm } = target;
  const base = setting.base + feedback.code.registerCount;
  const values = firstValues(code, callee, receiver, isConstruct ? self : MISSING, args);
  const restRegister = Register.FirstParameter + code.parameterCount;
  if (code.restFrom >= 0 && values.has(restRegister)) {
    const rest = args.slice(code.restFrom).map(({ text }) => text);
    body.emit(`m.credit-=${arrayBytes(rest.length)};`);
    values.set(restRegister, {
      text: newArray(body, realm.arrayShape, `[${rest}]`),
      fact: { ...withShape(realm.arrayShape), length: rest.length },
    });
  }
  for (const [register, { text, fact }] of values) body.emit(`${body.assign(base + register, fact)}=${text};`);

  const parents = [...setting.parents, feedback];
  writer.constant(executable);
  writer.inlinedWords += code.instructions.length;
  writer.deepestInlining = Math.max(writer.deepestInlining, parents.length);
  const inner = { base, isConstruct, parents };
  if (body.op === Op.TailCall) {
    body.emit(
      translateFunction(writer, target, { ...inner, caller: setting.caller, finish: setting.finish }, body.facts),
    );
    return true;
  }

  const label = writer.labelPrefix();
  let after: Facts | undefined;
  let outcome: Fact | undefined;
  const finish = ({ text, fact }: Operand, facts: Facts): string => {
    outcome = outcome === undefined ? fact : either(outcome, fact);
    if (after === undefined) after = facts.copy();
    else after.join(facts);
    return `{t=${text};break ${label}}`;
  };
  body.emit(`${label}:{${translateFunction(writer, target, { ...inner, caller: body.place, finish }, body.facts)}}`);
  body.facts = after;
  if (after === undefined) return true;
  after.forgetFrom(base);
  body.set("t", outcome);
  return true;
}
