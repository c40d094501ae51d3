import type { Value } from "../../heap/cell.ts";
import { makeString } from "../../heap/strings.ts";
import {
  captureErrorData,
  type ErrorData,
  isError,
  makeBareError,
  USUAL_TRACE_LIMIT,
} from "../../objects/js/errors/errors.ts";
import { stackText } from "../../objects/js/errors/stack-text.ts";
import { executableOf, isCallable } from "../../objects/js/kinds/executable.ts";
import {
  accessor,
  type Body,
  constant,
  constructs,
  defineConstructor,
  defineGlobals,
  defineOperations,
  guest,
  link,
  type Members,
  method,
} from "../../objects/js/library/library.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { defineData, get, hasOwn, hasProperty, prototypeFromConstructor } from "../../objects/js/operations/access.ts";
import { toGuestString } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { prepareStackTrace, stackTraceHook } from "./call-site.ts";
import { requireObjectFor } from "./object.ts";

const NATIVE_ERRORS = ["EvalError", "RangeError", "ReferenceError", "SyntaxError", "TypeError", "URIError"];

const defineHidden = (realm: Realm, object: JsObject, key: string, value: Value): void =>
  defineData(realm, object, key, value, Attribute.Hidden);

function newError(realm: Realm, kind: string, newTarget: JsObject | undefined, text: Value, options?: Value): JsObject {
  const prototype = prototypeFromConstructor(realm, newTarget ?? realm.intrinsic(kind), `${kind}.prototype`);
  const message = text === undefined ? undefined : toGuestString(realm, text);
  const hasCause = isObject(options) && hasProperty(realm, options, "cause");
  const cause = hasCause ? get(realm, options, "cause") : undefined;
  // The trace starts where a subclass was constructed, not inside its constructor.
  const isSubclass = newTarget !== undefined && executableOf(newTarget).code?.source.builtin === false;
  const error = makeBareError(realm, prototype, isSubclass ? newTarget : undefined);
  if (message !== undefined) defineHidden(realm, error, "message", message);
  if (hasCause) defineHidden(realm, error, "cause", cause);
  return error;
}

export const errorOperations = defineOperations({
  newError,
  defineHidden,
  captureErrorData: (realm, below: Value) => captureErrorData(realm, isCallable(below) ? below : undefined),
  stackText(realm, object: JsObject, data: ErrorData) {
    const hook = stackTraceHook(realm);
    return hook
      ? prepareStackTrace(realm, hook, object, data)
      : makeString(realm.meter, stackText(realm, object, data));
  },
});

/** What a script's hook has made of the stack is kept, as the hook may be gone by the next time. */
function stackOf(realm: Realm, error: JsObject): Value {
  const hook = stackTraceHook(realm);
  if (hook === undefined) return makeString(realm.meter, stackText(realm, error));
  const stack = prepareStackTrace(realm, hook, error, error.payload as ErrorData);
  if (error.shape.extensible && !hasOwn(realm, error, "stack")) defineHidden(realm, error, "stack", stack);
  return stack;
}

const plainBody = (kind: string): Body =>
  constructs(
    (realm, newTarget, message, options) => newError(realm, kind, newTarget, message, options),
    (realm, _receiver, message, options) => newError(realm, kind, undefined, message, options),
  );

const nameAndMessage = (kind: string): Members => ({
  name: constant(kind, Attribute.Hidden),
  message: constant("", Attribute.Hidden),
});

// https://tc39.es/ecma262/#sec-error-objects
defineConstructor("Error", () => ({
  length: 1,
  body: plainBody("Error"),
  members: {
    isError: method(1, (_realm, _receiver, value) => isError(value)),
    captureStackTrace: guest(2, "captureStackTrace"),
    stackTraceLimit: constant(USUAL_TRACE_LIMIT, Attribute.Plain),
  },
  prototype: {
    members: {
      ...nameAndMessage("Error"),
      toString: guest(0, "errorToText"),
      // https://tc39.es/proposal-error-stack-accessor/
      stack: accessor((realm, receiver) => {
        const object = requireObjectFor(realm, receiver, "get Error.prototype.stack");
        return isError(object) ? stackOf(realm, object) : undefined;
      }, "setErrorStack"),
    },
  },
}));

function defineErrorKind(kind: string, length: number, body?: Body): void {
  defineConstructor(kind, () => ({
    length,
    parent: "Error",
    body: body ?? plainBody(kind),
    prototype: { parent: "Error.prototype", members: nameAndMessage(kind) },
  }));
  defineGlobals(() => ({ [kind]: link(kind) }));
}

defineGlobals(() => ({ Error: link("Error") }));
for (const kind of NATIVE_ERRORS) defineErrorKind(kind, 1);
defineErrorKind("AggregateError", 2, "constructAggregateError");
defineErrorKind("SuppressedError", 3, "constructSuppressedError");
