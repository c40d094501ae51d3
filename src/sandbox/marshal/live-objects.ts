/**
 * What `expose` and `exposeClass` become in a script: ordinary guest objects, with an accessor or a method for each
 * listed member and nothing else. A member's name comes from the host's list, never from the script.
 *
 * The host's object keeps its wrapper alive where no census looks, so a wrapper is frozen: it must not be a place to
 * hide data. Classes are among the roots instead, and an instance of a script's subclass counts as held by the host.
 */

import { Bytes, blank, type Cell, type Slot, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { makeString } from "../../heap/strings.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import type { ErrorData } from "../../objects/js/errors/errors.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { makeNativeClosure } from "../../objects/js/kinds/function.ts";
import { ordinary } from "../../objects/js/kinds/ordinary.ts";
import { defineClosure, type Native } from "../../objects/js/library/library.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { keyOfText } from "../../objects/js/model/keys.ts";
import { isObject, type JsObject } from "../../objects/js/model/object.ts";
import { Accessor, Attribute } from "../../objects/js/model/property.ts";
import { addOwn, ownContent, redefineOwn } from "../../objects/js/model/storage.ts";
import { prototypeFromConstructor } from "../../objects/js/operations/access.ts";
import { freeze } from "../../objects/js/operations/integrity.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { defineState } from "../../objects/js/realm/realm-state.ts";
import type { Engine } from "../engine.ts";
import { engineOf } from "../state/context.ts";
import type { ExposedClass, Members } from "../types/markers.ts";
import type { Language } from "../types/options.ts";
import { describeHostValue } from "../types/validation.ts";
import { raise } from "./guest-errors.ts";
import { Handle } from "./handle.ts";
import {
  type CallTarget,
  callFromSite,
  callHost,
  invokeHost,
  makeFunctionWrapper,
  makeHostFunctionWrapper,
  needsSite,
  STEPS_PER_CALL,
} from "./host-calls.ts";
import { pathText } from "./path.ts";
import { wrapperOf } from "./wrappers.ts";

const STEPS_PER_MEMBER = 4;
const MEMBER_BYTES = Bytes.Cell + 4 * Bytes.Word;
const FIELD = Attribute.Accessor | Attribute.Enumerable | Attribute.Configurable;

export type Use = keyof Members | "construct";
type HostObject = Record<string, unknown>;

const readMember = (object: HostObject, name: string): unknown => object[name];

function writeMember(object: HostObject, name: string, value: unknown): void {
  object[name] = value;
}

/** One use of one member: the state of a getter, a setter or a method. */
export class LiveMember implements Cell, CallTarget {
  mark = 0;

  constructor(
    public owner: Handle,
    public use: Use,
    public name: string,
    /** `owner` is a class, and the receiver says which of its instances is meant. */
    public isShared: boolean,
  ) {}

  get isLive(): true {
    return true;
  }

  get label(): string {
    const { owner, use, name } = this;
    const start = (owner.kind === "instance" ? (owner.ofClass as Handle) : owner).label;
    return use === "construct" ? start : start === "" ? name : pathText(start, [name]);
  }

  get isGranted(): boolean {
    const { owner, use, name, isShared } = this;
    if (use === "construct") return (owner.grant as ExposedClass).mayConstruct;
    const lists =
      isShared || owner.kind === "instance" ? classesOf(owner).map(instanceMembers) : [owner.grant?.members];
    return lists.some((members) => members?.[use].includes(name));
  }

  /** For a construction, `self` is `new.target`. */
  call(engine: Engine, language: Language, self: Value, args: Value[], site?: ErrorData): Value {
    const { use, name } = this;
    const { scheduler, border } = engine;
    if (needsSite(engine, site) && use !== "get" && use !== "set")
      return callFromSite(engine, this, language, self, args);
    if (use === "construct") return construct(engine, this, language, self, args, site);
    const object = this.isShared ? this.instanceIn(engine.realm, self) : this.owner;
    const host = object.host as HostObject;
    if (use === "methods") {
      const method = methodOf(engine, this, host, language);
      return callHost(engine, this, language, self, args, site, method, host, object);
    }
    engine.meter.charge(STEPS_PER_CALL);
    if (use === "set") {
      scheduler.callOut(writeMember, undefined, [host, name, border.toHost(args[0], language, this)], language);
      return undefined;
    }
    const value = scheduler.callOut(readMember, undefined, [host, name], language);
    return value === host
      ? wrapperOf(engine.realm, object, language)
      : memberToGuest(engine, this, host, value, language);
  }

  private instanceIn(realm: Realm, receiver: Value): Handle {
    const handle = isObject(receiver) ? receiver.payload : undefined;
    if (handle instanceof Handle && handle.kind === "instance") {
      if (handle.ofClass === this.owner || classesOf(handle).includes(this.owner)) return handle;
    }
    throw realm.typeError(messages.wrongReceiver(`${this.owner.name}.prototype.${this.name}`, describe(receiver)));
  }

  bytes(): number {
    return MEMBER_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.owner);
  }

  restored(): void {
    const { owner, use, isShared } = this;
    const fits = use === "construct" || isShared ? owner.kind === "class" : owner.isLive;
    if (!fits || !["get", "set", "methods", "construct"].includes(use))
      throw new Error("A member does not fit its object");
  }
}
registerCell(
  "LiveMember",
  LiveMember,
  () => new LiveMember(blank, "get", "", false),
  () => ({ owner: field.cell(Handle), use: field.text, name: field.text, isShared: field.boolean }),
);

