/** Takes a module through loading, linking and evaluation. Being bytecode, each of them can be paused and stored. */

import { type Any, append, call, inGuest, intrinsic, toText } from "../../objects/js/library/guest.ts";
import { abstractOperations } from "../../objects/js/operations/abstract-operations.ts";
import { moduleOperations } from "../../runtime/modules/operations.ts";
import { promiseOperations } from "../builtins/promise/promise.ts";

declare function resume(frame: Any, mode: number, value: Any): Any;
const { syntaxError } = inGuest(abstractOperations);
const { isPromise, addReaction, rejectPromise } = inGuest(promiseOperations);
const { requestModule, moduleName, moduleNamespace, moduleBody, moduleAwaits, moduleIsJavaScript, moduleHasEnded } =
  inGuest(moduleOperations);
const { newLoading, addToLoading, nextToLoad, receiveModuleText, receiveJsonModule, failLoading } =
  inGuest(moduleOperations);
const { bindModules, moduleFunction, moduleLinks, setModuleBody, markLinked, setDefaultExport } =
  inGuest(moduleOperations);
const { newEvaluation, nextToEvaluate, failEvaluation, moduleOutcome, asyncDependencies } = inGuest(moduleOperations);
const { completeAsyncModule, availableModules, failAsyncModule, fulfillPromise } = inGuest(moduleOperations);

/** Its code stands in for a place in a text that has none. */
export function placeMarker(): void {}

// https://tc39.es/ecma262/#sec-evaluate-import-call
export async function importModule(specifier: Any, options: Any, referrer: string, phase: Any): Promise<Any> {
  const text = toText(specifier);
  const module = requestModule(text, options, referrer);
  await runModule(module, referrer, true, phase);
  if (phase === "source") throw syntaxError("moduleNoSource", text);
  return moduleNamespace(module, phase);
}

/** For the host and apfl, to which a module that exports `then` is still a namespace. */
export async function settleWithNamespace(
  promise: Any,
  module: Any,
  isImport: boolean,
  referrer: string,
): Promise<void> {
  try {
    await runModule(module, referrer, isImport);
    fulfillPromise(promise, moduleNamespace(module));
  } catch (error) {
    rejectPromise(promise, error);
  }
}

/** An import waits for a job of its own, so that it never starts inside the body of another module. */
export async function runModule(root: Any, referrer: string, isImport: boolean, phase?: Any): Promise<void> {
  const loading = newLoading(referrer);
  try {
    addToLoading(loading, root);
    for (let module = nextToLoad(loading); module !== undefined; module = nextToLoad(loading)) {
      const answer = moduleBody(module);
      receiveModule(loading, module, isPromise(answer) ? await answer : answer);
    }
  } catch (error) {
    failLoading(loading);
    throw error;
  }
  if (phase === "source") return;
  if (isImport) await undefined;
  linkModules(loading);
  const modules = phase === "defer" ? asyncDependencies(root) : [root];
  const promises: Any[] = [];
  for (let i = 0; i < modules.length; i++) append(promises, evaluateModule(modules[i]));
  for (let i = 0; i < promises.length; i++) if (promises[i] !== undefined) await promises[i];
}

export function receiveModule(loading: Any, module: Any, answer: Any): void {
  if (receiveModuleText(loading, answer)) receiveJsonModule(module, parseJsonModule(module, answer));
}

/** Runs a linked module after those that it needs. Gives a promise if some of that awaits. */
export function evaluateModule(root: Any): Any {
  const evaluation = newEvaluation(root);
  try {
    for (let module = nextToEvaluate(evaluation); module !== undefined; module = nextToEvaluate(evaluation)) {
      executeModule(module);
    }
  } catch (error) {
    failEvaluation(evaluation, error);
  }
  return moduleOutcome(root);
}

export function parseJsonModule(module: Any, text: string): Any {
  try {
    return call(intrinsic("JSON.parse"), undefined, text);
  } catch (error) {
    throw syntaxError("moduleBadJson", moduleName(module), (error as Any).message);
  }
}

export function linkModules(loading: Any): void {
  const modules = bindModules(loading);
  for (let i = 0; i < modules.length; i++) {
    const module = modules[i];
    setModuleBody(module, call(moduleFunction(module), undefined, module, moduleLinks(module)));
  }
  markLinked(loading);
}

export function executeModule(module: Any): void {
  const body = moduleBody(module);
  if (!moduleIsJavaScript(module)) {
    if (body !== undefined) setDefaultExport(module, body());
    return;
  }
  const promise = resume(body, 0, undefined);
  if (!moduleAwaits(module)) return;
  const onRejected = (error: Any) => failAsyncModule(module, error);
  addReaction(promise, () => continueAfterModule(module), onRejected, undefined);
}

// https://tc39.es/ecma262/#sec-async-module-execution-fulfilled
export function continueAfterModule(finished: Any): void {
  if (!completeAsyncModule(finished)) return;
  const modules = availableModules(finished);
  for (let i = 0; i < modules.length; i++) {
    const module = modules[i];
    if (moduleHasEnded(module)) continue;
    try {
      executeModule(module);
      if (!moduleAwaits(module)) completeAsyncModule(module);
    } catch (error) {
      failAsyncModule(module, error);
    }
  }
}
