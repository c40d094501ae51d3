/** What can be assigned to. A place is prepared once, and can then be read and written. */

import type { Operand } from "../../../bytecode/builder.ts";
import { Op } from "../../../bytecode/opcodes.ts";
import { givesPrimitive, isArrayIndex } from "../parse/syntax.ts";
import type { AnyNode, MemberExpression } from "../parse/tree.ts";
import { Access, NONE, type Reference, referenceOf, type SuperReferences } from "../scopes/scope.ts";
import type { Emitter } from "./emitter.ts";
import { effect, held, value } from "./expressions/expressions.ts";
import { readPrivate, writePrivate } from "./functions/private-names.ts";
import { byHolder, directRegister, findHolder, readFromHolder, readVariable, writeVariable } from "./variables.ts";

export type Place =
  | { readonly type: "variable"; readonly reference: Reference; readonly holder: number; readonly existed: number }
  | { readonly type: "named" | "keyed"; readonly object: Operand; readonly key: Operand; readonly offset: number }
  | { readonly type: "private"; readonly object: Operand; readonly reference: Reference }
  | SuperPlace;

interface SuperPlace {
  readonly type: "super";
  readonly object: Operand;
  readonly key: Operand;
  readonly isNamed: boolean;
  readonly self: Operand;
  readonly offset: number;
}

/** The place stays the same whatever the code up to the source offset `until` does. */
export function preparePlace(g: Emitter, node: AnyNode, until: number, readsToo = false): Place {
  if (node.type === "Identifier") return variablePlace(g, referenceOf(node), readsToo);
  if (node.type !== "MemberExpression") {
    // A call, which sloppy code may assign to until it runs.
    effect(g, node);
    g.fail("assignToCall");
    return { type: "keyed", object: g.undefined, key: g.undefined, offset: node.start };
  }
  const place =
    node.object.type === "Super"
      ? superPlace(g, node, until)
      : memberPlace(g, node, held(g, node.object, until), until);
  if (!readsToo || !node.computed || place.type === "named" || !("key" in place) || isPrimitive(node.property))
    return place;
  // The key is converted only once, but not before the object is known to have properties.
  const key = g.register();
  g.skipIf(Op.JumpIfNotNullish, place.object, () => readPlace(g, place, key));
  g.emit(Op.ToKey, key, place.key);
  return { ...place, key };
}

export function isPrimitive(node: AnyNode): boolean {
  if (node.type !== "Identifier") return givesPrimitive(node);
  const { binding, objects } = referenceOf(node);
  return binding !== undefined && !binding.mayHoldObject && !binding.global && objects === undefined;
}

export function variablePlace(g: Emitter, reference: Reference, readsToo: boolean): Place {
  const holder = reference.objects === undefined ? NONE : findHolder(g, reference);
  // Strict code fails on a name that was missing at first, even if computing the value has declared it.
  const mayBeMissing =
    g.scope.strict &&
    !readsToo &&
    reference.binding === undefined &&
    reference.access === Access.Write &&
    !g.unit.analysis.outerVariables.has(reference.name);
  const existed = mayBeMissing ? g.intrinsic("hasGlobal", [g.constant(reference.name)]) : NONE;
  return { type: "variable", reference, holder, existed };
}

export function memberPlace(
  g: Emitter,
  { property, computed }: MemberExpression,
  object: Operand,
  until: number,
): Place {
  const offset = property.start;
  if (property.type === "PrivateIdentifier") return { type: "private", object, reference: referenceOf(property) };
  if (!computed && property.type === "Identifier")
    return { type: "named", object, key: g.constant(property.name), offset };
  const isName = property.type === "Literal" && typeof property.value === "string" && !isArrayIndex(property.value);
  return { type: isName ? "named" : "keyed", object, key: held(g, property, until), offset: offset - 1 };
}

export function superPlace(g: Emitter, { object, property, computed }: MemberExpression, until: number): SuperPlace {
  const { self, origin } = object.superReferences as SuperReferences;
  const receiver = readVariable(g, self);
  const key = !computed && property.type === "Identifier" ? g.constant(property.name) : held(g, property, until);
  const home = g.register();
  g.intrinsic("parentOf", [readVariable(g, origin, home)], home);
  return { type: "super", object: home, key, isNamed: !computed, self: receiver, offset: property.start };
}

export function readPlace(g: Emitter, place: Place, hint = NONE): Operand {
  if (place.type === "variable") {
    const { reference, holder } = place;
    return holder === NONE ? readVariable(g, reference, hint) : readFromHolder(g, reference, holder);
  }
  if (place.type === "private") return readPrivate(g, place.object, place.reference, hint);
  const result = hint === NONE ? g.register() : hint;
  g.at(place.offset);
  const { object, key } = place;
  if (place.type !== "super") g.emit(place.type === "named" ? Op.GetNamed : Op.GetKeyed, result, object, key);
  else if (place.isNamed) g.emit(Op.GetSuper, result, object, key, place.self);
  else g.intrinsic("getSuper", [object, key, place.self], result);
  return result;
}

export function writePlace(g: Emitter, place: Place, newValue: Operand): void {
  if (place.type === "variable") writeName(g, place, newValue);
  else if (place.type === "private") writePrivate(g, place.object, place.reference, newValue);
  else {
    const { object, key } = place;
    g.at(place.offset);
    if (place.type === "super") g.perform("setSuper", object, key, newValue, place.self, g.constant(g.scope.strict));
    else if (g.isStricterThanCode) g.perform("setSuper", object, key, newValue, object, g.constant(true));
    else g.emit(place.type === "named" ? Op.SetNamed : Op.SetKeyed, object, key, newValue);
  }
}

function writeName(g: Emitter, { reference, holder, existed }: Place & { type: "variable" }, newValue: Operand): void {
  if (holder === NONE && existed === NONE) {
    writeVariable(g, reference, newValue);
    return;
  }
  const name = g.constant(reference.name);
  const inScopes = (): void => {
    g.at(reference.offset);
    if (existed !== NONE) g.skipIf(Op.JumpIfTrue, existed, () => g.fail("notDefined", name));
    writeVariable(g, reference, newValue);
  };
  if (holder === NONE) inScopes();
  else byHolder(g, holder, () => g.perform("setBinding", holder, name, newValue, g.constant(g.scope.strict)), inScopes);
}

/** The hint for a value that is about to be written to the place. */
export const hintFor = (g: Emitter, place: Place): number =>
  place.type === "variable" ? directRegister(g, place.reference) : NONE;

/** A computed key of a literal, class or pattern, converted at once. */
export function computedKey(g: Emitter, node: AnyNode, until: number): Operand {
  if (isPrimitive(node)) return held(g, node, until);
  const key = g.register();
  const raw = value(g, node, key);
  g.at(node.start);
  g.emit(Op.ToKey, key, raw);
  g.nextRegister = key + 1;
  return key;
}
