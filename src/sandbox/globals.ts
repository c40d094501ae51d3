/** Top-level names, as the host reads and writes them. */

import { apflVariable } from "../apfl/index.ts";
import { UNSET } from "../bytecode/code.ts";
import type { Value } from "../heap/cell.ts";
import { share } from "../objects/apfl/ownership.ts";
import { isCallable } from "../objects/js/kinds/executable.ts";
import { keyOfText } from "../objects/js/model/keys.ts";
import { Attribute, contentOf } from "../objects/js/model/property.ts";
import { defineData, get, getOwnProperty, hasOwn, set } from "../objects/js/operations/access.ts";
import { hasLibraryGlobal } from "../runtime/libraries/globals.ts";
import { requireRoom } from "./drivers/guest-calls.ts";
import type { Engine } from "./engine.ts";
import { Refusal } from "./marshal/guest-errors.ts";
import { isHostGlobal } from "./marshal/host-kind.ts";
import type { Inbound } from "./marshal/inbound.ts";
import type { Callee } from "./state/context.ts";
import { ApflGlobal } from "./state/sandbox-state.ts";
import { ExposedClass } from "./types/markers.ts";
import type { RunLimits } from "./types/options.ts";

/** JavaScript's first. It may run a getter. */
function findName({ realm, host }: Engine, name: string): Callee {
  const lexical = realm.lexicals.get(name);
  if (lexical !== undefined) {
    const value = contentOf(lexical);
    if (value === UNSET) throw new ReferenceError(`${name} has not been initialised`);
    return { value, language: "javascript" };
  }
  const key = keyOfText(name);
  if (hasOwn(realm, realm.global, key)) return { value: get(realm, realm.global, key), language: "javascript" };
  const variable = apflVariable(realm, name);
  const value = variable === undefined ? host.apflGlobal(name) : share(variable.value as Value);
  if (value === undefined) throw new ReferenceError(`${name} is not defined in this sandbox`);
  return { value, language: "apfl" };
}

export function findFunction(engine: Engine, name: string): Callee {
  const found = findName(engine, name);
  if (!isCallable(found.value)) throw new TypeError(`${name} is not a function`);
  return found;
}

export function readName(engine: Engine, name: string): unknown {
  return engine.scheduler.withOwnBudget("javascript", () => {
    const { value, language } = findName(engine, name);
    return engine.border.resultToHost(value, language);
  });
}

/** The script's own `Date` is what the host means by handing in its own. Its `console` is a way to see the output. */
const staysTheScripts = ({ realm }: Engine, name: string, value: unknown): boolean =>
  isHostGlobal(value, name) && name !== "console" && hasLibraryGlobal(realm, name);

/** Copies each value for both languages, and stores them only once all have been accepted. */
export function writeNames(engine: Engine, values: object, owner: object | undefined, limits?: RunLimits): void {
  const names = Object.keys(values);
  if (names.length === 0) return;
  const work = (): void => {
    const { border } = engine;
    const sources = Object.values(values);
    // Their instances may come before them.
    for (const source of sources) if (source instanceof ExposedClass) border.handleOfClass(source);
    const isKept = sources.map((source, i) => staysTheScripts(engine, names[i], source));
    const intoJavaScript = border.inbound("javascript", "globals", { holder: owner, areGlobals: true });
    const copies = sources.map((source, i) => (isKept[i] ? undefined : intoJavaScript.copy(source, names[i])));
    requireRoom(engine, copies);
    const { soleLanguage } = engine.settings;
    const apflCopies =
      soleLanguage === "javascript" ? undefined : copyForApfl(engine, names, sources, owner, intoJavaScript.longTexts);
    apflCopies?.forEach(({ value, refusal }, i) => {
      // Compiled apfl takes for granted that a variable stays set.
      if (value === undefined && apflVariable(engine.realm, names[i]) !== undefined) throw new Refusal(refusal);
    });
    names.forEach((name, i) => {
      if (soleLanguage !== "apfl" && !isKept[i]) writeJavaScriptName(engine, name, copies[i]);
      if (apflCopies !== undefined) writeApflName(engine, name, apflCopies[i]);
    });
  };
  engine.scheduler.withOwnBudget("javascript", work, limits);
}

/** These copies count only once apfl reads them, and they are no larger than JavaScript's, which have fitted. */
function copyForApfl(
  engine: Engine,
  names: string[],
  sources: unknown[],
  owner: object | undefined,
  longTexts: Inbound["longTexts"],
): ApflGlobal[] {
  const { meter, border } = engine;
  const { memoryLimit } = meter;
  const intoApfl = border.inbound("apfl", "globals", { holder: owner, areGlobals: true });
  intoApfl.longTexts = longTexts;
  meter.memoryLimit = Infinity;
  try {
    return sources.map((source, i) => {
      try {
        if (source === globalThis) throw new Refusal(`${names[i]} is the host's global object, which does not cross`);
        return new ApflGlobal(intoApfl.copy(source, names[i]), "");
      } catch (error) {
        if (error instanceof Refusal) return new ApflGlobal(undefined, error.message);
        throw error;
      }
    });
  } finally {
    meter.memoryLimit = memoryLimit;
  }
}

export function writeApflName({ state, realm }: Engine, name: string, global: ApflGlobal): void {
  state.apflGlobals.set(name, global);
  const variable = apflVariable(realm, name);
  if (variable !== undefined) variable.value = global.value;
}

function writeJavaScriptName({ realm, machine }: Engine, name: string, value: Value): void {
  const lexical = realm.lexicals.get(name);
  if (lexical?.attributes === Attribute.Accessor) throw new TypeError(`Cannot set ${name}: it is an import`);
  if (lexical !== undefined) {
    if (lexical.attributes !== Attribute.Writable) machine.distrustConstant(name);
    lexical.value = value;
    return;
  }
  const key = keyOfText(name);
  const current = getOwnProperty(realm, realm.global, key);
  if (current === undefined ? !realm.global.shape.extensible : !current.configurable && current.writable === false) {
    throw new TypeError(`Cannot set ${name}: that global is read-only`);
  }
  if (current === undefined || current.configurable) defineData(realm, realm.global, key, value);
  else set(realm, realm.global, key, value);
}
