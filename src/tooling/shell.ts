/** The globals that the command line gives JavaScript. */

import type { Value } from "../heap/cell.ts";
import { makeString } from "../heap/strings.ts";
import { JsonParser } from "../javascript/builtins/json/parser.ts";
import { describe } from "../objects/js/errors/describe.ts";
import { makeArray } from "../objects/js/kinds/array.ts";
import { defineObject, method } from "../objects/js/library/library.ts";
import { Attribute } from "../objects/js/model/property.ts";
import { defineData } from "../objects/js/operations/access.ts";
import { toNumber, toText } from "../objects/js/operations/conversions.ts";
import type { System } from "../objects/js/realm/host.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { createEngine } from "../sandbox/create.ts";
import type { Settings } from "../sandbox/engine.ts";
import { type Sandbox, sandboxAround } from "../sandbox/sandbox.ts";
import { evalScript, installIntrinsic } from "../sandbox/test262.ts";

const HIGHEST_STATUS = 255;

function read(realm: Realm, path: string): string {
  let text: string;
  try {
    text = (realm.runtime.host.system as System).readFile(path).replace(/\r\n?/g, "\n");
  } catch (error) {
    throw error instanceof Error ? realm.error("Error", error.message) : error;
  }
  realm.meter.reserveText(text.length);
  return text;
}

function load(realm: Realm, _receiver: Value, name: Value): Value {
  const path = toText(realm, name);
  return evalScript(realm, read(realm, path), path);
}

function exit(realm: Realm, _receiver: Value, code: Value): Value {
  const status = code === undefined ? 0 : toNumber(realm, code);
  if (!Number.isInteger(status)) throw realm.typeError(`An exit status is a whole number, not ${describe(code)}`);
  return (realm.runtime.host.system as System).exit(status & HIGHEST_STATUS);
}

const members = {
  load: method(1, load),
  loadJSON: method(1, (realm, _receiver, path) =>
    new JsonParser(makeString(realm.meter, read(realm, toText(realm, path))), undefined, false).resume(realm),
  ),
  gc: method(0, (realm) => realm.runtime.collect()),
  exit: method(1, exit),
};

defineObject("commandLine", () => ({ members }));

/** Without a system there is only `print`. */
function installShell(realm: Realm): void {
  const { system } = realm.runtime.host;
  installIntrinsic(realm, "print", "shell.print");
  if (system === undefined) return;
  for (const name in members) installIntrinsic(realm, name, `commandLine.${name}`);
  const args = system.args.map((arg) => makeString(realm.meter, arg));
  defineData(realm, realm.global, "scriptArgs", makeArray(realm, args), Attribute.Hidden);
}

/** A sandbox as the commands make it. The settings are not checked. */
export function shellSandbox(settings: Settings): Sandbox {
  const engine = createEngine(settings);
  installShell(engine.realm);
  return sandboxAround(engine);
}
