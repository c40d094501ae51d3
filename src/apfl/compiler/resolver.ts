/**
 * Decides what each name may mean. A name means the innermost variable that has been set *so far*, so the walk follows
 * the order of evaluation and tracks each variable's state. It also decides which function literals are compiled
 * inline, because that decides which variables are captured.
 */

import type { Budget } from "../../bytecode/source.ts";
import {
  type Assignment,
  type Body,
  type Call,
  type Expression,
  type FunctionLiteral,
  type Name,
  type Path,
  type Pattern,
  Setting,
} from "../syntax/tree.ts";
import { callsArgument, isControl, isOperator, keptBuiltins } from "./builtins.ts";
import { Effect, type Reference, Scope, State, Variable } from "./scope.ts";

export interface Surroundings {
  readonly budget: Budget;
  /** The source is an input of a sandbox, and shares its top scope. */
  readonly isInput: boolean;
  /** All variables are to be in environments, for the debugger. */
  readonly hasMarks?: boolean;
  /** The scope of running code that the debugger evaluates the source in. */
  readonly outer?: Scope;
  /** Whether the sandbox binds a name now, which hides the built-in. */
  isBound(name: string): boolean;
}

/** A candidate costs a few instructions. */
const CANDIDATE_BYTES = 64;

export const hasSpread = (items: readonly Expression[]): boolean => items.some((item) => item.kind === "spread");

/** The debugger may read, set or store into any of its variables. The last slot is for their names. */
export function expose(scope: Scope): void {
  for (const variable of scope.variables.values()) {
    variable.slot = scope.slotCount++;
    variable.isAssigned = variable.isPathRoot = true;
  }
  scope.slotCount++;
}

export class Resolver {
  readonly references = new Map<Name | Path, Reference>();
  readonly scopes = new Map<Body, Scope>();
  readonly inlined = new Set<Expression>();
  /** The built-ins that the code keeps for good. */
  readonly kept = new Set<string>();
  private readonly effects = new Map<Expression, Effect>();
  private owner: object;
  private scope: Scope;

  constructor(
    program: Body,
    private readonly surroundings: Surroundings,
  ) {
    this.owner = program;
    this.scope = this.open(program, surroundings.outer, surroundings.isInput);
    this.all(program.statements);
  }

  effectOf(node: Expression): Effect {
    return this.effects.get(node) ?? Effect.None;
  }

  referenceOf(node: Name | Path): Reference {
    return this.references.get(node) as Reference;
  }

  /** The built-in that an expression certainly is. */
  builtinOf(node: Expression): string | undefined {
    return node.kind === "name" && this.referenceOf(node).isBuiltin ? node.name : undefined;
  }

  private open(body: Body, parent: Scope | undefined, isTop: boolean): Scope {
    const scope = new Scope(parent, this.owner, isTop);
    this.scopes.set(body, scope);
    for (const [name, setting] of body.names) {
      if (setting === Setting.Assigned && this.isSetIn(parent, name)) continue;
      const variable = new Variable(scope, name);
      variable.isErratic = setting === Setting.AtAnyTime;
      if (isTop || variable.isErratic) variable.state = State.Maybe;
      scope.variables.set(name, variable);
    }
    if (this.surroundings.hasMarks && !isTop) expose(scope);
    return scope;
  }

  private isSetIn(innermost: Scope | undefined, name: string): boolean {
    for (let scope = innermost; scope !== undefined; scope = scope.parent) {
      this.surroundings.budget.charge(1);
      if (scope.variables.get(name)?.state === State.Set) return true;
    }
    return false;
  }

  private lookUp(name: string, isRead: boolean): Reference {
    const { budget } = this.surroundings;
    const candidates: Variable[] = [];
    let scope = this.scope;
    for (; ; scope = scope.parent) {
      budget.charge(1);
      const variable = scope.variables.get(name);
      // A closure may run after its surroundings have gone on to set more variables.
      if (variable !== undefined && (variable.state !== State.Unset || scope.owner !== this.owner)) {
        budget.reserve(CANDIDATE_BYTES);
        candidates.push(this.use(variable));
        if (variable.state === State.Set) return { name, candidates, isCertain: true, isBuiltin: false };
        variable.isTested = true;
      }
      if (scope.parent === undefined) break;
    }
    const isBuiltin = isRead && candidates.length === 0 && keptBuiltins.has(name) && !this.surroundings.isBound(name);
    if (isBuiltin) this.kept.add(name);
    else if (scope.isTop && !scope.variables.has(name)) candidates.push(new Variable(scope, name));
    return { name, candidates, isCertain: false, isBuiltin };
  }

  private use(variable: Variable): Variable {
    const { scope } = variable;
    if (scope.owner !== this.owner && variable.isInRegister) variable.slot = scope.slotCount++;
    return variable;
  }

