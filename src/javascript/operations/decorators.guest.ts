/** https://github.com/tc39/proposal-decorators, and https://github.com/tc39/proposal-decorator-metadata */

import {
  type Any,
  append,
  call,
  inGuest,
  intrinsic,
  isCallable,
  isObject,
  toText,
} from "../../objects/js/library/guest.ts";
import { abstractOperations } from "../../objects/js/operations/abstract-operations.ts";

const { typeError, describe } = inGuest(abstractOperations);
declare function parentOf(object: Any): Any;
/** `kind` is 0 for a method, 1 for a getter and 2 for a setter. */
declare function defineMethod(object: Any, key: Any, method: Any, kind: number, isEnumerable: boolean): void;

/** The class or one of its members. */
interface Decorated {
  /** Each decorator and its receiver, in the order of the text. */
  readonly decorators: Any[];
  readonly kind: "class" | "method" | "getter" | "setter" | "field" | "accessor";
  readonly isStatic: boolean;
  readonly name: Any;
  /** For a private member: the functions `has`, `get` and `set`. */
  readonly access: Any[] | undefined;
  /** The class or function. For an `accessor` it is the getter. */
  value: Any;
  setter: Any;
  /** What transforms a field's first value, innermost first. */
  readonly transformers: Any[];
  /** What `addInitializer` was given. */
  readonly initializers: Any[];
}

interface Decorations {
  readonly made: Any;
  readonly prototype: Any;
  readonly members: Decorated[];
  /** By a member's number. */
  readonly byNumber: Record<number, Decorated>;
  /** The initializers of the class and of its methods. */
  readonly shared: Record<string, Any[]>;
  readonly metadataKey: Any;
  readonly metadata: Any;
}

/** A program that wants the metadata on its classes defines `Symbol.metadata`, as it must for `tsc`. */
export function newDecorations(made: Any, prototype: Any): Decorations {
  const metadataKey = intrinsic("Symbol").metadata;
  const inherited = metadataKey === undefined ? undefined : parentOf(made)[metadataKey];
  const metadata = { __proto__: isObject(inherited) ? inherited : null };
  const shared = { instance: [], static: [], class: [] };
  return { made, prototype, members: [], byNumber: { __proto__: null } as Any, shared, metadataKey, metadata };
}

export function addDecoratedMember(
  decorations: Decorations,
  number: number,
  decorators: Any[],
  kind: Decorated["kind"],
  isStatic: boolean,
  key: Any,
  access: Any[] | undefined,
  value: Any,
  setter: Any,
): void {
  const name = typeof key === "symbol" ? key : toText(key);
  const hasValue = kind === "field" || kind === "accessor";
  const initializers = hasValue ? [] : decorations.shared[isStatic ? "static" : "instance"];
  const member = { decorators, kind, isStatic, name, access, value, setter, transformers: [], initializers };
  append(decorations.members, member);
  decorations.byNumber[number] = member;
}

/** Fields come after all else, and within each group static members come first. */
export function decorateMembers(decorations: Decorations): void {
  const { members } = decorations;
  for (let round = 0; round < 4; round++) {
    for (let i = 0; i < members.length; i++) {
      const member = members[i];
      const { kind, isStatic, name } = member;
      if ((kind === "field" ? 2 : 0) + (isStatic ? 0 : 1) !== round) continue;
      applyDecorators(decorations, member);
      if (kind === "field" || member.access !== undefined) continue;
      const target = isStatic ? decorations.made : decorations.prototype;
      defineMethod(target, name, member.value, kind === "method" ? 0 : kind === "setter" ? 2 : 1, false);
      if (kind === "accessor") defineMethod(target, name, member.setter, 2, false);
    }
  }
}

export function decoratedFunction(decorations: Decorations, number: number, isSetter: boolean): Any {
  const member = decorations.byNumber[number];
  return isSetter ? member.setter : member.value;
}

