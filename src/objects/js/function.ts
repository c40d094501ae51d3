/** Makes function objects. */

import { type Code, Form } from "../../bytecode/code.ts";
import type { Value } from "../../heap/cell.ts";
import type { Environment } from "../../heap/environment.ts";
import { wrapText } from "../../heap/strings.ts";
import type { Behaviour } from "./behaviour.ts";
import { defineTemplate, instantiate, makeObject, shapeOf, type Template } from "./create.ts";
import type { Native } from "./library.ts";
import { JsObject, NO_ELEMENTS, OBJECT_BYTES } from "./object.ts";
import { functionBehaviour } from "./ordinary.ts";
import { Attribute } from "./property.ts";
import type { Realm } from "./realm.ts";
import { ROUTINE_BYTES, Routine } from "./routine.ts";
import type { Shape } from "./shape.ts";

const LENGTH = ["length", Attribute.Configurable] as const;
const NAME = ["name", Attribute.Configurable] as const;
const PROTOTYPE = ["prototype", Attribute.Writable] as const;

const method = defineTemplate("Function.prototype", [LENGTH, NAME], functionBehaviour);
const templates: Record<Form, Template> = {
  [Form.Function]: defineTemplate("Function.prototype", [LENGTH, NAME, PROTOTYPE], functionBehaviour),
  [Form.Method]: method,
  [Form.Generator]: defineTemplate("GeneratorFunction.prototype", [LENGTH, NAME, PROTOTYPE], functionBehaviour),
  [Form.Async]: defineTemplate("AsyncFunction.prototype", [LENGTH, NAME], functionBehaviour),
  [Form.AsyncGenerator]: defineTemplate(
    "AsyncGeneratorFunction.prototype",
    [LENGTH, NAME, PROTOTYPE],
    functionBehaviour,
  ),
  [Form.BaseClass]: method,
  [Form.DerivedClass]: method,
};
const instancePrototype = defineTemplate("Object.prototype", [["constructor", Attribute.Hidden]]);

export function makeRoutine(realm: Realm, code: Code): Routine {
  realm.meter.allocate(ROUTINE_BYTES);
  return new Routine(realm, code, undefined, code.form === Form.Function || code.form >= Form.BaseClass);
}

export const functionShape = (realm: Realm, form: Form): Shape => shapeOf(realm, templates[form]);

/** A function with the properties that its form calls for. */
export function makeClosure(routine: Routine, environment: Environment | undefined): JsObject {
  const { realm } = routine;
  const { form, length, name } = routine.code as Code;
  realm.meter.allocate(OBJECT_BYTES);
  const closure = new JsObject(functionShape(realm, form), NO_ELEMENTS, routine, environment, length, wrapText(name));
  if (form === Form.Function) closure.s3 = instantiate(realm, instancePrototype, undefined, closure);
  else if (form === Form.Generator) closure.s3 = makeObject(realm, realm.intrinsic("GeneratorPrototype"));
  else if (form === Form.AsyncGenerator) closure.s3 = makeObject(realm, realm.intrinsic("AsyncGeneratorPrototype"));
  return closure;
}

/** A function for code that a front end has just compiled: a script, a module, or the text of `eval`. */
export const makeFunction = (realm: Realm, code: Code, environment?: Environment): JsObject =>
  makeClosure(makeRoutine(realm, code), environment);

function closureRoutine(realm: Realm, native: Native): Routine {
  let routine = realm.closureRoutines.get(native);
  if (routine === undefined) {
    routine = new Routine(realm, undefined, native, native.construct !== undefined);
    realm.closureRoutines.set(native, routine);
  }
  return routine;
}

/** A function of a `defineClosure` native. */
export function makeNativeClosure(realm: Realm, native: Native, state: Value, length = 0, name: Value = ""): JsObject {
  realm.meter.allocate(OBJECT_BYTES);
  return new JsObject(shapeOf(realm, method), NO_ELEMENTS, closureRoutine(realm, native), state, length, name);
}

/** The same without properties, and with any prototype and callable behaviour: for bound functions and proxies. */
export function makeBareClosure(
  realm: Realm,
  native: Native,
  state: Value,
  prototype: JsObject | null,
  behaviour: Behaviour = functionBehaviour,
): JsObject {
  const closure = makeObject(realm, prototype, closureRoutine(realm, native), behaviour);
  closure.s0 = state;
  return closure;
}