  private bind(node: Name, declares: boolean): Reference {
    const { name } = node;
    const own = this.scope.variables.get(name) as Variable;
    let reference = declares ? undefined : this.lookUp(name, false);
    if (reference === undefined || !reference.isCertain) {
      const rivals = reference?.candidates.some((candidate) => candidate !== own) ? reference.candidates : [];
      reference = { name, candidates: [...rivals, this.use(own)], isCertain: true, isBuiltin: false };
      if (!own.isErratic) own.state = rivals.length === 0 ? State.Set : State.Maybe;
    }
    this.references.set(node, reference);
    return reference;
  }

  private all(nodes: readonly Expression[]): Effect {
    let effect = Effect.None;
    for (const node of nodes) effect |= this.expression(node);
    return effect;
  }

  private expression(node: Expression, isCalled = false): Effect {
    let effect = Effect.None;
    if (node.kind === "name") this.references.set(node, this.lookUp(node.name, true));
    else if (node.kind === "call") effect = this.call(node);
    else if (node.kind === "function") effect = this.function(node, isCalled);
    else if (node.kind === "assignment") effect = this.assignment(node);
    else if (node.kind === "index") effect = this.expression(node.target) | this.all(node.keys);
    else if (node.kind === "text") effect = this.all(node.parts);
    else if (node.kind === "insertion") effect = this.all(node.statements);
    else if (node.kind === "spread") effect = this.expression(node.list);
    else if (node.kind !== "constant") effect = this.all(node.items);
    if (effect !== Effect.None) this.effects.set(node, effect);
    return effect;
  }

  private call({ callee, items }: Call): Effect {
    const { length } = items;
    // The arguments are evaluated before the body runs, so only a call without any can be resolved in order.
    let effect = this.expression(callee, length === 0);
    const builtin = hasSpread(items) ? undefined : this.builtinOf(callee);
    if (builtin === undefined || !isControl(builtin, length)) {
      return effect | this.all(items) | (builtin !== undefined && isOperator(builtin, length) ? 0 : Effect.Calls);
    }
    // Inline bodies run after all the other arguments have been evaluated.
    const isInline = (item: Expression, i: number): boolean =>
      item.kind === "function" && callsArgument(builtin, i, length);
    for (let i = 0; i < length; i++) if (!isInline(items[i], i)) effect |= this.expression(items[i]);
    for (let i = 0; i < length; i++) if (isInline(items[i], i)) effect |= this.expression(items[i], true);
    return effect | Effect.Calls;
  }

  private function(node: FunctionLiteral, isInline: boolean): Effect {
    const { owner, scope } = this;
    if (isInline) this.inlined.add(node);
    else this.owner = node;
    let effect = Effect.None;
    for (const { parameters, body } of node.clauses) {
      const bound: (Name | Path)[] = [];
      if (parameters !== undefined) effect |= this.pattern(parameters, bound);
      this.scope = this.open(body, scope, false);
      for (const name of bound) this.bind(name as Name, true);
      effect |= this.all(body.statements);
      this.scope = scope;
    }
    this.owner = owner;
    return isInline ? effect : Effect.None;
  }

  private assignment({ targets, value }: Assignment): Effect {
    // A function cannot run before it has been stored, so inside it the variable that it goes to is set.
    const isDefinition = value.kind === "function" && targets.length === 1 && targets[0].pattern.kind === "name";
    let effect = isDefinition ? Effect.None : this.expression(value);
    for (let i = targets.length - 1; i >= 0; i--) {
      const bound: (Name | Path)[] = [];
      effect |= this.pattern(targets[i].pattern, bound);
      for (const node of bound) {
        const reference = node.kind === "name" ? this.bind(node, targets[i].declares) : this.lookUp(node.name, false);
        this.references.set(node, reference);
        for (const variable of reference.candidates) {
          variable.isAssigned = true;
          variable.isPathRoot ||= node.kind === "path";
        }
      }
    }
    if (isDefinition) this.expression(value);
    return effect | Effect.Assigns;
  }

  /** Resolves the expressions in a pattern, and collects what it binds. */
  private pattern(node: Pattern, bound: (Name | Path)[]): Effect {
    let effect = Effect.None;
    if (node.kind === "name") bound.push(node);
    else if (node.kind === "path") {
      bound.push(node);
      effect = this.all(node.keys);
    } else if (node.kind === "list-pattern")
      for (const element of node.elements) effect |= this.pattern(element, bound);
    else if (node.kind === "dict-pattern") {
      for (const { key, pattern } of node.entries) effect |= this.expression(key) | this.pattern(pattern, bound);
    } else if (node.kind === "pair-pattern") effect = this.pattern(node.left, bound) | this.pattern(node.right, bound);
    else if (node.kind === "tagged") effect = this.expression(node.tag) | this.pattern(node.pattern, bound);
    else if (node.kind === "tested") {
      effect = this.pattern(node.pattern, bound) | Effect.Calls;
      for (const test of node.tests) effect |= this.expression(test, true);
    }
    return effect;
  }
}
