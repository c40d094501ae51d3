/**
 * The global object, and the lazy properties that libraries give it.
 *
 * A lazy global is stored as an accessor, so reading it is a call, which can pause and which no cache skips. Its getter
 * loads the module and leaves a data property behind. The object's behaviour reports it as that data property all along,
 * so no script ever holds the getter or the setter. It is writable as long as it has a setter.
 */

import type { Slot, Value } from "../../heap/cell.ts";
import { type GuestString, makeString, textOf } from "../../heap/strings.ts";
import { messages } from "../../objects/js/errors/messages/libraries.ts";
import { executableOf } from "../../objects/js/kinds/executable.ts";
import { makeNativeClosure } from "../../objects/js/kinds/function.ts";
import { defineBehaviour, invokeGuest, ordinary, setOnReceiver } from "../../objects/js/kinds/ordinary.ts";
import {
  defineClosure,
  defineGlobals,
  defineObject,
  defineOperations,
  globalMembers,
  link,
  type Member,
  type Members,
  type Native,
  type VariadicBody,
} from "../../objects/js/library/library.ts";
import { type Key, keyOfText } from "../../objects/js/model/keys.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { Accessor, Attribute, type Descriptor, isAccessorDescriptor } from "../../objects/js/model/property.ts";
import { ABSENT, addOwn, attributesOf, ownContent, redefineOwn } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Library } from "./library.ts";
import { defaultLibraries, givenLibraries, libraryState, libraryWith } from "./modules.ts";

const LAZY = Attribute.Accessor | Attribute.Configurable;

/** The object in which library code looks up free names first: the default globals, out of every script's reach. */
const ORIGINALS = "OriginalGlobals";

const lazyGetters = new Set<Native | undefined>();

const isLazy = (content: Slot): content is Accessor & { getter: JsObject } =>
  content instanceof Accessor && content.getter !== undefined && lazyGetters.has(executableOf(content.getter).native);

function load(realm: Realm, holder: JsObject, name: string, getter: JsObject, among: readonly Library[]): Value {
  const target = libraryWith(realm, "globals", name, among)?.globals?.[name];
  if (target === undefined) throw realm.referenceError(messages.libraryGlobalGone(name));
  const texts = [name, target].map((text) => makeString(realm.meter, text));
  return invokeGuest(realm, "loadLibraryGlobal", undefined, [holder, getter, ...texts]);
}

/** Turns a lazy property into the data property that it has passed for. */
function settle(realm: Realm, holder: JsObject, key: Key, { setter }: Accessor, value: Value): void {
  const attributes = (attributesOf(holder, key) & ~Attribute.Accessor) | (setter ? Attribute.Writable : Attribute.None);
  redefineOwn(realm.meter, holder, key, value, attributes);
}

export const libraryGlobalOperations = defineOperations({
  /** The module may have replaced or deleted the global while it loaded. */
  settleLibraryGlobal(realm, holder: JsObject, getter: JsObject, name: GuestString, value: Value) {
    const key = keyOfText(textOf(realm.meter, name));
    const content = ownContent(holder, key);
    if (isLazy(content) && content.getter === getter) settle(realm, holder, key, content, value);
  },
});

function getOwnProperty(realm: Realm, object: JsObject, key: Key): Descriptor | undefined {
  const content = ownContent(object, key);
  const stored = ordinary.getOwnProperty(realm, object, key);
  if (!isLazy(content)) return stored;
  // Loading ends its laziness, so a replay would take another way.
  realm.runtime.journal.forgo();
  return {
    // Most callers want only the attributes.
    get value() {
      return realm.runtime.call(content.getter, object, []);
    },
    writable: content.setter !== undefined,
    enumerable: stored?.enumerable,
    configurable: stored?.configurable,
  };
}

function defineOwnProperty(realm: Realm, object: JsObject, key: Key, wanted: Descriptor): boolean {
  const content = ownContent(object, key);
  if (!isLazy(content)) return ordinary.defineOwnProperty(realm, object, key, wanted);
  // Loading ends its laziness, so a replay would take another way.
  realm.runtime.journal.forgo();
  const isConfigurable = (attributesOf(object, key) & Attribute.Configurable) !== 0;
  const isReplaced = "value" in wanted || isAccessorDescriptor(wanted);
  if (isConfigurable && !isReplaced) {
    // Freezing the global object loads nothing. The setter may be needed again only if the property stays configurable.
    const { writable = content.setter !== undefined, ...attributes } = wanted;
    if (writable ? content.setter !== undefined : wanted.configurable === false) {
      return ordinary.defineOwnProperty(realm, object, key, {
        ...attributes,
        set: writable ? content.setter : undefined,
      });
    }
  }
  if (isConfigurable && isReplaced) settle(realm, object, key, content, undefined);
  else realm.runtime.call(content.getter, object, []);
  return ordinary.defineOwnProperty(realm, object, key, wanted);
}

