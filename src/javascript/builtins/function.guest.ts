import { type Any, call, inGuest, intrinsic, toText } from "../../objects/js/library/guest.ts";
import { functionOperations } from "./function.ts";

const { adoptFunction } = inGuest(functionOperations);

declare function prepareIndirectEval(text: string): Any;
declare function prepareFunction(prefix: string, parameters: string, body: string): Any;

export function indirectEval(text: Any): Any {
  return typeof text === "string" ? call(prepareIndirectEval(text), intrinsic("globalThis")) : text;
}

/** https://tc39.es/ecma262/#sec-createdynamicfunction. `prototypeName` is the intrinsic that it usually inherits from. */
export function createDynamicFunction(prefix: string, newTarget: Any, prototypeName: string, texts: Any[]): Any {
  let parameters = "";
  for (let i = 0; i < texts.length - 1; i++) parameters += i === 0 ? toText(texts[i]) : `,${toText(texts[i])}`;
  const body = texts.length === 0 ? "" : toText(texts[texts.length - 1]);
  const made = call(prepareFunction(prefix, parameters, body), undefined);
  if (newTarget !== undefined) adoptFunction(made, newTarget, prototypeName);
  return made;
}

export function constructFunction(...texts: Any[]): Any {
  return createDynamicFunction("function", new.target, "Function.prototype", texts);
}
