/** Writes the host function for a call, a construction, a coroutine or a loop. */

import { Register } from "../bytecode/code.ts";
import { addAll, hasRegister, livenessOf } from "../bytecode/liveness.ts";
import { Op, sizeAt } from "../bytecode/opcodes.ts";
import type { Slot } from "../heap/cell.ts";
import { Environment } from "../heap/environment.ts";
import { makesReceiver, receiverFor } from "../machine/calls.ts";
import type { FunctionFeedback } from "../machine/feedback.ts";
import { type Frame, FrameState } from "../machine/frame.ts";
import { INTERPRET } from "../machine/signals.ts";
import { MIN_FRAME } from "../machine/stack-budget.ts";
import { ARRAY_BYTES } from "../objects/js/kinds/array.ts";
import { ELEMENT_BYTES, type JsObject, OBJECT_BYTES } from "../objects/js/model/object.ts";
import { Body, conjunction, type Operand, type Setting, writtenIn } from "./body.ts";
import { ANYTHING, Facts, OBJECT, Type } from "./facts.ts";
import { Unsuitable } from "./structure.ts";
import { newArray, newObject, withShape } from "./templates/allocation.ts";
import "./templates/calls.ts";
import { guardEnvironment } from "./templates/constants.ts";
import "./templates/control.ts";
import "./templates/elements.ts";
import { callsItselfLast, speculateReceiver, translateFunction } from "./templates/inlining.ts";
import "./templates/operators.ts";
import "./templates/properties.ts";
import "./templates/variables.ts";
import { nameOf, type Writer } from "./writer.ts";

const MAX_VARIABLES = 1000;
const MAX_ARGUMENTS = 256;
/** The host's own part of a frame, and its temporaries. */
const FRAME_OVERHEAD = 16;

const rootSetting = (isConstruct: boolean, finish: Setting["finish"]): Setting => ({
  base: 0,
  isConstruct,
  caller: undefined,
  parents: [],
  finish,
});

/** Sets the unit's stack cost, and gives the start of its function up to the test that there is so much. */
function heading(writer: Writer, parameters: string[], prologue: string): string {
  const { unit, used, mostArguments, mostPassed, deepestInlining } = writer;
  if (used.size > MAX_VARIABLES || mostArguments > MAX_ARGUMENTS) throw new Unsuitable();
  unit.stackBudget = Math.max(
    MIN_FRAME * (1 + deepestInlining),
    FRAME_OVERHEAD + used.size + mostPassed + mostArguments,
  );
  const locals = [...used].map(nameOf).filter((name) => !parameters.includes(name));
  return `function(${parameters}){var ${["g=0,t,x", ...locals]};${prologue}if((d-=${unit.stackBudget})<0)`;
}

function makeReceiver(body: Body): string {
  const { feedback, writer } = body;
  const receiver = body.assign(Register.Receiver, OBJECT);
  const newTarget = body.register(Register.NewTarget);
  const general = `if(typeof(${receiver}=${body.constant(receiverFor)}(${writer.fixture(feedback)},d,${newTarget.text}))==="symbol")return ${receiver};`;
  const guess = speculateReceiver(body, feedback, newTarget);
  if (guess === undefined) return general;
  return `if(${conjunction(guess.tests)}){m.credit-=${OBJECT_BYTES};${receiver}=${newObject(body, guess.shape)}}else ${general}`;
}

