import type { Value } from "../../heap/cell.ts";
import { isString } from "../../heap/strings.ts";
import { clip, describe } from "../../objects/js/errors/describe.ts";
import { makeError } from "../../objects/js/errors/errors.ts";
import { messages as control } from "../../objects/js/errors/messages/control.ts";
import { messages as core } from "../../objects/js/errors/messages/core.ts";
import { messages } from "../../objects/js/errors/messages/language.ts";
import { defineOperations } from "../../objects/js/library/library.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Problem } from "../compiler/emit/intrinsics.ts";

const problems: Record<Problem, [kind: string, message: (detail: string) => string]> = {
  assignToConstant: ["TypeError", core.assignToConstant],
  assignToCall: ["ReferenceError", messages.assignToCall],
  notDefined: ["ReferenceError", core.notDefined],
  deleteSuper: ["ReferenceError", messages.deleteSuper],
  superCalledTwice: ["ReferenceError", messages.superCalledTwice],
  derivedResult: ["TypeError", messages.derivedResult],
  superNotCalled: ["ReferenceError", () => core.uninitialised("this")],
  privateMethodWrite: ["TypeError", messages.privateMethodWrite],
  privateGetterMissing: ["TypeError", messages.privateGetterMissing],
  privateSetterMissing: ["TypeError", messages.privateSetterMissing],
  destructureNullish: ["TypeError", messages.destructureNullish],
  iteratorResult: ["TypeError", control.iteratorStepResult],
  iteratorThrowMissing: ["TypeError", control.iteratorHasNoThrow],
};

function problem(realm: Realm, name: Problem, detail?: Value): Value {
  const [kind, message] = problems[name];
  return makeError(realm, kind, message(isString(detail) ? clip(detail) : describe(detail)));
}

export const problemOperations = defineOperations({
  problem,
  /** A derived constructor checks its own result, but the standard has its caller do so. */
  callersProblem: (realm, name: Problem) =>
    realm.runtime.hasSeveralRealms
      ? realm.runtime.invokeForCaller("problemInRealm", [name], true)
      : problem(realm, name),
});