const instanceMembers = ({ grant }: Handle): Members => (grant as ExposedClass).instanceMembers;

/** Of an instance or a class: the exposed classes that it belongs to, nearest first. */
function classesOf(handle: Handle): Handle[] {
  const classes = handle.kind === "class" ? [handle] : [];
  for (let each = handle.ofClass; each !== undefined; each = each.ofClass) classes.push(each);
  return classes;
}

function methodOf(engine: Engine, member: LiveMember, host: HostObject, language: Language): () => unknown {
  try {
    const method = host[member.name];
    if (typeof method === "function") return method as () => unknown;
    throw new TypeError(`${member.label} is ${describeHostValue(method)}, not a function`);
  } catch (error) {
    throw engine.guestError(error, language);
  }
}

function memberToGuest(engine: Engine, member: LiveMember, holder: object, value: unknown, language: Language): Value {
  if (typeof value === "number") return value;
  try {
    return engine.border.toGuest(value, language, member, { holder });
  } catch (error) {
    throw engine.guestError(error, language);
  }
}

const memberNative = (language: Language): Native =>
  defineClosure(`${language} uses a live member`, (realm, receiver, args, callee) =>
    (callee.s0 as LiveMember).call(engineOf(realm), language, receiver, args),
  );

const memberNatives = { javascript: memberNative("javascript"), apfl: memberNative("apfl") };

export function functionOf(realm: Realm, member: LiveMember, language: Language): JsObject {
  realm.meter.charge(STEPS_PER_MEMBER);
  realm.meter.allocate(MEMBER_BYTES);
  const { use, name } = member;
  const shownName = makeString(realm.meter, use === "methods" ? name : `${use} ${name}`);
  return freeze(realm, makeNativeClosure(realm, memberNatives[language], member, use === "set" ? 1 : 0, shownName));
}

function addMembers(realm: Realm, object: JsObject, owner: Handle, members: Members, isShared: boolean): void {
  const make = (use: keyof Members, name: string): JsObject =>
    functionOf(realm, new LiveMember(owner, use, name, isShared), "javascript");
  const put = (name: string, content: Value, attributes: Attribute): void => {
    const key = keyOfText(name);
    // A function has a `name` and a `length` already.
    if (typeof ownContent(object, key) === "symbol") addOwn(realm, object, key, content, attributes);
    else redefineOwn(realm.meter, object, key, content, attributes);
  };
  // As in a class and in an object literal.
  const visibility = owner.kind === "class" ? Attribute.Configurable : Attribute.Enumerable;
  for (const name of new Set([...members.get, ...members.set])) {
    const [getter, setter] = (["get", "set"] as const).map((use) =>
      members[use].includes(name) ? make(use, name) : undefined,
    );
    put(name, new Accessor(getter, setter), Attribute.Accessor | visibility);
  }
  for (const name of members.methods) put(name, make("methods", name), Attribute.Writable | visibility);
}

/** The guest's side of what `expose` gave, or of an instance or a class. */
export function makeLiveWrapper(realm: Realm, handle: Handle, language: Language): Cell {
  const { kind, host, grant } = handle;
  if (kind === "class") return language === "apfl" ? makeApflClass(realm, handle) : makeClass(realm, handle);
  const isFunction = kind === "object" && typeof host === "function";
  if (language === "apfl") return isFunction ? makeHostFunctionWrapper(realm, handle, "apfl") : handle;
  if (kind === "instance")
    return freeze(realm, makeInstance(realm, handle, prototypeOf(realm, handle.ofClass as Handle)));
  const object = isFunction
    ? makeHostFunctionWrapper(realm, handle, "javascript")
    : makeObject(realm, undefined, handle);
  addMembers(realm, object, handle, grant?.members as Members, false);
  return freeze(realm, object);
}

// Classes.

/** The classes that have crossed. Snapshots and forks keep them, so that their instances go on crossing. */
export class ExposedClasses implements Cell {
  mark = 0;
  handles: Handle[] = [];
  private readonly byPrototype = new Map<unknown, Handle>();

  /** The class of a host object, or for a prototype, the nearest class that it extends. */
  classOf(object: object): Handle | undefined {
    for (let each = Object.getPrototypeOf(object); each !== null; each = Object.getPrototypeOf(each)) {
      const handle = this.byPrototype.get(each);
      if (handle !== undefined) return handle;
    }
    return undefined;
  }

  find(hostClass: unknown): Handle | undefined {
    return this.byPrototype.get(hostPrototypeOf(hostClass));
  }

