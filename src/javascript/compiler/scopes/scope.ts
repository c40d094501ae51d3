/**
 * What the analysis finds out about a program, for the code generator.
 *
 * Whatever an inner function may need from an outer one is a binding: besides variables, that is `this`, `new.target`,
 * private names, and the hidden names below. One mechanism then captures them all, and shows them all to direct eval.
 */

import type { ClassBody, FunctionDeclaration, FunctionNode, Identifier } from "../parse/tree.ts";

/** Eval's scope descriptions store these names. */
export const enum Hidden {
  This = "this",
  NewTarget = "new.target",
  /** In a method: the object whose prototype `super` means. */
  Home = "%home",
  /** In a derived constructor: itself, and the function that adds its class's fields. */
  Constructor = "%constructor",
  Initializer = "%initializer",
  /** The object of a `with`, or the variables that eval has added to a function. */
  Variables = "%variables",
  /** In a class or object literal: the sources of the bindings above. */
  InstanceHome = "%instanceHome",
  StaticHome = "%staticHome",
  Fields = "%fields",
  /** The private names that stand for all private methods of a class. */
  Brand = "%brand",
  StaticBrand = "%staticBrand",
  Module = "%module",
  /** In a class with decorators: the record of what they have asked for. */
  Decorations = "%decorations",
}

/** The setter of a private accessor. The name itself holds the getter. */
export const setterName = (privateName: string): string => `${privateName}=`;

/** Eval's scope descriptions store these numbers. */
export const enum Kind {
  Var,
  Parameter,
  /** A catch parameter that is a plain name, which a `var` may repeat. */
  Caught,
  /** The name of a function expression, inside it. */
  Callee,
  Arguments,
  Hidden,
  /** A function in a block or module: lexical, but never without its value. */
  BlockFunction,
  Let,
  Const,
  Import,
  /** `this` in a derived constructor. */
  LateThis,
  PrivateField,
  PrivateMethod,
  PrivateAccessor,
  StaticMethod,
  StaticAccessor,
}

export const isLexical = (kind: Kind): boolean => kind >= Kind.BlockFunction && kind <= Kind.Import;
export const startsUnset = (kind: Kind): boolean => kind >= Kind.Let && kind <= Kind.LateThis;

/** Eval's scope descriptions store these numbers. */
export const enum ScopeKind {
  Block,
  With,
  /** A script, a module, or eval code. */
  Top,
  /** Parameters, and also the body unless they have expressions. */
  Function,
  /** The body of a function whose parameters have expressions, or a static block. */
  Body,
  /** Parameters that have expressions. */
  Parameters,
  /** The initialisers of a class's fields. */
  Fields,
}

export const NONE = -1;

export class Binding {
  used = false;
  captured = false;
  /** Some reference may find it without a value. */
  checked = false;
  /** Anything but its declaration may change it. */
  assigned = false;
  /** How often its references store in it. One that can run again counts as two. */
  stores = 0;
  readLocally = false;
  mayHoldObject = true;
  /** A lexical declaration of a script, which the realm holds. */
  global = false;
  /** The source offset of its declaration, or of the latest `var` that declares it. */
  declaredAt = 0;
  /** For an import or export, the index of its box among the module's links. Register and slot then hold the box. */
  link = NONE;
  /** Code between these source offsets is sure to find it with a value. */
  setFrom = NONE;
  setUntil = Infinity;
  /** The source offsets of the assignments in its own function, in order. */
  writes: number[] | undefined = undefined;
  /** The register in which its first value arrives. */
  arrivesIn = NONE;
  /** The value of a constant that is declared with a small literal. */
  literal: number | boolean | string | undefined = undefined;
  /** What a hidden binding of a method starts as. */
  copyOf: Reference | undefined = undefined;

  // Set when the scope is entered. A captured binding that never changes may have both.
  register = NONE;
  slot = NONE;

  constructor(
    readonly name: string,
    public kind: Kind,
    readonly scope: Scope,
  ) {}
}

export class Scope {
  readonly bindings = new Map<string, Binding>();
  /** The declarations to instantiate on entry. */
  functions: FunctionDeclaration[] | undefined = undefined;
  /** A direct eval can see it. */
  exposed = false;
  /** It has `using` declarations. */
  disposal: "sync" | "async" | undefined = undefined;
  /** It takes the `var` declarations inside it. */
  holdsVariables = false;
  /** For a method or fields: the outer binding that `super` starts from. */
  home: Hidden | undefined = undefined;
  /** For a TypeScript namespace or enum: the names that mean properties of the object in its first binding. */
  memberNames: ReadonlySet<string> | undefined = undefined;

