/** Turns the rows of the library's tables into a realm's objects, one property at a time. */

import type { Code } from "../../../bytecode/code.ts";
import { unknownName } from "../../../bytecode/stored/format-error.ts";
import type { Value } from "../../../heap/cell.ts";
import { symbols, type WellKnownName } from "../../../heap/symbols.ts";
import { Executable } from "../kinds/executable.ts";
import { functionBehaviour, ordinary } from "../kinds/ordinary.ts";
import { Indexing } from "../model/behaviour.ts";
import type { Key } from "../model/keys.ts";
import { emptyShape } from "../model/layout.ts";
import type { JsObject } from "../model/object.ts";
import { Accessor, Attribute, Property } from "../model/property.ts";
import { Dictionary, Shape } from "../model/shape.ts";
import type { Realm } from "../realm/realm.ts";
import {
  type Body,
  functionMembers,
  guestCode,
  type Member,
  type ObjectDefinition,
  objectDefinitions,
} from "./library.ts";

interface Row {
  readonly member: Member;
  /** The intrinsic name of the member's function. */
  readonly name: string;
}

interface Blueprint {
  readonly definition: ObjectDefinition;
  readonly rows: Map<Key, Row>;
  readonly hasEnumerable: boolean;
}

const blueprints = new Map<string, Blueprint>();

export const keyOfLabel = (label: string): Key =>
  label.startsWith("@@") ? symbols[label.slice(2) as WellKnownName] : label;

const functionDefinition = (body: Body, length: number, name: string): ObjectDefinition => ({
  body,
  members: functionMembers(length, name),
});

/** The definition of a method, getter or setter, from a name such as "Map.prototype.size#get". */
function memberDefinition(name: string): ObjectDefinition | undefined {
  const dot = name.lastIndexOf(".");
  const [label, half] = name.slice(dot + 1).split("#");
  const member = objectDefinitions.get(name.slice(0, Math.max(dot, 0)))?.().members[label];
  const shown = label.startsWith("@@") ? `[Symbol.${label.slice(2)}]` : label;
  if (member?.kind === "method") return functionDefinition(member.body, member.length, member.name ?? shown);
  if (member?.kind !== "accessor") return undefined;
  const body = half === "get" ? member.getter : member.setter;
  return body === undefined ? undefined : functionDefinition(body, half === "get" ? 0 : 1, `${half} ${shown}`);
}

export const isIntrinsic = (name: string): boolean =>
  (objectDefinitions.get(name) ?? guestCode(name) ?? memberDefinition(name)) !== undefined;

function blueprintOf(name: string): Blueprint {
  let blueprint = blueprints.get(name);
  if (blueprint === undefined) {
    const code = guestCode(name);
    const definition =
      objectDefinitions.get(name)?.() ?? (code ? functionDefinition(name, code.length, name) : memberDefinition(name));
    if (definition === undefined) throw unknownName("built-in", name);
    const rows = new Map<Key, Row>();
    let hasEnumerable = false;
    for (const label in definition.members) {
      const member = definition.members[label];
      rows.set(keyOfLabel(label), { member, name: `${name}.${label}` });
      hasEnumerable ||= (member.attributes & Attribute.Enumerable) !== 0;
    }
    blueprint = { definition, rows, hasEnumerable };
    blueprints.set(name, blueprint);
  }
  return blueprint;
}

/** By level: gives the rows that a built-in object had then, or undefined if there was no such object. */
const olderRows = new Map<number, (name: string) => Map<Key, Row> | undefined>();

/** What the built-ins were like in an earlier release. */
export interface LibraryLevel {
  /** The labels of each built-in object's members, with spaces between them. */
  members(): Record<string, string>;
  /** Gives a member the form that it had then. `name` is the owner's, a dot and the label. */
  formerMember(name: string, member: Member): Member;
}

/**
 * A realm from an earlier release keeps that release's built-ins, because a script could tell if it gained one: on an
 * object that it has frozen, say.
 */
export function defineLibraryLevel(level: number, { members, formerMember }: LibraryLevel): void {
  const labels = members();
  const known = new Map<string, Map<Key, Row>>();
  olderRows.set(level, (owner) => {
    if (!Object.hasOwn(labels, owner)) return undefined;
    let former = known.get(owner);
    if (former === undefined) {
      former = new Map();
      for (const key of labels[owner].split(" ").map(keyOfLabel)) {
        const row = blueprintOf(owner).rows.get(key);
        if (row !== undefined) former.set(key, { ...row, member: formerMember(row.name, row.member) });
      }
      known.set(owner, former);
    }
    return former;
  });
}

