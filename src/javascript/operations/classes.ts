/** Classes, methods and `super`. */

import { UNSET } from "../../bytecode/code.ts";
import type { Slot, Value } from "../../heap/cell.ts";
import { type GuestString, makeString, textOf } from "../../heap/strings.ts";
import { GuestSymbol, makeSymbol, SymbolKind } from "../../heap/symbols.ts";
import { describe, describeKey } from "../../objects/js/errors/describe.ts";
import { messages as core } from "../../objects/js/errors/messages/core.ts";
import { messages } from "../../objects/js/errors/messages/language.ts";
import { isConstructor } from "../../objects/js/kinds/executable.ts";
import { defineOperations, leaf, withShortcut } from "../../objects/js/library/library.ts";
import { Via } from "../../objects/js/model/behaviour.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { addOwn, changePrototype, writeOwn } from "../../objects/js/model/storage.ts";
import { defineData, definePropertyOrThrow, deleteProperty, get, set } from "../../objects/js/operations/access.ts";
import { toObject, toPropertyKey, toText } from "../../objects/js/operations/conversions.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { MethodKind } from "../compiler/emit/intrinsics.ts";

const STEPS_PER_CLASS = 16;
const STEPS_PER_METHOD = 4;

function parentPrototype(realm: Realm, heritage: Slot): JsObject | null {
  if (heritage === UNSET) return realm.objectPrototype;
  if (heritage === null) return null;
  if (!isConstructor(heritage)) throw realm.typeError(messages.badHeritage(describe(heritage)));
  const prototype = get(realm, heritage, "prototype");
  if (prototype === null || isObject(prototype)) return prototype;
  throw realm.typeError(messages.badHeritagePrototype(describe(prototype)));
}

function nameOfKey(realm: Realm, key: Value): string {
  if (!(key instanceof GuestSymbol)) return toText(realm, key);
  return key.description === undefined ? "" : `[${textOf(realm.meter, key.description)}]`;
}

defineOperations({
  makeClass(realm, made: JsObject, heritage: Slot) {
    realm.meter.charge(STEPS_PER_CLASS);
    const prototype = makeObject(realm, parentPrototype(realm, heritage));
    addOwn(realm, prototype, "constructor", made, Attribute.Hidden);
    addOwn(realm, made, "prototype", prototype, Attribute.None);
    if (isObject(heritage)) changePrototype(realm, made, heritage);
    return prototype;
  },
  defineMethod(realm, object: JsObject, name: Value, method: JsObject, kind: MethodKind, enumerable: boolean) {
    realm.meter.charge(STEPS_PER_METHOD);
    const key = toPropertyKey(realm, name);
    if (kind === MethodKind.Method)
      defineData(realm, object, key, method, enumerable ? Attribute.Plain : Attribute.Hidden);
    else if (kind === MethodKind.Getter)
      definePropertyOrThrow(realm, object, key, { get: method, enumerable, configurable: true });
    else definePropertyOrThrow(realm, object, key, { set: method, enumerable, configurable: true });
  },
  // https://tc39.es/ecma262/#sec-setfunctionname
  nameFunction(realm, made: JsObject, key: Value, prefix: string) {
    writeOwn(made, "name", makeString(realm.meter, prefix + nameOfKey(realm, key)));
  },
  newPrivateName: leaf((realm, description: GuestString) => makeSymbol(realm.meter, description, SymbolKind.Private)),
  parentOf: withShortcut(
    (_site, object) => ({ test: "", value: `${object}.shape.prototype` }),
    leaf((_realm, object: JsObject) => object.shape.prototype),
  ),
  getSuper(realm, base: JsObject | null, name: Value, receiver: Value) {
    if (base === null) throw realm.typeError(core.readOfNullish("null", "super"));
    return base.shape.behaviour.get(realm, base, toPropertyKey(realm, name), receiver, Via.StrictCode);
  },
  setSuper(realm, base: Value, name: Value, value: Value, receiver: Value, isStrict: boolean) {
    const via = isStrict ? Via.StrictCode : Via.SloppyCode;
    if (base === null || base === undefined) throw realm.typeError(core.writeOfNullish(`${base}`, describe(name)));
    const key = toPropertyKey(realm, name);
    if (!isObject(base) || base === receiver) return set(realm, base, key, value, via);
    const outcome = base.shape.behaviour.set(realm, base, key, value, receiver, via);
    if (outcome === false && isStrict) throw realm.typeError(core.cannotAssign(describeKey(key), describe(receiver)));
    return outcome;
  },
  deleteStrictly: (realm, base: Value, name: Value) =>
    deleteProperty(realm, toObject(realm, base), toPropertyKey(realm, name), Via.StrictCode),
});
