/** The paths of instructions that run a script's conversions. As bytecode, they can be paused. */

import { type Any, call, inGuest, isObject, symbol, toKey, toNumeric } from "../../objects/js/library/guest.ts";
import { getMethod, objectToPrimitive } from "../../objects/js/operations/abstract-operations.guest.ts";
import { machineOperations } from "../operations.ts";

const { operate, accessKeyed, usualInstanceOf } = inGuest(machineOperations);

export function operateOnObjects(op: number, left: Any, right: Any, hint: string, isArithmetic: boolean): Any {
  const primitive = isObject(left) ? objectToPrimitive(left, hint) : left;
  const first = isArithmetic ? toNumeric(primitive) : primitive;
  return operate(op, first, isObject(right) ? objectToPrimitive(right, hint) : right);
}

export function accessByObject(op: number, base: Any, key: Any, value: Any, isStrict: boolean): Any {
  return accessKeyed(op, base, toKey(key), value, isStrict);
}

// https://tc39.es/ecma262/#sec-instanceofoperator
export function instanceOfByMethod(value: Any, maker: Any): boolean {
  const method = getMethod(maker, symbol("hasInstance"));
  return method === undefined ? usualInstanceOf(value, maker) : !!call(method, maker, value);
}
