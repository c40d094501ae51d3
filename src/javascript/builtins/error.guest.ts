import { type Any, inGuest, intrinsic, isObject, toText } from "../../objects/js/library/guest.ts";
import { setIgnoringPrototype } from "../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../objects/js/operations/abstract-operations.ts";
import { errorOperations } from "./error.ts";

const { typeError, describe } = inGuest(abstractOperations);
const { newError, defineHidden, captureErrorData, stackText } = inGuest(errorOperations);

// https://tc39.es/ecma262/#sec-aggregate-error
export function constructAggregateError(errors: Any, message: Any, options: Any): Any {
  const error = newError("AggregateError", new.target, message, options);
  defineHidden(error, "errors", [...errors]);
  return error;
}

// https://tc39.es/ecma262/#sec-suppressederror
export function constructSuppressedError(latest: Any, suppressed: Any, message: Any): Any {
  const error = newError("SuppressedError", new.target, message, undefined);
  defineHidden(error, "error", latest);
  defineHidden(error, "suppressed", suppressed);
  return error;
}

// https://tc39.es/ecma262/#sec-error.prototype.tostring
export function errorToText(this: Any): string {
  if (!isObject(this)) throw typeError("wrongReceiver", "Error.prototype.toString", describe(this));
  let { name } = this;
  name = name === undefined ? "Error" : toText(name);
  let { message } = this;
  message = message === undefined ? "" : toText(message);
  return name === "" || message === "" ? name + message : `${name}: ${message}`;
}

export function setErrorStack(this: Any, text: Any): void {
  if (typeof text !== "string") throw typeError("stackNotText", describe(text));
  setIgnoringPrototype(this, intrinsic("Error.prototype"), "stack", text);
}

// https://v8.dev/docs/stack-trace-api
export function captureStackTrace(object: Any, below: Any): void {
  if (!isObject(object)) throw typeError("calledOnNonObject", "Error.captureStackTrace", describe(object));
  defineHidden(object, "stack", stackText(object, captureErrorData(below)));
}
