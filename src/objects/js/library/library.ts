/**
 * The static tables of built-ins, shared by all sandboxes. Nothing in them becomes an object until a script touches
 * it. Snapshots refer to all of it by name, so a name is never changed or removed.
 */

import type { Code } from "../../../bytecode/code.ts";
import { unknownName } from "../../../bytecode/stored/format-error.ts";
import type { Cell, Slot, Value } from "../../../heap/cell.ts";
import type { Behaviour } from "../model/behaviour.ts";
import type { JsObject } from "../model/object.ts";
import { Attribute } from "../model/property.ts";
import type { Realm } from "../realm/realm.ts";

export class Registry<T> {
  private readonly entries = new Map<string, T>();

  constructor(private readonly kind: string) {}

  add(name: string, entry: T): T {
    if (this.entries.has(name)) throw new Error(`The ${this.kind} "${name}" is defined twice`);
    this.entries.set(name, entry);
    return entry;
  }

  get(name: string): T | undefined {
    return this.entries.get(name);
  }

  find(name: string): T {
    const entry = this.entries.get(name);
    if (entry === undefined) throw unknownName(this.kind, name);
    return entry;
  }

  names(): string[] {
    return [...this.entries.keys()];
  }
}

/** Gets up to MAX_FIXED_ARGUMENTS; missing ones are undefined. It must give a guest value: see `makeString`. */
export type FixedBody = (realm: Realm, receiver: Value, ...args: Value[]) => Value;
export type VariadicBody = (realm: Realm, receiver: Value, args: Value[], callee: JsObject) => Value;
export type FixedConstruct = (realm: Realm, newTarget: JsObject, ...args: Value[]) => Value;
export type VariadicConstruct = (realm: Realm, newTarget: JsObject, args: Value[], callee: JsObject) => Value;

export const MAX_FIXED_ARGUMENTS = 6;

export interface Native {
  /** Set for a closure, which snapshots find by it. */
  readonly name: string | undefined;
  readonly variadic: boolean;
  /** Undefined if it needs `new`. */
  readonly call: FixedBody | VariadicBody | undefined;
  readonly construct: FixedConstruct | VariadicConstruct | undefined;
}

/** A native, or the name of a guest-language function. */
export type Body = Native | string;

export type Member =
  | { kind: "method"; attributes: Attribute; length: number; body: Body; name?: string }
  | { kind: "accessor"; attributes: Attribute; getter: Body | undefined; setter: Body | undefined }
  | { kind: "data"; attributes: Attribute; value: Value }
  | { kind: "link"; attributes: Attribute; target: string };

/** By key, in order. "@@iterator" stands for a well-known symbol. */
export type Members = Record<string, Member>;

const fixed = (call: FixedBody): Native => ({ name: undefined, variadic: false, call, construct: undefined });

/** Its intrinsic name is the owner's, a dot and the key. `name` replaces the function's usual name. */
export const method = (length: number, body: FixedBody, attributes = Attribute.Hidden, name?: string): Member => ({
  kind: "method",
  attributes,
  length,
  body: fixed(body),
  name,
});

/** A method that gets all its arguments in an array of its own. */
export const variadic = (length: number, call: VariadicBody, attributes = Attribute.Hidden): Member => ({
  kind: "method",
  attributes,
  length,
  body: { name: undefined, variadic: true, call, construct: undefined },
});

/** A method that is a function of a `.guest.ts` file. */
export const guest = (length: number, body: string, attributes = Attribute.Hidden, name?: string): Member => ({
  kind: "method",
  attributes,
  length,
  body,
  name,
});

const bodyOf = (body?: FixedBody | string): Body | undefined => (typeof body === "function" ? fixed(body) : body);

/** The intrinsic names of its functions end in "#get" and "#set", unless they are intrinsic objects of their own. */
export const accessor = (
  getter: FixedBody | string | undefined,
  setter?: FixedBody | string,
  attributes = Attribute.Configurable,
): Member => ({
  kind: "accessor",
  attributes: attributes | Attribute.Accessor,
  getter: bodyOf(getter),
  setter: bodyOf(setter),
});

/** A primitive, read-only unless the attributes say otherwise. */
export const constant = (value: Value, attributes = Attribute.None): Member => ({ kind: "data", attributes, value });

/** For "@@toStringTag". */
export const tag = (name: string): Member => constant(name, Attribute.Configurable);

/** For "@@species". */
export const species = (): Member => accessor((_realm, receiver) => receiver);

/** A property that holds another intrinsic. */
export const link = (target: string, attributes = Attribute.Hidden): Member => ({ kind: "link", attributes, target });

export interface ObjectDefinition {
  /** The intrinsic that it inherits from. By default "Object.prototype", or "Function.prototype" for a function. */
  readonly parent?: string | null;
  readonly behaviour?: Behaviour;
  readonly payload?: () => Cell;
  readonly extensible?: boolean;
  /** Makes it a function. `members` then needs `length` and `name`. */
  readonly body?: Body;
  readonly constructible?: boolean;
  readonly members: Members;
}

export const objectDefinitions = new Registry<() => ObjectDefinition>("built-in");

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** Defines an intrinsic object, such as "Math" or "ArrayIteratorPrototype". */
export function defineObject(name: string, define: () => ObjectDefinition): void {
  objectDefinitions.add(name, once(define));
}

export const functionMembers = (length: number, name: string): Members => ({
  length: constant(length, Attribute.Configurable),
  name: constant(name, Attribute.Configurable),
});

