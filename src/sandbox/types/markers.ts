/** What a host wraps values in, to say how they cross the border. */

import type { Frame } from "./errors.ts";
import type { AbortSignalLike } from "./options.ts";
import { checkExposeClassOptions, checkExposeOptions, checkExternalOptions, wrongValue } from "./validation.ts";

/** apfl's `left :: right`. JavaScript sees a frozen `{ left, right }`, which converts back. */
export class Pair<Left = unknown, Right = unknown> {
  constructor(
    readonly left: Left,
    readonly right: Right,
  ) {}
}

/** What `opaque` gives. */
export class Opaque<T = unknown> {
  constructor(readonly value: T) {}
}

/** Passes a value as a token with nothing to read. When a script passes it back, the host gets `value` itself. */
export const opaque = <T>(value: T): Opaque<T> => new Opaque(value);

/** What `external` gives. */
export class External {
  constructor(readonly blocking: boolean) {}
}

/**
 * Makes a guest function whose calls the host answers by hand, with `resolve` or `reject`, in a run that `start` set up.
 * It gives a promise, or with `blocking` waits for the answer. In apfl it always waits.
 */
export const external = (options?: { blocking?: boolean }): External =>
  new External(checkExternalOptions(options).blocking ?? false);

type AnyFunction = (...args: never[]) => unknown;
type AnyClass = abstract new (...args: never[]) => object;

/** The host's own type of signal, where its declarations have one. */
type HostSignal = typeof globalThis extends { AbortSignal: { prototype: infer Signal } } ? Signal : AbortSignalLike;

interface CallOrigin {
  /** Counts up from 1 in each sandbox. */
  readonly id: number;
  /** The function's path in `globals`, or else its name. */
  readonly name: string;
  /** Where the script made the call. Undefined if a job or a timer calls the function directly. */
  readonly frame: Frame | undefined;
}

/** What `onCall` is told. */
export interface HostCall extends CallOrigin {
  // biome-ignore lint/suspicious/noExplicitAny: a script can pass anything
  readonly args: any[];
}

/** What a function made by `withContext` is told. */
export interface CallContext extends CallOrigin {
  /** Aborts when the run ends or is stopped. */
  readonly signal: HostSignal;
}

/** @internal How to call a function that `blocking` or `withContext` has made. */
export interface Calling {
  readonly target: AnyFunction;
  readonly blocks: boolean;
  readonly takesContext: boolean;
  /** It serves a class that has crossed. This is what messages call that. */
  readonly serves?: string;
  /** It has tied something of the host's to one sandbox, so a fork could not share it. */
  readonly isTied?: boolean;
}

const callings = new WeakMap<object, Calling>();
const blockingTwins = new WeakMap<AnyFunction, AnyFunction>();
const contextTwins = new WeakMap<AnyFunction, AnyFunction>();

/** @internal */
export const callingOf = (hostFunction: object): Calling | undefined => callings.get(hostFunction);

/** @internal Marks a function of the border's own, whose calls are no calls of the host. */
export function plumbing<F extends AnyFunction>(serves: string, target: F, { isTied = false } = {}): F {
  callings.set(target, { target, blocks: false, takesContext: false, serves, isTied });
  return target;
}

/** The same function always has the same twin, so that it keeps one identity in a sandbox. */
function twinOf(given: AnyFunction, twins: WeakMap<AnyFunction, AnyFunction>, change: Partial<Calling>): AnyFunction {
  let twin = twins.get(given);
  if (twin === undefined) {
    const calling = { target: given, blocks: false, takesContext: false, ...callings.get(given), ...change };
    const { name, length } = calling.target;
    twin = function (this: unknown, ...args: never[]) {
      if (!calling.takesContext) return Reflect.apply(given, this, args);
      // The host itself has called it, so there is no run.
      const call = { id: 0, name, frame: undefined, signal: new AbortController().signal };
      return Reflect.apply(calling.target, this, [call, ...args]);
    };
    const shownLength = calling.takesContext ? Math.max(length - 1, 0) : length;
    Object.defineProperties(twin, { name: { value: name }, length: { value: shownLength } });
    twins.set(given, twin);
    callings.set(twin, calling);
  }
  return twin;
}

/** Makes a script wait for an async function and gives it the result, so that it needs no `await`. */
export function blocking<F extends AnyFunction>(asyncFunction: F): F {
  if (typeof asyncFunction !== "function") throw wrongValue("The argument of blocking", "a function", asyncFunction);
  return twinOf(asyncFunction, blockingTwins, { blocks: true }) as F;
}