  /** Exposed classes that extend each other on the host do so in the script too, in whatever order they cross. */
  add(realm: Realm, handle: Handle): void {
    const isNew = !this.handles.includes(handle);
    if (isNew) this.handles.push(handle);
    this.byPrototype.set(hostPrototypeOf(handle.host), handle);
    realm.meter.chargeTimeOnly(this.handles.length);
    const all = [...this.byPrototype.values()];
    for (const each of all) each.ofClass = this.classOf(hostPrototypeOf(each.host));
    if (!isNew) return;
    for (const child of all.filter(({ ofClass, javascript }) => ofClass === handle && javascript !== undefined)) {
      // This gives way if the script has frozen the prototype.
      ordinary.setPrototypeOf(realm, prototypeOf(realm, child), prototypeOf(realm, handle));
    }
  }

  bytes(): number {
    return this.handles.length * Bytes.MapEntry;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values(this.handles);
  }
}
registerCell(
  "ExposedClasses",
  ExposedClasses,
  () => new ExposedClasses(),
  () => ({ handles: field.list(field.cell(Handle)) }),
);

export const exposedClasses = defineState("exposed classes", ExposedClasses, () => new ExposedClasses());

const hostPrototypeOf = (hostClass: unknown): object => (hostClass as { prototype: object }).prototype;

const prototypeOf = (realm: Realm, ofClass: Handle): JsObject =>
  ownContent(wrapperOf(realm, ofClass, "javascript") as JsObject, "prototype") as JsObject;

const constructing = (owner: Handle): LiveMember => new LiveMember(owner, "construct", "", false);

const javaScriptClass = defineClosure(
  "javascript constructs a host class",
  (realm, _receiver, _args, callee) => {
    throw realm.typeError(messages.classNeedsNew((callee.s0 as Handle).name));
  },
  (realm, newTarget, args, callee) =>
    constructing(callee.s0 as Handle).call(engineOf(realm), "javascript", newTarget, args),
);

const apflClass = defineClosure("apfl constructs a host class", (realm, _receiver, args, callee) =>
  constructing(callee.s0 as Handle).call(engineOf(realm), "apfl", undefined, args),
);

const makeApflClass = (realm: Realm, handle: Handle): JsObject => makeFunctionWrapper(realm, handle, apflClass);

function makeClass(realm: Realm, handle: Handle): JsObject {
  const wrapper = makeFunctionWrapper(realm, handle, javaScriptClass);
  const prototype = makeObject(realm, handle.ofClass && prototypeOf(realm, handle.ofClass));
  addOwn(realm, prototype, "constructor", wrapper, Attribute.Hidden);
  addMembers(realm, prototype, handle, instanceMembers(handle), true);
  addOwn(realm, wrapper, "prototype", prototype, Attribute.None);
  addMembers(realm, wrapper, handle, handle.grant?.members as Members, false);
  return wrapper;
}

/** The script may have put one of its own on the prototype. */
const isHostsAccessor = (content: Slot): content is Accessor =>
  content instanceof Accessor &&
  [content.getter, content.setter].every((half) => half === undefined || half.s0 instanceof LiveMember);

/** What is a field of the host's instance is an own property here too, for `Object.keys` and `JSON.stringify`. */
function makeInstance(realm: Realm, handle: Handle, prototype: JsObject): JsObject {
  const instance = makeObject(realm, prototype, handle);
  for (const ofClass of classesOf(handle).reverse()) {
    for (const name of instanceMembers(ofClass).get) {
      const key = keyOfText(name);
      const accessor = ownContent(prototypeOf(realm, ofClass), key);
      realm.meter.charge(1);
      if (!isHostsAccessor(accessor) || !Object.prototype.propertyIsEnumerable.call(handle.host, name)) continue;
      if (ownContent(instance, key) instanceof Accessor) redefineOwn(realm.meter, instance, key, accessor, FIELD);
      else addOwn(realm, instance, key, accessor, FIELD);
    }
  }
  return instance;
}

function construct(
  engine: Engine,
  member: LiveMember,
  language: Language,
  newTarget: Value,
  args: Value[],
  site: ErrorData | undefined,
): Value {
  const { realm, border } = engine;
  const { owner } = member;
  if (!member.isGranted) {
    const problem = `${member.label} cannot be constructed here: the host has exposed it without construct: true`;
    throw raise(realm, new TypeError(problem), language, "type-error");
  }
  const isSubclass = newTarget !== undefined && newTarget !== owner.javascript;
  const prototype = isSubclass ? prototypeFromConstructor(realm, newTarget as JsObject, "Object.prototype") : undefined;
  const make = (...copies: unknown[]): object => Reflect.construct(owner.host as new () => object, copies);
  engine.scheduler.countHostCall();
  const made = invokeHost(engine, member, language, args, site, make, undefined) as object;
  const handle = border.liveHandleOf(made);
  if (prototype !== undefined && handle?.kind === "instance" && handle.javascript === undefined) {
    handle.javascript = makeInstance(realm, handle, prototype);
    border.lend(handle, owner);
  }
  return engine.resultToGuest(made, language, member.name);
}
