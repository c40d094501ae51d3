/** `print` and `$262`: https://github.com/tc39/test262/blob/main/INTERPRETING.md#host-defined-functions */

import { SourceError } from "../bytecode/source.ts";
import type { Value } from "../heap/cell.ts";
import { GuestSymbol } from "../heap/symbols.ts";
import { BufferData } from "../javascript/builtins/binary/buffer-data.ts";
import { compileScript } from "../javascript/compiler/index.ts";
import { describe } from "../objects/js/errors/describe.ts";
import { makeFunction } from "../objects/js/kinds/function.ts";
import {
  accessor,
  constructs,
  defineConstructor,
  defineObject,
  link,
  method,
  variadic,
} from "../objects/js/library/library.ts";
import { isObject } from "../objects/js/model/object.ts";
import { Attribute } from "../objects/js/model/property.ts";
import { defineData } from "../objects/js/operations/access.ts";
import { toText } from "../objects/js/operations/conversions.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { addRealm } from "../objects/js/realm/realms.ts";
import { errorAt } from "../runtime/modules/errors.ts";

const STEPS_PER_LINE = 16;

/** Runs a text as a script of its own. The native must return the result. */
export function evalScript(realm: Realm, text: string, filename: string): Value {
  let script: Value;
  try {
    script = makeFunction(
      realm,
      compileScript({ filename, text, language: "javascript", builtin: false }, "script", realm.meter),
    );
  } catch (error) {
    throw error instanceof SourceError ? errorAt(realm, "SyntaxError", error.message, error) : error;
  }
  return realm.runtime.invoke(script, undefined, []);
}

function print(realm: Realm, _receiver: Value, args: Value[]): Value {
  const texts = args.map((arg) => (arg instanceof GuestSymbol ? describe(arg) : toText(realm, arg)));
  realm.meter.charge(STEPS_PER_LINE);
  realm.meter.reserveText(texts.reduce((length, text) => length + text.length + 1, 0));
  realm.runtime.host.console?.("log", texts.join(" "));
  return undefined;
}

defineObject("shell", () => ({ members: { print: variadic(1, print) } }));

function refuse(realm: Realm): never {
  throw realm.typeError("AbstractModuleSource cannot be constructed");
}

// https://tc39.es/proposal-source-phase-imports/. No kind of module here has a source, so only `$262` leads to it.
defineConstructor("AbstractModuleSource", () => ({
  length: 0,
  body: constructs(refuse, refuse),
  prototype: { members: { "@@toStringTag": accessor(() => undefined) } },
}));

defineObject("$262", () => ({
  members: {
    AbstractModuleSource: link("AbstractModuleSource"),
    global: link("globalThis"),
    createRealm: method(0, (realm) => {
      const created = addRealm(realm);
      installTest262(created);
      return created.intrinsic("$262");
    }),
    detachArrayBuffer: method(1, (realm, _receiver, buffer) => {
      const data = isObject(buffer) ? buffer.payload : undefined;
      if (!(data instanceof BufferData) || data.isShared || data.isImmutable)
        throw realm.typeError(`${describe(buffer)} is not an ArrayBuffer`);
      data.detach(realm.meter);
      return null;
    }),
    evalScript: method(1, (realm, _receiver, text) => evalScript(realm, toText(realm, text), "<evalScript>")),
    gc: method(0, (realm) => realm.runtime.collect()),
  },
}));

export function installIntrinsic(realm: Realm, name: string, intrinsic: string): void {
  defineData(realm, realm.global, name, realm.intrinsic(intrinsic), Attribute.Hidden);
}

export function installTest262(realm: Realm): void {
  installIntrinsic(realm, "print", "shell.print");
  installIntrinsic(realm, "$262", "$262");
}