  // Set when the scope is entered.
  hasEnvironment = false;
  /** The register of the nearest environment. */
  environment = NONE;
  /** The number of environments from here to the outside. */
  depth = 0;
  resources = NONE;

  constructor(
    readonly kind: ScopeKind,
    readonly parent: Scope | undefined,
    readonly owner: FunctionScope,
    readonly start: number,
    readonly strict: boolean,
  ) {}

  declare(name: string, kind: Kind): Binding {
    let binding = this.bindings.get(name);
    if (binding === undefined) {
      binding = new Binding(name, kind, this);
      if (startsUnset(kind)) binding.setFrom = Infinity;
      this.bindings.set(name, binding);
    }
    return binding;
  }

  /** Declares a binding that inner functions find by name, without a reference. */
  declareCaptured(name: string, kind: Kind): Binding {
    const binding = this.declare(name, kind);
    binding.used = binding.captured = true;
    return binding;
  }

  /** The binding of a name that this scope is known to declare. */
  own(name: string): Binding {
    return this.bindings.get(name) as Binding;
  }
}

export const enum Access {
  Read,
  /** A read of `arguments` that a plain list can serve. */
  Peek,
  Initialize,
  Write,
}

export class Reference {
  /** Undefined for a global. */
  binding: Binding | undefined = undefined;
  /** The binding may have no value yet. */
  checked = false;
  /** The objects of `with` and eval to try first, innermost first. */
  objects: Binding[] | undefined = undefined;
  /** It stores only primitives. */
  storesPrimitive = false;
  isInLoop = false;

  constructor(
    public name: string,
    readonly scope: Scope,
    readonly offset: number,
    public access: Access,
  ) {}
}

export interface SuperReferences {
  readonly self: Reference;
  /** The home object for a property, and the constructor for a call. */
  readonly origin: Reference;
  readonly newTarget?: Reference;
  readonly initializer?: Reference;
  /** TypeScript's parameter properties, which the call sets. */
  readonly properties?: readonly Reference[];
}

export interface ClassLayout {
  /** Holds the class's own name. */
  readonly outer: Scope;
  /** Holds private names, computed field keys and home objects. */
  readonly inner: Scope;
  readonly construct: FunctionScope;
  /** Its owner is `construct` if the fields are set up inline. */
  readonly instanceFields: Scope | undefined;
  readonly staticFields: Scope | undefined;
}

/** What becomes one Code: a function, the fields of a class, or a whole program. */
export class FunctionScope {
  /** Its outermost scope. */
  scope!: Scope;
  /** The scope of its `var` declarations. */
  body!: Scope;
  isArrow = false;
  isDerived = false;
  /** It stands for code around a direct eval, whose bindings are fixed. */
  isRunning = false;
  awaits = false;
  hasSimpleParameters = true;
  /** Some use of `arguments` needs the real object. */
  needsArgumentsObject = false;
  /** A built-in that calls `argumentCount`. */
  countsArguments = false;
  /** The source offset at which the loops that have been met so far end. */
  loopsEnd = NONE;
  superCalls = 0;
  /** The end of a `super()` that is a statement of the constructor's body itself. */
  superCalledAt = Infinity;
  firstReturn = Infinity;
  /** `this`, as the returns of a derived constructor see it. */
  result: Reference | undefined = undefined;
  /** For a constructor: TypeScript's parameter properties, as its own scope sees them. */
  properties: readonly Reference[] | undefined = undefined;
  /** For a constructor: what it adds to each instance. */
  fields: { readonly scope: Scope; readonly members: ClassBody["body"] } | undefined = undefined;

  constructor(
    readonly node: FunctionNode | undefined,
    /** The earliest place in the enclosing code from which it can be called. */
    readonly callableFrom: number,
  ) {}
}

/** It reads a constant whose value is known, and so needs neither register nor slot. */
export const isFolded = ({ binding, checked }: Reference): boolean => binding?.literal !== undefined && !checked;

/** Whether its slot never changes once it holds something other than undefined. */
export function isSetOnce({ kind, name, scope, assigned, stores, link }: Binding): boolean {
  if (scope.exposed) return false;
  if (link !== NONE) return true;
  const { bindings } = scope.owner.scope;
  // In a Body, a variable may start as a copy of a parameter.
  if (kind === Kind.Var) return stores <= 1 && !(scope.kind === ScopeKind.Body && bindings.has(name));
  if (kind === Kind.Parameter) return !assigned && !bindings.has("arguments");
  return !assigned && (isLexical(kind) || kind === Kind.Callee || kind === Kind.PrivateField);
}

export const referenceOf = (node: Pick<Identifier, "reference">): Reference => node.reference as Reference;
export const scopeOf = (node: Pick<Identifier, "scope">): Scope => node.scope as Scope;