/** Ties a built-in object to its table, and knows how a script has made it differ. */
export class BuiltinLink {
  /** The table's keys that have been deleted, even if they were added again. */
  removed: Set<Key> | undefined = undefined;
  addedCount = 0;
  /** A constructor's `prototype`, which no script can change, once it has been read. */
  fixedPrototype: JsObject | undefined = undefined;

  constructor(
    readonly realm: Realm,
    readonly name: string,
    private readonly rows: Map<Key, Row>,
    /** The table has an enumerable property, which may not have been made yet. */
    readonly hasEnumerable: boolean,
  ) {}

  /** Makes a property of the table on its first touch. */
  make(dictionary: Dictionary, key: Key): Property | undefined {
    const row = typeof key === "number" ? undefined : this.rowOf(key);
    if (row === undefined) return undefined;
    const property = new Property(this.originalContent(key), row.member.attributes);
    dictionary.properties.set(key, property);
    return property;
  }

  /** The value or Accessor that the table gives the key, or undefined. */
  originalContent(key: Key): Value {
    const row = this.rows.get(key);
    if (row === undefined) return undefined;
    const { realm } = this;
    const { member, name } = row;
    if (member.kind === "data") return member.value;
    if (member.kind !== "accessor") return realm.intrinsic(member.kind === "link" ? member.target : name);
    return new Accessor(this.half(member.getter, `${name}#get`), this.half(member.setter, `${name}#set`));
  }

  /** Whether the property is as the table has it. */
  isOriginal(key: Key, { value, attributes }: Property): boolean {
    if (this.rowOf(key)?.member.attributes !== attributes) return false;
    return sameContent(value as Value, this.originalContent(key));
  }

  /** Whether the key is the table's, in its first place. */
  owns(key: Key): boolean {
    return this.rowOf(key) !== undefined;
  }

  noteRemoved(key: Key): void {
    if (this.rowOf(key) === undefined) this.addedCount--;
    else this.removed = (this.removed ?? new Set<Key>()).add(key);
  }

  keys(dictionary: Dictionary): Key[] {
    const added = [...dictionary.properties.entries().keys()].filter((key) => !this.owns(key));
    return [...this.rows.keys()].filter((key) => this.owns(key)).concat(added);
  }

  private half(body: Body | undefined, name: string): JsObject | undefined {
    if (body === undefined) return undefined;
    return this.realm.intrinsic(typeof body === "string" && objectDefinitions.get(body) ? body : name);
  }

  private rowOf(key: Key): Row | undefined {
    return this.removed?.has(key) ? undefined : this.rows.get(key);
  }
}

export function sameContent(left: Value, right: Value): boolean {
  if (!(left instanceof Accessor && right instanceof Accessor)) return Object.is(left, right);
  return left.getter === right.getter && left.setter === right.setter;
}

function executableFor(realm: Realm, body: Body, constructible: boolean): Executable {
  if (typeof body !== "string") return new Executable(realm, undefined, body, constructible);
  const code: Code | undefined = guestCode(body);
  if (code === undefined) throw new Error(`There is no guest-language function named "${body}"`);
  return new Executable(realm, code, undefined, constructible);
}

function parentOf({ parent, body }: ObjectDefinition): string | null {
  if (parent !== undefined) return parent;
  return body === undefined ? "Object.prototype" : "Function.prototype";
}

/** Makes a blank object into the realm's built-in of that name, with its usual prototype unless one is given. */
export function becomeBuiltin(realm: Realm, name: string, object: JsObject, given?: JsObject | null): void {
  const { definition, rows, hasEnumerable } = blueprintOf(name);
  const { body } = definition;
  const rowsThen = olderRows.get(realm.level);
  const formerRows = rowsThen?.(name);
  let parent = parentOf(definition);
  // An old built-in does not inherit from one that came later.
  while (formerRows && parent !== null && !rowsThen?.(parent)) parent = parentOf(blueprintOf(parent).definition);
  const behaviour = definition.behaviour ?? (body === undefined ? ordinary : functionBehaviour);
  const prototype = given !== undefined ? given : parent === null ? null : realm.intrinsic(parent);
  if (prototype !== null) emptyShape(realm.meter, prototype, behaviour);
  const dictionary = new Dictionary();
  dictionary.builtin = new BuiltinLink(realm, name, formerRows ?? rows, hasEnumerable);
  if (behaviour.indexing === Indexing.Array) {
    dictionary.sparse = true;
    object.s0 = 0;
    object.s1 = true;
  }
  object.shape = new Shape(prototype, behaviour, definition.extensible ?? true, dictionary);
  object.payload = body === undefined ? definition.payload?.() : executableFor(realm, body, !!definition.constructible);
}
