import { Form, isLibrary } from "../../bytecode/code.ts";
import type { Value } from "../../heap/cell.ts";
import { concat, isString, MAX_STRING, makeSlice, makeString } from "../../heap/strings.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { objectMessages } from "../../objects/js/errors/messages/objects.ts";
import { makeBoundFunction, ordinaryHasInstance } from "../../objects/js/kinds/bound.ts";
import { executableOf, isCallable } from "../../objects/js/kinds/executable.ts";
import {
  accessor,
  constant,
  defineConstructor,
  defineGlobals,
  defineObject,
  defineOperations,
  type FixedBody,
  functionMembers,
  link,
  method,
  type Native,
  variadic,
} from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { addOwn, changePrototype } from "../../objects/js/model/storage.ts";
import { get, hasOwn, prototypeFromConstructor } from "../../objects/js/operations/access.ts";
import { listFromArrayLike } from "../../objects/js/operations/list.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { elementsOfArguments } from "../operations/arguments.ts";

/** The names that the grammar of a native function's text allows. */
const SHOWN_NAME = /^(?:[gs]et )?(?:[A-Za-z_$][\w$]*|\[Symbol\.\w+\])$/;

const callable = (call: FixedBody): Native => ({ name: undefined, variadic: false, call, construct: undefined });

function thisFunction(realm: Realm, receiver: Value, name: string): JsObject {
  if (isCallable(receiver)) return receiver;
  throw realm.typeError(messages.wrongReceiver(`Function.prototype.${name}`, describe(receiver)));
}

// https://tc39.es/ecma262/#sec-function.prototype.bind
function bind(realm: Realm, receiver: Value, args: Value[]): JsObject {
  const target = thisFunction(realm, receiver, "bind");
  const leading = args.slice(1);
  const bound = makeBoundFunction(realm, target, args[0], leading);
  const length = realm.runtime.journal.note(hasOwn(realm, target, "length")) ? get(realm, target, "length") : 0;
  const remaining = typeof length === "number" ? Math.max(Math.trunc(length) - leading.length, 0) || 0 : 0;
  addOwn(realm, bound, "length", remaining, Attribute.Configurable);
  const name = get(realm, target, "name");
  if (isString(name) && name.length + "bound ".length > MAX_STRING) {
    throw realm.rangeError(messages.invalidStringLength());
  }
  addOwn(realm, bound, "name", concat(realm.meter, "bound ", isString(name) ? name : ""), Attribute.Configurable);
  return bound;
}

// https://tc39.es/ecma262/#sec-function.prototype.tostring
function functionText(realm: Realm, receiver: Value): Value {
  const callee = thisFunction(realm, receiver, "toString");
  const { code } = executableOf(callee);
  if (code !== undefined && !code.source.builtin) {
    return makeSlice(realm.meter, code.source.text.slice(code.start, code.end));
  }
  const isOfLibrary = code !== undefined && isLibrary(code.source);
  const name = isOfLibrary ? code.name : callee.shape.dictionary?.builtin?.originalContent("name");
  const shown = typeof name === "string" && SHOWN_NAME.test(name) ? name : "";
  return makeString(realm.meter, `function ${shown}() { [native code] }`);
}

export const functionOperations = defineOperations({
  /** Gives a function that was just made from text the prototype that its constructor asks for. */
  adoptFunction(realm, made: JsObject, newTarget: JsObject, intrinsic: string) {
    changePrototype(realm, made, prototypeFromConstructor(realm, newTarget, intrinsic));
  },
});

// https://tc39.es/ecma262/#sec-%throwtypeerror%
defineObject("ThrowTypeError", () => ({
  body: callable((realm, receiver) => {
    // Old scripts probe `f.caller` on sloppy functions, which the standard lets an engine answer.
    const code = isCallable(receiver) ? executableOf(receiver).code : undefined;
    if (code?.form === Form.Function && !code.strict) return undefined;
    throw realm.typeError(objectMessages.restrictedProperty());
  }),
  extensible: false,
  members: { length: constant(0), name: constant("") },
}));

// https://tc39.es/ecma262/#sec-function-objects
defineConstructor("Function", () => ({
  length: 1,
  body: "constructFunction",
  prototype: {
    parent: "Object.prototype",
    body: callable(() => undefined),
    members: {
      ...functionMembers(0, ""),
      arguments: accessor("ThrowTypeError", "ThrowTypeError"),
      caller: accessor("ThrowTypeError", "ThrowTypeError"),
      apply: method(2, (realm, receiver, self, list) => {
        const callee = thisFunction(realm, receiver, "apply");
        const args =
          list === undefined || list === null
            ? []
            : (elementsOfArguments(realm, list) ?? listFromArrayLike(realm, list));
        return realm.runtime.invoke(callee, self, args);
      }),
      bind: variadic(1, bind),
      call: variadic(1, (realm, receiver, args) => realm.runtime.invoke(receiver, args[0], args.slice(1))),
      toString: method(0, functionText),
      "@@hasInstance": method(1, ordinaryHasInstance, Attribute.None),
    },
  },
}));

// https://tc39.es/ecma262/#sec-eval-x
defineObject("eval", () => ({ body: "indirectEval", members: functionMembers(1, "eval") }));

defineGlobals(() => ({ Function: link("Function"), eval: link("eval") }));
