import {
  type Any,
  call,
  callList,
  construct,
  inGuest,
  intrinsic,
  isCallable,
  isObject,
} from "../../../objects/js/library/guest.ts";
import { speciesConstructor } from "../../../objects/js/operations/abstract-operations.guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { promiseOperations } from "./promise.ts";

const { typeError, describe, isConstructor, prototypeFromConstructor } = inGuest(abstractOperations);
const { newPromise, newPromiseOf, isPromise, isPlainPromise, toPromise, resolvePromise, rejectPromise, addReaction } =
  inGuest(promiseOperations);
const { newResolvers, resolveFunctionOf, rejectFunctionOf } = inGuest(promiseOperations);

/** PromiseState, whose members a guest file cannot import. */
const enum Settled {
  Fulfilled,
  Rejected,
}

export interface Capability {
  promise: Any;
  resolve: Any;
  reject: Any;
}

// https://tc39.es/ecma262/#sec-promise-executor
export function constructPromise(executor: Any): Any {
  if (new.target === undefined) throw typeError("needsNew", "Promise");
  if (!isCallable(executor)) throw typeError("promiseExecutor", describe(executor));
  const promise =
    new.target === intrinsic("Promise")
      ? newPromise()
      : newPromiseOf(prototypeFromConstructor(new.target, "Promise.prototype"));
  callWithResolvers(promise, executor, undefined);
  return promise;
}

export function callWithResolvers(promise: Any, callee: Any, receiver: Any): void {
  const resolvers = newResolvers(promise);
  const reject = rejectFunctionOf(resolvers);
  try {
    call(callee, receiver, resolveFunctionOf(resolvers), reject);
  } catch (error) {
    call(reject, undefined, error);
  }
}

// https://tc39.es/ecma262/#sec-newpromisecapability
export function newCapability(maker: Any): Capability {
  if (maker === intrinsic("Promise")) {
    const promise = newPromise();
    const resolvers = newResolvers(promise);
    return { promise, resolve: resolveFunctionOf(resolvers), reject: rejectFunctionOf(resolvers) };
  }
  if (!isConstructor(maker)) throw typeError("notConstructor", describe(maker));
  let resolve: Any;
  let reject: Any;
  const promise = construct(maker, maker, (givenResolve: Any, givenReject: Any) => {
    if (resolve !== undefined || reject !== undefined) throw typeError("promiseExecutorTwice");
    resolve = givenResolve;
    reject = givenReject;
  });
  if (!isCallable(resolve) || !isCallable(reject)) throw typeError("promiseSettlers");
  return { promise, resolve, reject };
}

// https://tc39.es/ecma262/#sec-newpromisereactionjob
export function runReaction(handler: Any, target: Any, state: Settled, result: Any): void {
  if (handler !== undefined) {
    try {
      result = call(handler, undefined, result);
      state = Settled.Fulfilled;
    } catch (error) {
      result = error;
      state = Settled.Rejected;
    }
  }
  if (target === undefined) return;
  if (!isPromise(target)) call(state === Settled.Fulfilled ? target.resolve : target.reject, undefined, result);
  else if (state === Settled.Fulfilled) resolvePromise(target, result);
  else rejectPromise(target, result);
}

// https://tc39.es/ecma262/#sec-newpromiseresolvethenablejob
export function adoptThenable(promise: Any, thenable: Any, then: Any): void {
  if (then === intrinsic("Promise.prototype.then") && isPlainPromise(thenable)) {
    addReaction(thenable, undefined, undefined, promise);
  } else callWithResolvers(promise, then, thenable);
}

// https://tc39.es/ecma262/#sec-promise.prototype.then
export function promiseThen(this: Any, onFulfilled: Any, onRejected: Any): Any {
  if (!isCallable(onFulfilled)) onFulfilled = undefined;
  if (!isCallable(onRejected)) onRejected = undefined;
  if (isPlainPromise(this)) {
    const promise = newPromise();
    addReaction(this, onFulfilled, onRejected, promise);
    return promise;
  }
  if (!isPromise(this)) throw typeError("wrongReceiver", "Promise.prototype.then", describe(this));
  const capability = newCapability(speciesConstructor(this, intrinsic("Promise")));
  addReaction(this, onFulfilled, onRejected, capability);
  return capability.promise;
}

// https://tc39.es/ecma262/#sec-promise.prototype.catch
export function promiseCatch(this: Any, onRejected: Any): Any {
  return this.then(undefined, onRejected);
}

// https://tc39.es/ecma262/#sec-promise.prototype.finally
export function promiseFinally(this: Any, onFinally: Any): Any {
  if (!isObject(this)) throw typeError("wrongReceiver", "Promise.prototype.finally", describe(this));
  const maker = speciesConstructor(this, intrinsic("Promise"));
  if (!isCallable(onFinally)) return this.then(onFinally, onFinally);
  return this.then(
    (value: Any) => toPromiseOf(maker, onFinally()).then(() => value),
    (reason: Any) =>
      toPromiseOf(maker, onFinally()).then(() => {
        throw reason;
      }),
  );
}

// https://tc39.es/ecma262/#sec-promise-resolve
export function toPromiseOf(maker: Any, value: Any): Any {
  if (maker === intrinsic("Promise")) return toPromise(value);
  if (isPromise(value) && value.constructor === maker) return value;
  const capability = newCapability(maker);
  call(capability.resolve, undefined, value);
  return capability.promise;
}

// https://tc39.es/ecma262/#sec-promise.resolve
export function promiseResolve(this: Any, value: Any): Any {
  if (this === intrinsic("Promise")) return toPromise(value);
  if (!isObject(this)) throw typeError("wrongReceiver", "Promise.resolve", describe(this));
  return toPromiseOf(this, value);
}

// https://tc39.es/ecma262/#sec-promise.reject
export function promiseReject(this: Any, reason: Any): Any {
  if (this === intrinsic("Promise")) {
    const promise = newPromise();
    rejectPromise(promise, reason);
    return promise;
  }
  const capability = newCapability(this);
  call(capability.reject, undefined, reason);
  return capability.promise;
}

// https://tc39.es/ecma262/#sec-promise.try
export function promiseTry(this: Any, callback: Any, ...args: Any[]): Any {
  const capability = newCapability(this);
  let settle = capability.resolve;
  let result: Any;
  try {
    result = callList(callback, undefined, args);
  } catch (error) {
    settle = capability.reject;
    result = error;
  }
  call(settle, undefined, result);
  return capability.promise;
}

// https://tc39.es/ecma262/#sec-promise.withResolvers
export function promiseWithResolvers(this: Any): Capability {
  return newCapability(this);
}