const globalBehaviour = defineBehaviour("global object", { getOwnProperty, defineOwnProperty });

const native = (call: VariadicBody): Native => ({ name: undefined, variadic: true, call, construct: undefined });

function lazyMember(holder: string, name: string): Member {
  const getter = native((realm, _receiver, _args, callee) =>
    load(realm, realm.intrinsic(holder), name, callee, defaultLibraries),
  );
  const setter = native((realm, receiver, [value]) => void setOnReceiver(realm, name, value, receiver));
  lazyGetters.add(getter);
  return { kind: "accessor", attributes: LAZY, getter, setter };
}

const lazyMembers = (holder: string, { globals = {} }: Library): Members =>
  Object.fromEntries(Object.keys(globals).map((name) => [name, lazyMember(holder, name)]));

/** Adds a library to every sandbox. Its globals are rows of the global object's table, so they cost nothing until used. */
export function defineDefaultLibrary(library: Library): void {
  defaultLibraries.push(library);
  defineGlobals(() => lazyMembers("globalThis", library));
}

defineObject("globalThis", () => ({ behaviour: globalBehaviour, members: globalMembers() }));

const onlyForLibraries: Members = {};

/** Makes an intrinsic a free name of library code, for a package that cannot be made to ask the services for it. */
export function showToLibraries(intrinsic: string): void {
  onlyForLibraries[intrinsic] = link(intrinsic);
}

defineObject(ORIGINALS, () => {
  const members = { ...globalMembers(), ...onlyForLibraries };
  for (const name in members) if (members[name].kind === "method") members[name] = link(`globalThis.${name}`);
  for (const library of defaultLibraries) Object.assign(members, lazyMembers(ORIGINALS, library));
  return { parent: null, members };
});

/** Where a free name of library code is to be found. */
export function holderForLibraries(realm: Realm, name: string): JsObject {
  const originals = realm.intrinsic(ORIGINALS);
  return attributesOf(originals, name) === ABSENT ? realm.global : originals;
}

/** Whether the name is one of the sandbox's own globals. It loads nothing. */
export const hasLibraryGlobal = (realm: Realm, name: string): boolean =>
  realm.global.shape.dictionary?.builtin?.owns(name) === true ||
  libraryWith(realm, "globals", name, givenLibraries(realm)) !== undefined;

const nameIn = (realm: Realm, callee: JsObject): string => textOf(realm.meter, callee.s0 as GuestString);

const givenGetter = defineClosure("getLibraryGlobal", (realm, _receiver, _args, callee) =>
  load(realm, realm.global, nameIn(realm, callee), callee, givenLibraries(realm)),
);
const givenSetter = defineClosure(
  "setLibraryGlobal",
  (realm, receiver, [value], callee) => void setOnReceiver(realm, keyOfText(nameIn(realm, callee)), value, receiver),
);
lazyGetters.add(givenGetter);

/** Gives a new or restored realm the host's libraries. Those that it did not have before add their globals, if they can. */
export function installLibraries(realm: Realm, libraries: readonly Library[]): void {
  const state = libraries.length > 0 ? realm.state(libraryState) : realm.stateIfAny(libraryState);
  if (state === undefined) return;
  const missing = state.givenNames.find((name) => !libraries.some((library) => library.name === name));
  if (missing !== undefined) {
    throw new TypeError(`The snapshot needs the library ${JSON.stringify(missing)}: give it in the option libraries`);
  }
  state.given = libraries.toReversed();
  for (const { name, globals = {} } of libraries) {
    if (state.givenNames.includes(name)) continue;
    state.givenNames.push(name);
    for (const global in globals) addLazyGlobal(realm, global);
  }
}

function addLazyGlobal(realm: Realm, name: string): void {
  const { global, meter } = realm;
  const key = keyOfText(name);
  const present = attributesOf(global, key);
  // What a script or the host has put there is enumerable.
  if (present === ABSENT ? !global.shape.extensible : (present & Attribute.Enumerable) !== 0) return;
  if (present !== ABSENT && (present & Attribute.Configurable) === 0) return;
  const [getter, setter] = [givenGetter, givenSetter].map((half) =>
    makeNativeClosure(realm, half, makeString(meter, name)),
  );
  if (present === ABSENT) addOwn(realm, global, key, new Accessor(getter, setter), LAZY);
  else redefineOwn(meter, global, key, new Accessor(getter, setter), LAZY);
}
