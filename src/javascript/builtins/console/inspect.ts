/** Printing as a script asks for it: the console's options, and the functions that an object's own method is given. */

import type { Value } from "../../../heap/cell.ts";
import { isString, makeString } from "../../../heap/strings.ts";
import { defineObject, type FixedBody, functionMembers } from "../../../objects/js/library/library.ts";
import { makeObject } from "../../../objects/js/model/create.ts";
import { JsObject } from "../../../objects/js/model/object.ts";
import { toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { defineState } from "../../../objects/js/realm/realm-state.ts";
import { type InspectOptions, inspect } from "../../inspect/index.ts";
import { readOptions } from "../../inspect/options.ts";
import { paint, styleNamed } from "../../inspect/style.ts";

/** `util.inspect.defaultOptions`, once a script has touched it. */
export const inspectDefaults = defineState("inspectDefaults", JsObject, (realm) => makeObject(realm));

export const consoleOptions = (realm: Realm, given?: Value): InspectOptions => ({
  customInspect: true,
  ...readOptions(realm, realm.stateIfAny(inspectDefaults)),
  ...readOptions(realm, given),
});

function defineFunction(name: string, call: FixedBody): void {
  const body = { name: undefined, variadic: false, call, construct: undefined };
  defineObject(name, () => ({ body, members: functionMembers(2, name) }));
}

defineFunction("inspect", (realm, _receiver, value, options) =>
  makeString(realm.meter, inspect(realm, value, consoleOptions(realm, options))),
);

defineFunction("stylizeNoColor", (_realm, _receiver, text) => text);

defineFunction("stylizeWithColor", (realm, _receiver, text, name) => {
  const style = isString(name) ? styleNamed(toText(realm, name)) : undefined;
  return style === undefined ? text : makeString(realm.meter, paint(toText(realm, text), style));
});
