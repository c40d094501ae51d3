/** For each opcode, what the interpreter calls when no fast path applies. */

import { Op, type OpName, opcodeOf, opNames } from "../../bytecode/opcodes.ts";
import { LargeBigInt } from "../../heap/bigints.ts";
import { copyEnvironment, type Environment, makeEnvironment } from "../../heap/environment.ts";
import { LongString } from "../../heap/strings.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import { makeClosure } from "../../objects/js/kinds/function.ts";
import { typeOf } from "../../objects/js/operations/conversions.ts";
import {
  defineKeyed,
  getKeyed,
  getPrivate,
  getSuper,
  hasKeyed,
  instanceOf,
  setKeyed,
  setNamed,
  setPrivate,
} from "../caches/access.ts";
import { callList } from "../calls.ts";
import { perform, performOperator } from "../semantics/general.ts";
import { intrinsicAt, topVariable } from "../semantics/globals.ts";
import { passesTypeTest } from "../semantics/operators.ts";
import { asTailCall, call, callIntrinsic, construct, getNamedOrCallGetter } from "./call-paths.ts";
import { UNDECODED } from "./decode.ts";
import { decode, loop, newArray, newObject, type SlowPath, safepoint } from "./instructions.ts";

const unary: SlowPath = (feedback, offset, stackBudget, a) => performOperator(feedback, offset, stackBudget, a, 0);

const paths: { [Name in keyof typeof Op]?: SlowPath } = {
  Enter: safepoint,
  Loop: loop,
  Throw: ({ machine }, _offset, _stackBudget, a) => machine.fail(new Thrown(a)),
  Rethrow(feedback, _offset, _stackBudget, a, _b, _c, { caught }) {
    return feedback.machine.fail(Object.assign(new Thrown(a), { trace: caught, isRethrown: caught !== undefined }));
  },
  GetFrame: (_feedback, _offset, _stackBudget, _a, _b, _c, frame) => frame,
  NewEnvironment: ({ realm }, _offset, _stackBudget, a, _b, _c, _frame, i) =>
    makeEnvironment(realm.meter, a as Environment, i.x, i.y),
  CopyEnvironment: ({ realm }, _offset, _stackBudget, a) => copyEnvironment(realm.meter, a as Environment),
  GetTop: (feedback, offset) => topVariable(feedback, offset, offset + 2).value,
  SetTop(feedback, offset, _stackBudget, a) {
    topVariable(feedback, offset, offset + 1).value = a;
    return undefined;
  },
  GetIntrinsic: intrinsicAt,
  Closure: (feedback, _offset, _stackBudget, a, _b, _c, _frame, i) =>
    makeClosure(feedback.nestedExecutable(i.x), a as Environment),
  GetNamed: getNamedOrCallGetter,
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
  NewObject: newObject,
  NewArray: newArray,
  Power: (feedback, offset, stackBudget, a, b) =>
    typeof a === "number" && typeof b === "number" ? a ** b : performOperator(feedback, offset, stackBudget, a, b),
  StrictEqual: (feedback, offset, stackBudget, a, b) =>
    (a instanceof LongString ? a !== b : a instanceof LargeBigInt) && typeof b === "object" && b !== null
      ? perform(feedback, offset, stackBudget, a, b)
      : a === b,
  TypeOf: (_feedback, _offset, _stackBudget, a) => typeOf(a),
  IsType: (_feedback, _offset, _stackBudget, a, _b, _c, _frame, i) => passesTypeTest(a, i.x),
  ToText: (feedback, offset, stackBudget, a) =>
    typeof a === "string" ? a : performOperator(feedback, offset, stackBudget, a, 0),
  CallList: callList,
  Call: call,
  Construct: construct,
  TailCall: asTailCall(call),
  TailCallList: asTailCall(perform),
  CallIntrinsic: callIntrinsic,
};

const named = new Map(Object.entries(paths).map(([name, path]) => [opNames.indexOf(name as OpName), path]));

export const slowPaths: SlowPath[] = opcodeOf.map(({ code, operands }) => {
  const isOperator = code >= Op.Add && code <= Op.ToKey;
  return named.get(code) ?? (!isOperator ? perform : operands.length === 2 ? unary : performOperator);
});
slowPaths[UNDECODED] = decode;
