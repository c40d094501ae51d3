import { type Any, inGuest, intrinsic, isUnset, symbol } from "../../objects/js/library/guest.ts";
import { abstractOperations } from "../../objects/js/operations/abstract-operations.ts";
import { newResources, noteResourceError, releaseResources, useResource } from "../operations/resources.guest.ts";
import { stackOperations } from "./disposable-stack.ts";

const { typeError, prototypeFromConstructor, requireCallable } = inGuest(abstractOperations);
const { newDisposableStack, resourcesOfStack, emptyStack } = inGuest(stackOperations);

export function constructStack(newTarget: Any, name: string, isAsync: boolean): Any {
  if (newTarget === undefined) throw typeError("needsNew", name);
  return newDisposableStack(prototypeFromConstructor(newTarget, `${name}.prototype`), newResources(), isAsync);
}

export function useInStack(stack: Any, isAsync: boolean, value: Any): Any {
  useResource(resourcesOfStack(stack, isAsync, "use"), value, isAsync);
  return value;
}

/** Adds a resource whose disposal is `action`, which calls the script's callback. */
export function addStackAction(stack: Any, isAsync: boolean, method: string, callback: Any, action: () => Any): void {
  const resources = resourcesOfStack(stack, isAsync, method);
  requireCallable(callback);
  useResource(resources, { [isAsync ? symbol("asyncDispose") : symbol("dispose")]: action }, isAsync);
}

export function moveStack(stack: Any, isAsync: boolean, prototype: Any): Any {
  resourcesOfStack(stack, isAsync, "move");
  return newDisposableStack(prototype, emptyStack(stack, isAsync, "move"), isAsync);
}

export function constructDisposableStack(): Any {
  return constructStack(new.target, "DisposableStack", false);
}

export function useInDisposableStack(this: Any, value: Any): Any {
  return useInStack(this, false, value);
}

export function adoptIntoDisposableStack(this: Any, value: Any, onDispose: Any): Any {
  addStackAction(this, false, "adopt", onDispose, () => onDispose(value));
  return value;
}

export function deferIntoDisposableStack(this: Any, onDispose: Any): void {
  addStackAction(this, false, "defer", onDispose, () => onDispose());
}

export function moveDisposableStack(this: Any): Any {
  return moveStack(this, false, intrinsic("DisposableStack.prototype"));
}

export function disposeDisposableStack(this: Any): void {
  const resources = emptyStack(this, false, "dispose");
  if (resources !== undefined) releaseResources(resources);
}

export function constructAsyncDisposableStack(): Any {
  return constructStack(new.target, "AsyncDisposableStack", true);
}

export function useInAsyncDisposableStack(this: Any, value: Any): Any {
  return useInStack(this, true, value);
}

export function adoptIntoAsyncDisposableStack(this: Any, value: Any, onDispose: Any): Any {
  addStackAction(this, true, "adopt", onDispose, () => onDispose(value));
  return value;
}

export function deferIntoAsyncDisposableStack(this: Any, onDispose: Any): void {
  addStackAction(this, true, "defer", onDispose, () => onDispose());
}

export function moveAsyncDisposableStack(this: Any): Any {
  return moveStack(this, true, intrinsic("AsyncDisposableStack.prototype"));
}

export async function disposeAsyncDisposableStack(this: Any): Promise<void> {
  const resources = emptyStack(this, true, "disposeAsync");
  if (resources === undefined) return;
  for (let pending = releaseResources(resources); !isUnset(pending); pending = releaseResources(resources)) {
    try {
      await pending;
    } catch (error) {
      noteResourceError(resources, error);
    }
  }
}
