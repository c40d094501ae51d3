import { type Any, argumentCount, inGuest, isObject } from "../../objects/js/library/guest.ts";
import { abstractOperations } from "../../objects/js/operations/abstract-operations.ts";
import { cloneOperations } from "./structured-clone.ts";

const { typeError, describe } = inGuest(abstractOperations);
const { cloneAndDetach } = inGuest(cloneOperations);

export function structuredClone(value: Any, options: Any): Any {
  if (argumentCount() === 0) throw typeError("nothingToClone");
  if (options !== undefined && options !== null && !isObject(options))
    throw typeError("notAnObject", describe(options));
  const transfer = options?.transfer;
  return cloneAndDetach(value, transfer === undefined ? [] : [...transfer]);
}
