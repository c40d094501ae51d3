import { type Any, inGuest, isObject } from "../../../objects/js/library/guest.ts";
import { objectToPrimitive, ordinaryToPrimitive } from "../../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";

const { typeError, describe, toObject } = inGuest(abstractOperations);

// https://tc39.es/ecma262/#sec-date.prototype.tojson
export function dateToJson(this: Any): Any {
  const date = toObject(this);
  const time = objectToPrimitive(date, "number");
  if (typeof time === "number" && !(time > -Infinity && time < Infinity)) return null;
  return date.toISOString();
}

// https://tc39.es/ecma262/#sec-date.prototype-%symbol.toprimitive%
export function dateToPrimitive(this: Any, hint: Any): Any {
  if (!isObject(this)) throw typeError("wrongReceiver", "Date.prototype[Symbol.toPrimitive]", describe(this));
  if (hint !== "string" && hint !== "default" && hint !== "number") throw typeError("invalidHint", describe(hint));
  return ordinaryToPrimitive(this, hint === "number" ? "number" : "string");
}
