import { type Any, append, argumentCount, inGuest, intrinsic, isObject } from "../../objects/js/library/guest.ts";
import { abstractOperations } from "../../objects/js/operations/abstract-operations.ts";
import { cloneOperations } from "./structured-clone.ts";

const { typeError, describe } = inGuest(abstractOperations);
const { cloneAndDetach, isOfLibrary } = inGuest(cloneOperations);

export function structuredClone(value: Any, options: Any): Any {
  if (argumentCount() === 0) throw typeError("nothingToClone");
  if (options !== undefined && options !== null && !isObject(options))
    throw typeError("notAnObject", describe(options));
  const transfer = options?.transfer;
  if (transfer === undefined) return cloneAndDetach(value, []);
  const buffers: Any[] = [];
  const moved: Any[] = [];
  const commits: Any[] = [];
  for (const item of transfer) {
    if (!isOfLibrary(item)) append(buffers, item);
    else {
      // The object that takes its place, and a function that hands over once the cloning has succeeded.
      const plan = item[intrinsic("Symbol.for")("cordon.transfer")]?.();
      append(moved, item);
      append(moved, plan?.[0]);
      append(commits, plan?.[1]);
    }
  }
  const copy = cloneAndDetach(value, buffers, moved);
  for (let i = 0; i < commits.length; i++) commits[i]();
  return copy;
}

/** Undefined if its class cannot be cloned. */
export function cloneLibraryObject(source: Any): Any {
  return source[intrinsic("Symbol.for")("cordon.clone")]?.();
}
