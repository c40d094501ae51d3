/** Compiles text at run time. Each operation gives a function for the bytecode to call, so the code can be paused. */

import type { Code, Source } from "../../bytecode/code.ts";
import { type Compilation, complete, SourceError } from "../../bytecode/source.ts";
import type { Slot } from "../../heap/cell.ts";
import type { Environment } from "../../heap/environment.ts";
import { type GuestString, isString, ownTextOf, textOf } from "../../heap/strings.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { makeFunction } from "../../objects/js/kinds/function.ts";
import { defineOperations } from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { compileDynamicFunction, compileEval } from "../compiler/index.ts";

/** What setting up a parser and a builder costs, however short the text. */
const STEPS_PER_COMPILATION = 500;
const BYTES_PER_COMPILATION = 2048;
const EVAL_NAME = "<eval>";

function compiled(realm: Realm, compile: () => Compilation<Code>, environment?: Environment): JsObject {
  realm.meter.charge(STEPS_PER_COMPILATION);
  realm.meter.allocate(BYTES_PER_COMPILATION);
  try {
    return makeFunction(realm, complete(compile()), environment);
  } catch (error) {
    // The limit on nesting assumes most of the host's stack, which deep calls may have taken.
    if (error instanceof RangeError) throw realm.rangeError(messages.tooDeep());
    throw error instanceof SourceError ? realm.syntaxError(error.message) : error;
  }
}

function sourceOf({ meter }: Realm, text: GuestString, filename: string): Source {
  meter.reserveText(text.length);
  return { filename, text: ownTextOf(meter, text), language: "javascript", builtin: false };
}

/** From the outside in. */
function scopeDescriptions({ meter }: Realm, innermost: Environment | undefined): string[] {
  const descriptions: string[] = [];
  for (let environment = innermost; environment !== undefined; environment = environment.parent) {
    const description = environment.slots[environment.slots.length - 1] as GuestString;
    meter.charge(description.length);
    descriptions.push(textOf(meter, description));
  }
  return descriptions.reverse();
}

defineOperations({
  // https://tc39.es/ecma262/#sec-performeval
  prepareEval(
    realm,
    callee: Slot,
    text: Slot,
    environment: Environment | undefined,
    isStrict: boolean,
    caller: GuestString,
  ) {
    if (!isString(text) || callee !== realm.intrinsic("eval")) return callee;
    // The caller's folder stays in the name, for relative imports.
    const filename = textOf(realm.meter, caller);
    const source = sourceOf(realm, text, filename.endsWith(EVAL_NAME) ? filename : filename + EVAL_NAME);
    const scopes = scopeDescriptions(realm, environment);
    return compiled(realm, () => compileEval(source, scopes, isStrict, realm.meter), environment);
  },
  prepareIndirectEval: (realm, text: GuestString) =>
    compiled(realm, () => compileEval(sourceOf(realm, text, EVAL_NAME), [], false, realm.meter)),
  prepareFunction(realm, prefix: string, parameters: GuestString, body: GuestString) {
    const { meter } = realm;
    meter.reserveText(parameters.length + body.length);
    return compiled(realm, () =>
      compileDynamicFunction(prefix, textOf(meter, parameters), textOf(meter, body), EVAL_NAME, meter),
    );
  },
});
