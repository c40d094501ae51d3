/** Makes function objects. */

import { type Code, Form } from "../../../bytecode/code.ts";
import type { Value } from "../../../heap/cell.ts";
import type { Environment } from "../../../heap/environment.ts";
import { wrapText } from "../../../heap/strings.ts";
import type { Native } from "../library/library.ts";
import type { Behaviour } from "../model/behaviour.ts";
import { defineTemplate, instantiate, makeObject, shapeOf, type Template } from "../model/create.ts";
import { JsObject, NO_ELEMENTS, OBJECT_BYTES } from "../model/object.ts";
import { Attribute } from "../model/property.ts";
import type { Shape } from "../model/shape.ts";
import type { Realm } from "../realm/realm.ts";
import { EXECUTABLE_BYTES, Executable } from "./executable.ts";
import { functionBehaviour } from "./ordinary.ts";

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

export function makeExecutable(realm: Realm, code: Code): Executable {
  realm.meter.allocate(EXECUTABLE_BYTES);
  return new Executable(realm, code, undefined, code.form === Form.Function || code.form >= Form.BaseClass);
}

export const functionShape = (realm: Realm, form: Form): Shape => shapeOf(realm, templates[form]);

/** A function with the properties that its form calls for. */
export function makeClosure(executable: Executable, environment: Environment | undefined): JsObject {
  const { realm } = executable;
  const { form, length, name } = executable.code as Code;
  realm.meter.allocate(OBJECT_BYTES);
  const closure = new JsObject(
    functionShape(realm, form),
    NO_ELEMENTS,
    executable,
    environment,
    length,
    wrapText(name),
  );
  if (form === Form.Function) closure.s3 = instantiate(realm, instancePrototype, undefined, closure);
  else if (form === Form.Generator) closure.s3 = makeObject(realm, realm.intrinsic("GeneratorPrototype"));
  else if (form === Form.AsyncGenerator) closure.s3 = makeObject(realm, realm.intrinsic("AsyncGeneratorPrototype"));
  return closure;
}

/** A function for code that a front end has just compiled: a script, a module, or the text of `eval`. */
export const makeFunction = (realm: Realm, code: Code, environment?: Environment): JsObject =>
  makeClosure(makeExecutable(realm, code), environment);

function closureExecutable(realm: Realm, native: Native): Executable {
  realm.closureExecutables ??= new Map();
  let executable = realm.closureExecutables.get(native);
  if (executable === undefined) {
    executable = new Executable(realm, undefined, native, native.construct !== undefined);
    realm.closureExecutables.set(native, executable);
  }
  return executable;
}

/** A function of a `defineClosure` native. */
export function makeNativeClosure(realm: Realm, native: Native, state: Value, length = 0, name: Value = ""): JsObject {
  realm.meter.allocate(OBJECT_BYTES);
  return new JsObject(shapeOf(realm, method), NO_ELEMENTS, closureExecutable(realm, native), state, length, name);
}

/** The same without properties, and with any prototype and callable behaviour: for bound functions and proxies. */
export function makeBareClosure(
  realm: Realm,
  native: Native,
  state: Value,
  prototype: JsObject | null,
  behaviour: Behaviour = functionBehaviour,
): JsObject {
  const closure = makeObject(realm, prototype, closureExecutable(realm, native), behaviour);
  closure.s0 = state;
  return closure;
}
