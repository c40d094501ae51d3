import { errorOperations } from "../../javascript/builtins/error.ts";
import { type Any, call, callList, constructList, inGuest } from "../../objects/js/library/guest.ts";
import { crossingOperations } from "./cross-language.ts";
import { hostCallOperations } from "./host-calls.ts";
import { hostWrapperOperations } from "./host-wrappers.ts";

const { resultForJavaScript, errorForJavaScript, resultForApfl, errorForApfl } = inGuest(crossingOperations);
const { captureErrorData } = inGuest(errorOperations);
const { callHostAt } = inGuest(hostCallOperations);
const { keepAsInstance } = inGuest(hostWrapperOperations);

export function callApflFunction(callee: Any, args: Any[]): Any {
  let result: Any;
  try {
    result = callList(callee, undefined, args);
  } catch (raised) {
    throw errorForJavaScript(raised);
  }
  return resultForJavaScript(result);
}

export function callJavaScriptFunction(callee: Any, args: Any[]): Any {
  let result: Any;
  try {
    result = callList(callee, undefined, args);
  } catch (thrown) {
    throw errorForApfl(thrown);
  }
  return resultForApfl(result);
}

export function callHostFromSite(target: Any, language: string, self: Any, args: Any[]): Any {
  return callHostAt(captureErrorData(undefined), target, language, self, args);
}

export function constructForHost(maker: Any, ...args: Any[]): Any {
  return keepAsInstance(constructList(maker, maker, args));
}

/** Most built-in iterators have no `return` and no `throw`. */
export function stepForHost(iterator: Any, name: string, value: Any): Any {
  const method = iterator[name];
  if (method !== undefined || name === "next") return call(method, iterator, value);
  if (name === "throw") throw value;
  return { value, done: true };
}
