/**
 * Library code gets the original methods of built-ins, whatever a script has put in their place. That covers a named read
 * on a built-in object, and on a value that inherits straight from one and has no such property of its own.
 *
 * The answer depends on the tables and on the value's prototype alone, so a cache for it is never retired.
 */

import { isLibrary } from "../../bytecode/code.ts";
import type { Value } from "../../heap/cell.ts";
import { prototypeOfPrimitive } from "../../objects/js/kinds/boxed.ts";
import { objectDefinitions } from "../../objects/js/library/library.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import { Attribute, Property } from "../../objects/js/model/property.ts";
import type { Shape } from "../../objects/js/model/shape.ts";
import { ABSENT, attributesOf } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { FunctionFeedback } from "../feedback.ts";
import { Cache, Found, hashOfName } from "./cache.ts";

/** The intrinsic name of the method that a built-in has or inherits by its table. */
function methodIn(builtin: string, key: string): string | undefined {
  const definition = objectDefinitions.get(builtin)?.();
  if (definition === undefined) return methodIn("Function.prototype", key);
  const { members, body, parent = body === undefined ? "Object.prototype" : "Function.prototype" } = definition;
  if (!Object.hasOwn(members, key)) return parent === null ? undefined : methodIn(parent, key);
  const member = members[key];
  return member.kind === "method" ? `${builtin}.${key}` : member.kind === "link" ? member.target : undefined;
}

function builtinFor(realm: Realm, base: Value, key: string): JsObject | null {
  if (!(base instanceof JsObject))
    return base === undefined || base === null ? null : prototypeOfPrimitive(realm, base);
  const { dictionary, behaviour, prototype } = base.shape;
  if (dictionary?.builtin !== undefined) return base === realm.global ? null : base;
  return behaviour.intercepts?.(key) || attributesOf(base, key) !== ABSENT ? null : prototype;
}

/** Undefined if the read is an ordinary one. */
export function originalMethod(realm: Realm, base: Value, key: string): JsObject | undefined {
  const builtin = builtinFor(realm, base, key)?.shape.dictionary?.builtin;
  const name = builtin && methodIn(builtin.name, key);
  return name === undefined ? undefined : builtin?.realm.intrinsic(name);
}

/** Undefined for a dictionary of the script's, which may gain the key without changing its shape. */
export function originalCache(shape: Shape | undefined, key: string, method: JsObject): Cache | undefined {
  if (shape === undefined || (shape.dictionary !== undefined && shape.dictionary.builtin === undefined))
    return undefined;
  return new Cache(Found.Property, shape, key, -1, new Property(method, Attribute.None));
}

/** Where an access belongs in the shared table. That of library code never has the place of a script's. */
export const hashOfAccess = ({ code }: FunctionFeedback, name: string): number =>
  hashOfName(name) ^ Number(isLibrary(code.source));
