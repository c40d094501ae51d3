/** For each opcode, what the interpreter calls when no fast path applies. The result may be UNWIND. */

import { Op, type OpName, opcodeOf, opNames } from "../../bytecode/opcodes.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { copyEnvironment, type Environment, makeEnvironment } from "../../heap/environment.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import { makeClosure } from "../../objects/js/kinds/function.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { typeOf } from "../../objects/js/operations/conversions.ts";
import {
  defineKeyed,
  getKeyed,
  getNamed,
  getPrivate,
  getSuper,
  hasKeyed,
  instanceOf,
  setKeyed,
  setNamed,
  setPrivate,
} from "../caches/access.ts";
import { callList } from "../calls.ts";
import type { FunctionFeedback } from "../feedback.ts";
import type { Frame } from "../frame.ts";
import { perform, performOperator } from "../semantics/general.ts";
import { intrinsicAt, topVariable } from "../semantics/globals.ts";
import { passesTypeTest } from "../semantics/operators.ts";
import { UNWIND } from "../signals.ts";
import { callIntrinsic, newArray, newObject } from "./instructions.ts";

/** `a`, `b` and `c` are the values that the instruction reads. */
type SlowPath = (
  feedback: FunctionFeedback,
  offset: number,
  stackBudget: number,
  a: Value,
  b: Value,
  c: Value,
  frame: Frame,
) => Slot;

const safepoint: SlowPath = (feedback, offset) => {
  const { machine, words } = feedback;
  if (offset === 0) feedback.warmUp -= words[1];
  machine.meter.fuel -= words[offset + 1];
  return machine.meter.fuel < 0 && machine.poll() ? UNWIND : undefined;
};

const unary: SlowPath = (feedback, offset, stackBudget, a) => performOperator(feedback, offset, stackBudget, a, 0);

const paths: { [Name in keyof typeof Op]?: SlowPath } = {
  Enter: safepoint,
  Loop: safepoint,
  Throw: ({ machine }, _offset, _stackBudget, a) => machine.fail(new Thrown(a)),
  Rethrow(feedback, _offset, _stackBudget, a, _b, _c, { caught }) {
    return feedback.machine.fail(Object.assign(new Thrown(a), { trace: caught, isRethrown: caught !== undefined }));
  },
  GetFrame: (_feedback, _offset, _stackBudget, _a, _b, _c, frame) => frame,
  NewEnvironment: ({ realm, words }, offset, _stackBudget, a) =>
    makeEnvironment(realm.meter, a as Environment, words[offset + 3], words[offset + 4]),
  CopyEnvironment: ({ realm }, _offset, _stackBudget, a) => copyEnvironment(realm.meter, a as Environment),
  GetTop: (feedback, offset) => topVariable(feedback, offset, offset + 2).value,
  SetTop(feedback, offset, _stackBudget, a) {
    topVariable(feedback, offset, offset + 1).value = a;
    return undefined;
  },
  GetIntrinsic: intrinsicAt,
  Closure: (feedback, offset, _stackBudget, a) =>
    makeClosure(feedback.nestedExecutable(feedback.words[offset + 3]), a as Environment),
  GetNamed: getNamed,
  SetNamed: setNamed,
  DefineNamed: setNamed,
  GetKeyed: getKeyed,
  SetKeyed: setKeyed,
  DefineKeyed: defineKeyed,
  GetPrivate: getPrivate,
  GetSuper: getSuper,
  SetPrivate: setPrivate,
  DefinePrivate: setPrivate,
  In: hasKeyed,
  InstanceOf: instanceOf,
  NewObject: (feedback, offset, _stackBudget, _a, _b, _c, frame) => newObject(feedback, offset, frame.registers),
  NewArray: (feedback, offset, _stackBudget, _a, _b, _c, frame) => newArray(feedback, offset, frame.registers),
  Power: (feedback, offset, stackBudget, a, b) =>
    typeof a === "number" && typeof b === "number" ? a ** b : performOperator(feedback, offset, stackBudget, a, b),
  StrictEqual: (feedback, offset, stackBudget, a, b) =>
    a instanceof JsObject ? a === b : perform(feedback, offset, stackBudget, a, b),
  TypeOf: (_feedback, _offset, _stackBudget, a) => typeOf(a),
  IsType: ({ words }, offset, _stackBudget, a) => passesTypeTest(a, words[offset + 3]),
  ToText: (feedback, offset, stackBudget, a) =>
    typeof a === "string" ? a : performOperator(feedback, offset, stackBudget, a, 0),
  CallList: callList,
  CallIntrinsic: (feedback, offset, stackBudget, _a, _b, _c, frame) =>
    callIntrinsic(feedback, offset, frame.registers, stackBudget),
};

const named = new Map(Object.entries(paths).map(([name, path]) => [opNames.indexOf(name as OpName), path]));

export const slowPaths: SlowPath[] = opcodeOf.map(({ code, operands }) => {
  const isOperator = code >= Op.Add && code <= Op.ToKey;
  return named.get(code) ?? (!isOperator ? perform : operands.length === 2 ? unary : performOperator);
});
