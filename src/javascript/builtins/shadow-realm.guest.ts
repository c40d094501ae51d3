/**
 * No object passes between two realms: a function is wrapped, and an error replaced. A function here belongs to the realm
 * whose intrinsic it is, so `intrinsicOf` is how code gets to run in the other one.
 */

import {
  type Any,
  append,
  call,
  callList,
  inGuest,
  intrinsic,
  isCallable,
  isObject,
  toText,
} from "../../objects/js/library/guest.ts";
import { abstractOperations } from "../../objects/js/operations/abstract-operations.ts";
import { moduleOperations } from "../../runtime/modules/operations.ts";
import { runModule } from "../operations/modules.guest.ts";
import { newCapability } from "./promise/promise.guest.ts";
import { shadowRealmOperations } from "./shadow-realm.ts";

const { typeError, describe, hasOwn, toIntegerOrInfinity } = inGuest(abstractOperations);
const { requestModule, moduleNamespace } = inGuest(moduleOperations);
const { innerRealm, currentRealm, realmOfFunction, intrinsicOf, nameWrapper, errorFromOtherRealm, fileOfError } =
  inGuest(shadowRealmOperations);

declare function requireEval(): void;
declare function prepareIndirectEval(text: string): Any;

// https://tc39.es/proposal-shadowrealm/#sec-getwrappedvalue
export function wrapForRealm(realm: Any, value: Any): Any {
  if (!isObject(value)) return value;
  if (!isCallable(value)) throw typeError("shadowValue", describe(value));
  try {
    const given = hasOwn(value, "length") ? value.length : 0;
    const length = typeof given === "number" && given > 0 ? toIntegerOrInfinity(given) : 0;
    const name = value.name;
    const wrapper = call(intrinsicOf(realm, "makeWrappedFunction"), undefined, value);
    return nameWrapper(wrapper, length, typeof name === "string" ? name : "");
  } catch (error) {
    throw errorFromOtherRealm(error, undefined);
  }
}

// https://tc39.es/proposal-shadowrealm/#sec-ordinary-wrapped-function-call
export function makeWrappedFunction(target: Any): Any {
  return {
    wrapped(...args: Any[]) {
      const realm = realmOfFunction(target);
      const passed: Any[] = [];
      for (let i = 0; i < args.length; i++) append(passed, wrapForRealm(realm, args[i]));
      const receiver = wrapForRealm(realm, this);
      let result: Any;
      try {
        result = callList(target, receiver, passed);
      } catch (error) {
        throw errorFromOtherRealm(error, undefined);
      }
      return wrapForRealm(currentRealm(), result);
    },
  }.wrapped;
}

export function compileInRealm(text: string): Any {
  return prepareIndirectEval(text);
}

// https://tc39.es/proposal-shadowrealm/#sec-shadowrealm.prototype.evaluate
export function shadowRealmEvaluate(this: Any, text: Any): Any {
  const realm = innerRealm(this, "evaluate");
  if (typeof text !== "string") throw typeError("shadowArgument", "evaluate", describe(text));
  requireEval();
  let script: Any;
  let result: Any;
  try {
    script = call(intrinsicOf(realm, "compileInRealm"), undefined, text);
    result = call(script, intrinsicOf(realm, "globalThis"));
  } catch (error) {
    throw errorFromOtherRealm(error, script === undefined ? realm : undefined);
  }
  return wrapForRealm(currentRealm(), result);
}

/** It calls back, since a promise of one realm would be a thenable to the other. */
export async function importInRealm(specifier: string, referrer: string, onDone: Any, onError: Any): Promise<void> {
  try {
    const module = requestModule(specifier, undefined, referrer);
    await runModule(module, referrer, true);
    onDone(moduleNamespace(module));
  } catch (error) {
    onError(error);
  }
}

// https://tc39.es/proposal-shadowrealm/#sec-shadowrealm.prototype.importvalue
export function shadowRealmImportValue(this: Any, given: Any, name: Any): Any {
  const realm = innerRealm(this, "importValue");
  const specifier = toText(given);
  if (typeof name !== "string") throw typeError("shadowArgument", "importValue", describe(name));
  // Its trace also tells from which file a relative specifier starts.
  const missing = typeError("shadowExport", specifier, name);
  const { promise, resolve, reject } = newCapability(intrinsic("Promise"));
  const onDone = (namespace: Any) => {
    try {
      if (!hasOwn(namespace, name)) throw missing;
      resolve(wrapForRealm(currentRealm(), namespace[name]));
    } catch (error) {
      reject(error);
    }
  };
  const onError = (error: Any) => reject(errorFromOtherRealm(error, undefined));
  call(intrinsicOf(realm, "importInRealm"), undefined, specifier, fileOfError(missing), onDone, onError);
  return promise;
}