export function decorateClass(decorations: Decorations, decorators: Any[] | undefined, name: string): Any {
  const decorated: Decorated = {
    decorators: decorators ?? [],
    kind: "class",
    isStatic: false,
    name,
    access: undefined,
    value: decorations.made,
    setter: undefined,
    transformers: [],
    initializers: decorations.shared.class,
  };
  applyDecorators(decorations, decorated);
  const { metadataKey, metadata } = decorations;
  if (metadataKey !== undefined) defineMethod(decorated.value, metadataKey, metadata, 0, true);
  return decorated.value;
}

export function applyDecorators(decorations: Decorations, decorated: Decorated): void {
  const { decorators, kind } = decorated;
  for (let i = decorators.length - 2; i >= 0; i -= 2) {
    const result = callDecorator(decorations, decorated, decorators[i], decorators[i + 1]);
    if (result === undefined) continue;
    if (kind === "accessor") {
      if (!isObject(result)) throw typeError("decoratorResult", kind, "an object");
      decorated.value = decoratorsFunction(result.get, kind) ?? decorated.value;
      decorated.setter = decoratorsFunction(result.set, kind) ?? decorated.setter;
      const transformer = decoratorsFunction(result.init, kind);
      if (transformer !== undefined) append(decorated.transformers, transformer);
    } else if (kind === "field") append(decorated.transformers, decoratorsFunction(result, kind));
    else decorated.value = decoratorsFunction(result, kind);
  }
}

export function decoratorsFunction(result: Any, kind: string): Any {
  if (result === undefined || isCallable(result)) return result;
  throw typeError("decoratorResult", kind, "a function");
}

export function callDecorator(decorations: Decorations, decorated: Decorated, decorator: Any, receiver: Any): Any {
  if (!isCallable(decorator)) throw typeError("notDecorator", describe(decorator));
  const { kind, name, value, isStatic, access } = decorated;
  const { metadata } = decorations;
  let isFinished = false;
  const addInitializer = (initializer: Any): void => {
    if (isFinished) throw typeError("decorationFinished");
    if (!isCallable(initializer)) throw typeError("initializerNotFunction", describe(initializer));
    append(decorated.initializers, initializer);
  };
  const context =
    kind === "class"
      ? { kind, name, metadata, addInitializer }
      : {
          kind,
          name,
          static: isStatic,
          private: access !== undefined,
          access: accessFor(decorated),
          metadata,
          addInitializer,
        };
  try {
    return call(decorator, receiver, kind === "accessor" ? { get: value, set: decorated.setter } : value, context);
  } catch (error) {
    // A legacy decorator looks like any other, until it misses its descriptor or a field's prototype.
    const mayBeLegacy = (decorator.length === 3 || kind === "field") && isAboutUndefined(error);
    throw mayBeLegacy ? typeError("legacyDecorator", describe(name), (error as Any).message) : error;
  } finally {
    isFinished = true;
  }
}

export function isAboutUndefined(error: Any): boolean {
  if (!(error instanceof intrinsic("TypeError"))) return false;
  const includes = intrinsic("String.prototype.includes");
  return call(includes, error.message, "undefined") || call(includes, error.message, "non-object");
}

export function accessFor({ kind, name, access }: Decorated): Any {
  const has = access?.[0] ?? ((object: Any) => name in object);
  const get = access?.[1] ?? ((object: Any) => object[name]);
  const set =
    access?.[2] ??
    ((object: Any, value: Any) => {
      object[name] = value;
    });
  if (kind === "setter") return { has, set };
  return kind === "method" || kind === "getter" ? { has, get } : { has, get, set };
}

export function initializeDecorated(decorations: Decorations, number: number, receiver: Any, initial: Any): Any {
  const { transformers } = decorations.byNumber[number];
  let value = initial;
  for (let i = transformers.length - 1; i >= 0; i--) value = call(transformers[i], receiver, value);
  return value;
}

export function runInitializers(decorations: Decorations, owner: number | string, receiver: Any): void {
  const initializers = typeof owner === "string" ? decorations.shared[owner] : decorations.byNumber[owner].initializers;
  for (let i = 0; i < initializers.length; i++) call(initializers[i], receiver);
}
