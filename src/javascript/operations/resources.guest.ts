/** https://tc39.es/proposal-explicit-resource-management/#sec-operations-on-disposable-objects */

import {
  type Any,
  call,
  construct,
  inGuest,
  intrinsic,
  isObject,
  symbol,
  unset,
} from "../../objects/js/library/guest.ts";
import { getMethod } from "../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../objects/js/operations/abstract-operations.ts";

const { typeError, describe } = inGuest(abstractOperations);

interface Resource {
  readonly value: Any;
  /** Undefined for `await using` of null, which only awaits. */
  readonly method: Any;
  readonly isAsync: boolean;
  readonly earlier: Resource | undefined;
}

export interface Resources {
  latest: Resource | undefined;
  failed: boolean;
  error: Any;
  needsAwait: boolean;
  hasAwaited: boolean;
}

export function newResources(): Resources {
  return { latest: undefined, failed: false, error: undefined, needsAwait: false, hasAwaited: false };
}

export function useResource(resources: Resources, value: Any, isAsync: boolean): void {
  const isNullish = value === undefined || value === null;
  if (isNullish && !isAsync) return;
  const method = isNullish ? undefined : disposeMethod(value, isAsync);
  resources.latest = { value, method, isAsync, earlier: resources.latest };
}

export function disposeMethod(value: Any, isAsync: boolean): Any {
  if (!isObject(value)) throw typeError("notAnObject", describe(value));
  const own = isAsync ? getMethod(value, symbol("asyncDispose")) : undefined;
  if (own !== undefined) return own;
  const method = getMethod(value, symbol("dispose"));
  if (method === undefined)
    throw typeError("notDisposable", describe(value), isAsync ? "Symbol.asyncDispose" : "Symbol.dispose");
  if (!isAsync) return method;
  return async () => {
    call(method, value);
  };
}

export function noteResourceError(resources: Resources, error: Any): void {
  const maker = intrinsic("SuppressedError");
  resources.error = resources.failed ? construct(maker, maker, error, resources.error) : error;
  resources.failed = true;
}

/** Disposes until there is a value to await, and gives it. At the end it gives UNSET, or throws. */
export function releaseResources(resources: Resources): Any {
  for (;;) {
    const resource = resources.latest;
    if (!resource?.isAsync && resources.needsAwait && !resources.hasAwaited) {
      resources.needsAwait = false;
      return undefined;
    }
    if (resource === undefined) break;
    resources.latest = resource.earlier;
    if (resource.method === undefined) {
      resources.needsAwait = true;
      continue;
    }
    try {
      const result = call(resource.method, resource.value);
      if (!resource.isAsync) continue;
      resources.hasAwaited = true;
      return result;
    } catch (error) {
      noteResourceError(resources, error);
    }
  }
  if (resources.failed) throw resources.error;
  return unset();
}
