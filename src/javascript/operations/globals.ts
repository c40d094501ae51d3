/** https://tc39.es/ecma262/#sec-global-environment-records */

import type { Value } from "../../heap/cell.ts";
import type { Environment } from "../../heap/environment.ts";
import { type GuestString, textOf } from "../../heap/strings.ts";
import type { Machine } from "../../machine/machine.ts";
import { clip } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/language.ts";
import { messages as moduleMessages } from "../../objects/js/errors/messages/modules.ts";
import { defineOperations, type OperationBody } from "../../objects/js/library/library.ts";
import { Via } from "../../objects/js/model/behaviour.ts";
import { keyOfText } from "../../objects/js/model/keys.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { Attribute, descriptorOf, Property, STALE } from "../../objects/js/model/property.ts";
import { ABSENT, attributesOf } from "../../objects/js/model/storage.ts";
import { definePropertyOrThrow, deleteProperty, hasProperty, set } from "../../objects/js/operations/access.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { boxesOf } from "../../runtime/modules/namespace.ts";

const STEPS_PER_DECLARATION = 4;
const OF_VARIABLE = Attribute.Writable | Attribute.Enumerable;

const withName =
  <A, B>(body: (realm: Realm, name: string, first: A, second: B) => ReturnType<OperationBody>): OperationBody =>
  (realm, name: GuestString, first: A, second: B) => {
    realm.meter.charge(STEPS_PER_DECLARATION);
    return body(realm, textOf(realm.meter, name), first, second);
  };

const canDeclareVariable = ({ global }: Realm, name: string): boolean =>
  global.shape.extensible || attributesOf(global, name) !== ABSENT;

function isFixed({ global }: Realm, name: string): boolean {
  const attributes = attributesOf(global, name);
  return attributes !== ABSENT && (attributes & Attribute.Configurable) === 0;
}

function checkVariable(realm: Realm, name: string): void {
  if (realm.lexicals.has(name)) throw realm.syntaxError(messages.alreadyDeclared(clip(name)));
  if (!canDeclareVariable(realm, name)) throw realm.typeError(messages.cannotDeclareGlobal(clip(name)));
}

function define(realm: Realm, name: string, isDeletable: boolean, value: Value): void {
  definePropertyOrThrow(realm, realm.global, name, descriptorOf(value, isDeletable ? Attribute.Plain : OF_VARIABLE));
}

function declareVariable(realm: Realm, name: string, isDeletable: boolean): void {
  if (attributesOf(realm.global, name) === ABSENT) define(realm, name, isDeletable, undefined);
}

const canHoist = (realm: Realm, name: string): boolean => !realm.lexicals.has(name) && canDeclareVariable(realm, name);

/** Removes a `let`, `const`, `class` or import, and gives a copy of its variable that no cache knows. */
export function takeLexical({ lexicals, runtime }: Realm, name: string): Property | undefined {
  const variable = lexicals.get(name);
  if (variable === undefined) return undefined;
  const copy = new Property(variable.value, variable.attributes);
  if (variable.attributes === Attribute.None) (runtime as Machine).distrustConstant(name);
  variable.value = STALE;
  lexicals.delete(name);
  return copy;
}

/** Puts a variable in the place of any that has the name. */
export function replaceLexical(realm: Realm, name: string, variable: Property): void {
  takeLexical(realm, name);
  realm.declareLexical(name, false);
  realm.lexicals.set(name, variable);
}

/** A `var` or function can be hidden by a new declaration, but not such as `undefined`. */
function checkReplaceable(realm: Realm, name: string): void {
  if (isFixed(realm, name) && (attributesOf(realm.global, name) & Attribute.Writable) === 0) {
    throw realm.syntaxError(messages.alreadyDeclared(clip(name)));
  }
}

function importedBox(realm: Realm, namespace: JsObject, name: GuestString): Environment | undefined {
  return boxesOf(realm, namespace).get(keyOfText(textOf(realm.meter, name)));
}

defineOperations({
  checkGlobalReplaceable: withName(checkReplaceable),
  forgetGlobalLexical: withName((realm, name) => {
    takeLexical(realm, name);
  }),
  checkImport(realm, namespace: JsObject, name: GuestString, specifier: GuestString) {
    if (importedBox(realm, namespace, name) !== undefined) return;
    const [module, exported] = [specifier, name].map((text) => clip(textOf(realm.meter, text)));
    throw realm.syntaxError(moduleMessages.moduleNoExport(module, exported));
  },
  declareGlobalImport: withName((realm, name, namespace: JsObject, imported: GuestString) => {
    const box = importedBox(realm, namespace, imported);
    if (box !== undefined) replaceLexical(realm, name, new Property(box, Attribute.Accessor));
  }),
  checkGlobalLexical: withName((realm, name) => {
    if (realm.lexicals.has(name) || isFixed(realm, name)) throw realm.syntaxError(messages.alreadyDeclared(clip(name)));
  }),
  checkGlobalVariable: withName(checkVariable),
  checkGlobalFunction: withName((realm, name) => {
    checkVariable(realm, name);
    if (isFixed(realm, name) && attributesOf(realm.global, name) !== OF_VARIABLE) {
      throw realm.typeError(messages.cannotDeclareGlobal(clip(name)));
    }
  }),
  declareGlobalLexical: withName((realm, name, isConstant: boolean) => {
    realm.declareLexical(name, !isConstant);
  }),
  initializeGlobalLexical: withName((realm, name, value: Value) => {
    (realm.lexicals.get(name) as Property).value = value;
  }),
  declareGlobalVariable: withName(declareVariable),
  declareGlobalFunction: withName((realm, name, isDeletable: boolean, value: Value) => {
    define(realm, name, isDeletable && !isFixed(realm, name), value);
  }),
  declareHoistedGlobal: withName((realm, name, isDeletable: boolean) => {
    if (canHoist(realm, name)) declareVariable(realm, name, isDeletable);
  }),
  setHoistedGlobal: withName((realm, name, value: Value) =>
    canHoist(realm, name) ? set(realm, realm.global, name, value, Via.SloppyCode) : undefined,
  ),
  hasGlobal: withName((realm, name) => realm.lexicals.has(name) || hasProperty(realm, realm.global, name)),
  deleteGlobal: withName(
    (realm, name) => !realm.lexicals.has(name) && deleteProperty(realm, realm.global, name, Via.SloppyCode),
  ),
});
