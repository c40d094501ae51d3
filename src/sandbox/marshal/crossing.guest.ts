import { type Any, callList, inGuest } from "../../objects/js/library/guest.ts";
import { crossingOperations } from "./crossing.ts";

const { resultForJavaScript, errorForJavaScript, resultForApfl, errorForApfl } = inGuest(crossingOperations);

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