export interface ConstructorDefinition {
  readonly length: number;
  readonly parent?: string;
  /** From `constructs` or `constructsVariadic`; or a guest-language function, which reads `new.target` and gets no `this`. */
  readonly body: Body;
  readonly members?: Members;
  /** It gets `constructor`, unless it has its own. Leave it out for a constructor without `prototype`. */
  readonly prototype?: ObjectDefinition;
}

/** Without `call`, a call is a TypeError. */
export const constructs = (construct: FixedConstruct, call?: FixedBody): Native => ({
  name: undefined,
  variadic: false,
  call,
  construct,
});

export const constructsVariadic = (construct: VariadicConstruct, call?: VariadicBody): Native => ({
  name: undefined,
  variadic: true,
  call,
  construct,
});

/** Defines the intrinsics `name` and `name.prototype`. */
export function defineConstructor(name: string, define: () => ConstructorDefinition): void {
  const definition = once(define);
  const prototypeName = `${name}.prototype`;
  defineObject(name, () => {
    const own = definition();
    const members = functionMembers(own.length, name.slice(name.lastIndexOf(".") + 1));
    if (own.prototype !== undefined) members.prototype = link(prototypeName, Attribute.None);
    return { parent: own.parent, body: own.body, constructible: true, members: { ...members, ...own.members } };
  });
  defineObject(prototypeName, () => {
    const { prototype } = definition();
    return { ...prototype, members: { constructor: link(name), ...prototype?.members } };
  });
}

const globalParts: (() => Members)[] = [];

/** Adds properties to the global object of every realm. */
export function defineGlobals(members: () => Members): void {
  globalParts.push(members);
}

export const globalMembers = (): Members =>
  Object.assign({ globalThis: link("globalThis") }, ...globalParts.map((part) => part()));

export const closureNatives = new Registry<Native>("native closure");

/** A native whose functions carry state, which it finds in `callee.s0`. See `makeNativeClosure`. */
export function defineClosure(name: string, call: VariadicBody, construct?: VariadicConstruct): Native {
  return closureNatives.add(name, { name, variadic: true, call, construct });
}

// biome-ignore lint/suspicious/noExplicitAny: an operation states the types that its callers, all ours, pass
export type OperationBody = (realm: Realm, ...args: any[]) => Slot | Nothing;

// biome-ignore lint/suspicious/noConfusingVoidType: an operation need not return
type Nothing = void;

/** A native that only bytecode can call. It may return `runtime.invoke(…)`. */
export interface Operation {
  readonly body: OperationBody;
  /** It never throws, runs no guest code and makes no error. Only a leaf may return UNSET. */
  readonly isLeaf: boolean;
  /** Makes the scratch object of one call site, which the body gets after the realm. */
  readonly makeCache: (() => object) | undefined;
  readonly shortcut?: Shortcut;
}

/** What a Shortcut may ask of the jit. */
export interface ShortcutSite {
  readonly realm: Realm;
  /** The object from `makeCache`, as the site has filled it. */
  readonly scratch: object | undefined;
  /** The text that stands for a value. It is the only way for anything but a number to get into the code. */
  constant(value: unknown): string;
}

/**
 * Writes the usual case of an operation as host code, for the jit: if `test` holds, `value` must do just what the body
 * would, without a charge, a throw or a change to a JsObject. The operands are names or literals. `x` is free for scratch.
 */
export type Shortcut = (site: ShortcutSite, ...operands: string[]) => ShortcutCase | undefined;

export interface ShortcutCase {
  readonly test: string;
  readonly value: string;
  /** Of the operation's result, also where the test fails. */
  readonly type?: "number" | "boolean";
  /** The test fails in ordinary programs too, which is no reason to compile them again. */
  readonly mayMiss?: boolean;
}

export const withShortcut = (shortcut: Shortcut, body: OperationBody | Operation): Operation => ({
  ...toOperation(body),
  shortcut,
});

export const leaf = (body: OperationBody): Operation => ({ body, isLeaf: true, makeCache: undefined });

/** No result and no step count may depend on the cache, and it must not hold on to guest data of any size. */
export const cached = (makeCache: () => object, body: OperationBody | Operation): Operation => ({
  ...toOperation(body),
  makeCache,
});

const toOperation = (body: OperationBody | Operation): Operation =>
  typeof body === "function" ? { body, isLeaf: false, makeCache: undefined } : body;

export const operations = new Registry<Operation>("operation");

export function defineOperations<T extends Record<string, OperationBody | Operation>>(table: T): T {
  for (const name in table) operations.add(name, toOperation(table[name]));
  return table;
}

interface GuestFunctions {
  readonly encoded: Readonly<Record<string, string>>;
  readonly decode: (encoded: string, name: string) => Code;
}

const guestLibraries: GuestFunctions[] = [];
const decoded = new Map<string, Code>();

/** Takes the functions that the build compiled. Each is decoded when it is first needed. */
export function defineGuestFunctions(encoded: GuestFunctions["encoded"], decode: GuestFunctions["decode"]): void {
  guestLibraries.push({ encoded, decode });
}

export function guestCode(name: string): Code | undefined {
  if (!decoded.has(name)) {
    const library = guestLibraries.find(({ encoded }) => Object.hasOwn(encoded, name));
    if (library !== undefined) decoded.set(name, library.decode(library.encoded[name], name));
  }
  return decoded.get(name);
}