/** Gives a host function the context of each call, before the script's own arguments. */
// biome-ignore lint/suspicious/noExplicitAny: a script can pass anything
export function withContext<Args extends any[], Result>(
  hostFunction: (call: CallContext, ...args: Args) => Result,
): (...args: Args) => Result {
  if (typeof hostFunction !== "function") throw wrongValue("The argument of withContext", "a function", hostFunction);
  const twin = twinOf(hostFunction as unknown as AnyFunction, contextTwins, { takesContext: true });
  return twin as unknown as (...args: Args) => Result;
}

/**
 * A host function is called on the object that it came from, so a method that two objects share is two functions to a
 * script. One that cannot tell its objects apart stays a single function, and only its source shows that it cannot.
 */
export const mayUseThis = (hostFunction: object): boolean =>
  /\b(this|super)\b|\[native code\]/.test(Function.prototype.toString.call(hostFunction));

/** What `blocking` and `withContext` have said about a function, and the function that they were given. */
export function describeFunction(hostFunction: AnyFunction): {
  target: AnyFunction;
  isBlocking: boolean;
  takesContext: boolean;
  /** False if the source of `target` shows that it ignores `this`. */
  readonly mayUseThis: boolean;
} {
  const { target = hostFunction, blocks = false, takesContext = false } = callings.get(hostFunction) ?? {};
  return {
    target,
    isBlocking: blocks,
    takesContext,
    get mayUseThis() {
      return mayUseThis(target);
    },
  };
}

type Name<T> = keyof T & string;
type MethodName<T> = { [Key in Name<T>]: NonNullable<T[Key]> extends AnyFunction ? Key : never }[Name<T>];

/** The members of an object that scripts may use. No other exists for them. */
export interface ExposeOptions<T = Record<string, AnyFunction>> {
  get?: readonly Name<T>[];
  set?: readonly Name<T>[];
  methods?: readonly MethodName<T>[];
}

export interface ExposeClassOptions<Class extends { prototype: unknown } = AnyClass>
  extends ExposeOptions<Class["prototype"]> {
  /** Lets scripts use `new`. */
  construct?: boolean;
  /** Members of the class itself. A function is a method, and anything else can be read. */
  static?: readonly Name<Class>[];
}

/** @internal */
export type Members = Readonly<Record<"get" | "set" | "methods", readonly string[]>>;

/** What `expose` gives. */
export class Exposed<T = object> {
  /** @internal */
  readonly members: Members;

  /** @internal */
  constructor(target: T, members: Members) {
    this.target = target;
    this.members = members;
  }

  readonly target: T;
}

/** What `exposeClass` gives. */
export class ExposedClass<Class = AnyClass> {
  /** @internal The static ones. */
  readonly members: Members;
  /** @internal */
  readonly instanceMembers: Members;
  /** @internal */
  readonly mayConstruct: boolean;

  /** @internal */
  constructor(target: Class, members: Members, instanceMembers: Members, mayConstruct: boolean) {
    this.target = target;
    this.members = members;
    this.instanceMembers = instanceMembers;
    this.mayConstruct = mayConstruct;
  }

  readonly target: Class;
}

/** A copy, so that the host's later changes to its lists grant nothing. */
function membersOf({ get = [], set = [], methods = [] }: Partial<Members>): Members {
  const twice = methods.find((name) => get.includes(name) || set.includes(name));
  if (twice !== undefined) throw new TypeError(`${twice} is listed both as a method and as a property`);
  return { get: [...new Set(get)], set: [...new Set(set)], methods: [...new Set(methods)] };
}

/** Passes an object live: each read, write and call of a listed member reaches the host's object at that moment. */
export function expose<T extends object>(object: T, members: ExposeOptions<T>): Exposed<T> {
  if (Object(object) !== object) throw wrongValue("What is exposed", "an object or a function", object);
  const listed = membersOf(checkExposeOptions(members as object));
  for (const name of listed.methods) {
    const method = (object as Record<string, unknown>)[name];
    if (typeof method !== "function") throw wrongValue(`The method ${name} of what is exposed`, "a function", method);
  }
  return new Exposed(object, listed);
}

/** Passes a class. From the time that it has crossed into a sandbox, its instances cross as live objects. */
// biome-ignore lint/complexity/noBannedTypes: no other type admits a class whose constructor is private
export function exposeClass<Class extends Function>(
  Class: Class,
  options: ExposeClassOptions<Class>,
): ExposedClass<Class> {
  if (typeof Class !== "function" || Object(Class.prototype) !== Class.prototype) {
    throw wrongValue("What is exposed as a class", "a class", Class);
  }
  const checked = checkExposeClassOptions(options as object);
  const statics: readonly string[] = checked.static ?? [];
  if (statics.includes("prototype")) throw new TypeError("The prototype of a class cannot be listed as static");
  const methods = statics.filter((name) => typeof Reflect.get(Class, name) === "function");
  const get = statics.filter((name) => !methods.includes(name));
  return new ExposedClass(Class, membersOf({ get, methods }), membersOf(checked), checked.construct ?? false);
}