/** An Entry. */
export function translateCall(
  writer: Writer,
  feedback: FunctionFeedback,
  isConstruct: boolean,
  sample: JsObject | undefined,
): string {
  const { instructions, parameterCount, restFrom } = feedback.code;
  const facts = new Facts();
  const setting = rootSetting(isConstruct, ({ text }: Operand) => `return ${text};`);
  const body = new Body(writer, feedback, setting, facts);
  const refusal = writer.deoptimize(body.place, undefined);
  const callee = body.assign(Register.Callee, { type: Type.Object, executable: feedback.executable });
  const parameters = [
    "d",
    callee,
    isConstruct ? body.assign(Register.NewTarget, OBJECT) : body.assign(Register.Receiver, ANYTHING),
  ];
  const names = Array.from({ length: parameterCount }, (_, i) => body.assign(Register.FirstParameter + i, ANYTHING));
  writer.mostArguments = parameterCount;
  let prologue = isConstruct && makesReceiver(feedback) ? makeReceiver(body) : "";
  if (hasRegister(body.liveness.before(0), Register.Environment))
    prologue += `${body.assign(Register.Environment, ANYTHING)}=${callee}.s0;`;
  if (restFrom < 0) parameters.push(...names);
  else {
    const { arrayShape } = feedback.realm;
    const named = restFrom === parameterCount ? parameterCount : 0;
    parameters.push(...names.slice(0, named), "...z");
    if (named === 0) prologue += names.map((name, i) => `${name}=z[${i}];`).join("");
    if (restFrom > named) prologue += `z=z.slice(${restFrom});`;
    const list = body.assign(Register.FirstParameter + parameterCount, withShape(arrayShape));
    prologue += `m.credit-=${ARRAY_BYTES}+${ELEMENT_BYTES}*z.length;${list}=${newArray(body, arrayShape, "z")};`;
  }
  // A function that goes on as its own tail call may do so with another environment.
  const guard = callsItselfLast(feedback)
    ? ""
    : guardEnvironment(body, Register.Environment, sample?.s0, instructions.length);
  const code = guard + translateFunction(writer, feedback, setting, facts);
  return writer.factoryText(heading(writer, parameters, prologue) + refusal, code);
}

/** A FrameEntry for a range of the code. */
function translateRange(
  writer: Writer,
  feedback: FunctionFeedback,
  start: number,
  end: number,
  entries: number[],
  finish: Setting["finish"],
  samples: readonly Slot[] = [],
): string {
  const liveness = livenessOf(feedback.code);
  const live = liveness.before(start);
  for (const entry of entries) addAll(live, liveness.before(entry));
  const body = new Body(writer, feedback, rootSetting(false, finish), new Facts());
  const changed = writtenIn(feedback.words, start, end);
  writer.changed = changed;
  writer.unit.takesFrame = true;
  body.offset = start;
  const guards = samples.map((sample, register) =>
    sample instanceof Environment && !changed.has(register) ? guardEnvironment(body, register, sample, end) : "",
  );
  const code = guards.join("") + body.translate(start, end, entries);
  const yielded = [...writer.yielded].filter((register) => changed.has(register));
  for (const register of yielded) writer.used.add(register);
  const loaded = [...writer.used].filter(
    (variable) => variable < feedback.code.registerCount && hasRegister(live, variable),
  );
  const loads = loaded.map((register) => `${nameOf(register)}=r[${register}];`).join("");
  const stores = yielded.map((register) => `r[${register}]=${nameOf(register)};`).join("");
  const refusal = `return ${writer.constant(INTERPRET)};`;
  return writer.factoryText(
    heading(writer, ["d", "f"], "") + refusal,
    `var r=f.registers;${loads}y:{${code}}${stores}return t`,
  );
}

export const translateLoop = (
  writer: Writer,
  feedback: FunctionFeedback,
  head: number,
  end: number,
  { registers }: Frame,
): string => translateRange(writer, feedback, head, end, [], undefined, registers);

export function translateCoroutine(writer: Writer, feedback: FunctionFeedback): string {
  const words = feedback.code.instructions;
  const entries: number[] = [];
  for (let at = 0; at < words.length; at += sizeAt(words, at))
    if (words[at] === Op.Suspend) entries.push(at + sizeAt(words, at));
  const finish = ({ text }: Operand): string => `{f.state=${FrameState.Done};return ${text}}`;
  return translateRange(writer, feedback, 0, words.length, entries, finish);
}
