/**
 * Which libraries a realm has, and which of their modules it has loaded.
 *
 * A library is ordinary guest code, so all that a loaded module holds is in the heap. Its modules may share private
 * state in any form, so they must all come from one release. A realm therefore *pins* a library when it loads the first
 * module, and a snapshot holds the rest of each pinned library in the form in which it was given.
 *
 * Loading costs a sandbox the steps of the module's top level, whatever the process has decoded before. The loader is
 * src/sandbox/libraries.guest.ts.
 */

import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { makeString } from "../../heap/strings.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { defineState } from "../../objects/js/realm/realm-state.ts";
import type { Library } from "./library.ts";
import { storedLibrary } from "./stored-library.ts";

/** Those that every sandbox has. */
export const defaultLibraries: Library[] = [];

export class Libraries implements Cell {
  mark = 0;
  /** The host's, the last one first. A snapshot holds only their names. */
  given: readonly Library[] = [];
  givenNames: string[] = [];
  /** The exports of each module that has loaded. */
  readonly loaded = new Map<string, Value>();
  /** The loader's record of each module that has started to load. */
  readonly started = new Map<string, JsObject>();
  /** The prototypes that have gone through `defineInterface`, by their tags. */
  readonly interfaces = new Map<string, JsObject>();
  /** By name. */
  readonly pinned = new Map<string, Library>();

  bytes(): number {
    return (this.loaded.size + this.started.size + this.interfaces.size) * Bytes.MapEntry;
  }

  traceChildren(tracer: Tracer): void {
    for (const map of [this.loaded, this.started, this.interfaces])
      for (const value of map.values()) tracer.value(value);
  }

  copiedFrom(original: this): void {
    this.given = original.given;
  }

  /** The pinned libraries without the host's data, and without the modules whose code is in the heap by now. */
  remainders(): Map<string, Library> {
    const remainders = new Map<string, Library>();
    for (const { name, modules, globals = {}, imports = {} } of this.pinned.values()) {
      const waiting = Object.entries(modules).filter(([id]) => !this.loaded.has(id));
      remainders.set(name, { name, modules: Object.fromEntries(waiting), globals, imports });
    }
    return remainders;
  }
}

registerCell(
  "Libraries",
  Libraries,
  () => new Libraries(),
  () => ({
    givenNames: field.list(field.text),
    loaded: field.map(field.text, field.value),
    started: field.map(field.text, field.cell(JsObject)),
    interfaces: field.map(field.text, field.cell(JsObject)),
    pinned: field.converted(field.map(field.text, storedLibrary), (state: Libraries) => state.remainders()),
  }),
);

export const libraryState = defineState("libraries", Libraries, () => new Libraries());

export const givenLibraries = (realm: Realm): readonly Library[] => realm.stateIfAny(libraryState)?.given ?? [];

/** The libraries as the host and this release have them, in the order of their precedence. */
export const currentLibraries = (realm: Realm): Library[] => [...givenLibraries(realm), ...defaultLibraries];

/** The first of the libraries that has the key, each taken as the realm has pinned it. */
export function libraryWith(
  realm: Realm,
  table: "modules" | "globals" | "imports",
  key: string,
  among: readonly Library[] = currentLibraries(realm),
): Library | undefined {
  const pinned = realm.stateIfAny(libraryState)?.pinned;
  for (const current of among) {
    const library = pinned?.get(current.name) ?? current;
    if (Object.hasOwn(library[table] ?? {}, key)) return library;
  }
  return undefined;
}

/** The module's id, and the name of the export if there is one. */
export function splitTarget(target: string): [id: string, name?: string] {
  const at = target.indexOf("#");
  return at < 0 ? [target] : [target.slice(0, at), target.slice(at + 1)];
}

export const usesCommonJs = (realm: Realm): boolean => givenLibraries(realm).some(({ commonjs }) => commonjs);

/** The target that a script's specifier stands for. */
export const libraryImport = (realm: Realm, specifier: string): string | undefined =>
  libraryWith(realm, "imports", specifier)?.imports?.[specifier];

/** It loads the module if need be, by a re-entry. Guest code calls `loadLibraryExport` instead, which can pause. */
export const libraryExport = (realm: Realm, target: string): Value =>
  realm.runtime.call(realm.intrinsic("loadLibraryExport"), undefined, [makeString(realm.meter, target)]);
