/** For each opcode, what the interpreter calls when no fast path applies. The result may be UNWIND. */

import { Op, type OpName, opcodeOf, opNames } from "../bytecode/opcodes.ts";
import type { Slot, Value } from "../heap/cell.ts";
import { copyEnvironment, type Environment, makeEnvironment } from "../heap/environment.ts";
import { typeOf } from "../objects/js/conversions.ts";
import { Thrown } from "../objects/js/errors.ts";
import { makeClosure } from "../objects/js/function.ts";
import { JsObject } from "../objects/js/object.ts";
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
} from "./access.ts";
import { callList } from "./calls.ts";
import type { Frame } from "./frame.ts";
import { perform, performOperator } from "./general.ts";
import { intrinsicAt, topVariable } from "./globals.ts";
import { callIntrinsic, newArray, newObject } from "./instructions.ts";
import { passesTypeTest } from "./operators.ts";
import { UNWIND } from "./signals.ts";
import type { Tuning } from "./tuning.ts";

/** `a`, `b` and `c` are the values that the instruction reads. */
type SlowPath = (tuning: Tuning, offset: number, room: number, a: Value, b: Value, c: Value, frame: Frame) => Slot;

const safepoint: SlowPath = (tuning, offset) => {
  const { machine, words } = tuning;
  if (offset === 0) tuning.warmUp -= words[1];
  machine.meter.fuel -= words[offset + 1];
  return machine.meter.fuel < 0 && machine.poll() ? UNWIND : undefined;
};

const unary: SlowPath = (tuning, offset, room, a) => performOperator(tuning, offset, room, a, 0);

const paths: { [Name in keyof typeof Op]?: SlowPath } = {
  Enter: safepoint,
  Loop: safepoint,
  Throw: ({ machine }, _offset, _room, a) => machine.fail(new Thrown(a)),
  Rethrow(tuning, _offset, _room, a, _b, _c, { caught }) {
    return tuning.machine.fail(Object.assign(new Thrown(a), { trace: caught, isRethrown: caught !== undefined }));
  },
  GetFrame: (_tuning, _offset, _room, _a, _b, _c, frame) => frame,
  NewEnvironment: ({ realm, words }, offset, _room, a) =>
    makeEnvironment(realm.meter, a as Environment, words[offset + 3], words[offset + 4]),
  CopyEnvironment: ({ realm }, _offset, _room, a) => copyEnvironment(realm.meter, a as Environment),
  GetTop: (tuning, offset) => topVariable(tuning, offset, offset + 2).value,
  SetTop(tuning, offset, _room, a) {
    topVariable(tuning, offset, offset + 1).value = a;
    return undefined;
  },
  GetIntrinsic: intrinsicAt,
  Closure: (tuning, offset, _room, a) => makeClosure(tuning.nestedRoutine(tuning.words[offset + 3]), a as Environment),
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
  NewObject: (tuning, offset, _room, _a, _b, _c, frame) => newObject(tuning, offset, frame.registers),
  NewArray: (tuning, offset, _room, _a, _b, _c, frame) => newArray(tuning, offset, frame.registers),
  Power: (tuning, offset, room, a, b) =>
    typeof a === "number" && typeof b === "number" ? a ** b : performOperator(tuning, offset, room, a, b),
  StrictEqual: (tuning, offset, room, a, b) => (a instanceof JsObject ? a === b : perform(tuning, offset, room, a, b)),
  TypeOf: (_tuning, _offset, _room, a) => typeOf(a),
  IsType: ({ words }, offset, _room, a) => passesTypeTest(a, words[offset + 3]),
  ToText: (tuning, offset, room, a) => (typeof a === "string" ? a : performOperator(tuning, offset, room, a, 0)),
  CallList: callList,
  CallIntrinsic: (tuning, offset, room, _a, _b, _c, frame) => callIntrinsic(tuning, offset, frame.registers, room),
};

const named = new Map(Object.entries(paths).map(([name, path]) => [opNames.indexOf(name as OpName), path]));

export const slowPaths: SlowPath[] = opcodeOf.map(({ code, operands }) => {
  const isOperator = code >= Op.Add && code <= Op.ToKey;
  return named.get(code) ?? (!isOperator ? perform : operands.length === 2 ? unary : performOperator);
});
