import type { Any } from "../../../objects/js/library/guest.ts";
import { createDynamicFunction } from "../function.guest.ts";

export function constructGeneratorFunction(...args: Any[]): Any {
  return createDynamicFunction("function*", new.target, "GeneratorFunction.prototype", args);
}

export function constructAsyncFunction(...args: Any[]): Any {
  return createDynamicFunction("async function", new.target, "AsyncFunction.prototype", args);
}

export function constructAsyncGeneratorFunction(...args: Any[]): Any {
  return createDynamicFunction("async function*", new.target, "AsyncGeneratorFunction.prototype", args);
}
