/** Joins each reference to its binding, and learns from that which bindings are captured, assigned or need checks. */

import { Register } from "../../../bytecode/code.ts";
import type { Budget, Compilation } from "../../../bytecode/source.ts";
import { Bytes } from "../../../heap/cell.ts";
import { unitOf } from "../../../heap/host-strings.ts";
import type { Expression, FunctionDeclaration, Identifier } from "../parse/tree.ts";
import type { Analysis } from "./analysis.ts";
import { analyzeExpression } from "./analyze-expressions.ts";
import {
  Access,
  type Binding,
  Hidden,
  isFolded,
  isLexical,
  Kind,
  NONE,
  type Reference,
  referenceOf,
  type Scope,
  ScopeKind,
} from "./scope.ts";

const REFERENCES_PER_TURN = 8192;

export function* resolve(analysis: Analysis, budget: Budget): Compilation<void> {
  for (const { node, block } of analysis.blockFunctions) hoist(analysis, node, block);
  // Resolving can add references, which this loop then reaches too.
  const { references, aliases, namespaceNames } = analysis;
  for (let done = 0; done < references.length || aliases.length > 0; ) {
    if (done === references.length) settleAlias(analysis);
    for (const node of namespaceNames.splice(0)) redirectToMember(node);
    const count = Math.min(REFERENCES_PER_TURN, references.length - done);
    budget.charge(count);
    resolveRange(analysis, done, done + count, budget);
    done += count;
    if (count === REFERENCES_PER_TURN) yield;
  }
}

function resolveRange(analysis: Analysis, from: number, to: number, budget: Budget): void {
  for (let i = from; i < to; i++) {
    const reference = analysis.references[i];
    resolveReference(analysis, reference);
    if (reference.objects === undefined) continue;
    budget.reserve(reference.objects.length * Bytes.Word);
    analysis.mostObjects = Math.max(analysis.mostObjects, reference.objects.length);
  }
}

/** Keeps the last open `import name = …` if its name is used, which may in turn be a use of an earlier one. */
function settleAlias(analysis: Analysis): void {
  const { node, scope } = analysis.aliases.pop() as Analysis["aliases"][number];
  const [{ id, init }] = node.declarations;
  const binding = referenceOf(id).binding as Binding;
  if (binding.used || analysis.keptNames.has(binding.name)) {
    analysis.scope = scope;
    analysis.isInNamespace = scope !== analysis.top;
    analyzeExpression(analysis, init as Expression);
  } else {
    node.declarations = [];
    scope.bindings.delete(binding.name);
  }
}

/** If the name is a member of a namespace or enum around it, makes the node a property access in its place. */
function redirectToMember(node: Identifier): void {
  const { name, start, end } = node;
  const reference = referenceOf(node);
  let scope: Scope | undefined = reference.scope;
  while (scope !== undefined && !scope.bindings.has(name) && !scope.memberNames?.has(name)) scope = scope.parent;
  if (scope === undefined || scope.bindings.has(name)) return;
  const [holder] = scope.bindings.keys();
  reference.name = holder;
  reference.access = Access.Read;
  const object: Identifier = { type: "Identifier", start, end: start, name: holder, reference };
  const property: Identifier = { type: "Identifier", start, end, name, reference: undefined };
  Object.assign(node, { type: "MemberExpression", object, property, computed: false, optional: false });
}

/** Whether a `var` of this name would clash with a declaration from `inner` out to `outer`. */
export function clashes(name: string, inner: Scope | undefined, outer: Scope | undefined): boolean {
  for (let scope = inner; scope !== undefined; scope = scope.parent) {
    const kind = scope.bindings.get(name)?.kind;
    if (kind !== undefined && (isLexical(kind) || (scope.kind === ScopeKind.Parameters && kind !== Kind.Callee)))
      return true;
    if (scope === outer) break;
  }
  return false;
}

// https://tc39.es/ecma262/#sec-block-level-function-declarations-web-legacy-compatibility-semantics
function hoist(analysis: Analysis, node: FunctionDeclaration, block: Scope): void {
  const { name } = node.id;
  const home = analysis.variableScope(block);
  block.own(name).used = true;
  if (home.holdsVariables) {
    const isParameter = home.owner.scope.bindings.get(name)?.kind === Kind.Parameter;
    if (isParameter || (name === "arguments" && !home.owner.isArrow) || clashes(name, block.parent, home)) return;
    const binding = home.declare(name, Kind.Var);
    if (binding.kind === Kind.Callee) Object.assign(binding, { kind: Kind.Var, arrivesIn: NONE });
    node.hoistedTo = analysis.refer(name, node.start, Access.Write, home);
  } else if (!clashes(name, block.parent, analysis.callerScope)) {
    analysis.outerHoisted.add(name);
    node.hoistedTo = analysis.refer(name, node.start, Access.Write, analysis.callerScope ?? home);
  }
}

function resolveReference(analysis: Analysis, reference: Reference): void {
  const { name } = reference;
  const first = unitOf(name, 0);
  const isHidden = first === 0x25 || name === Hidden.This || name === Hidden.NewTarget;
  const isImplicit = isHidden || name === "arguments";
  const isVariable = !isHidden && first !== 0x23;
  let { offset } = reference;
  for (let scope: Scope | undefined = reference.scope; scope !== undefined; scope = scope.parent) {
    let binding = scope.bindings.size === 0 ? undefined : scope.bindings.get(name);
    if (isImplicit && bindsThis(scope)) {
      if (name === "arguments" && scope.kind === ScopeKind.Fields) {
        if (reference.access === Access.Initialize) return;
        analysis.fail("Cannot use 'arguments' in class field initializer", reference.offset);
      }
      if (!scope.owner.isRunning) binding = implicitBinding(analysis, scope, name, binding);
      if (binding === undefined && first === 0x25 && endsAtFunction(name)) return;
    }
    const variables = scope.exposed || scope.kind === ScopeKind.With ? scope.bindings.get(Hidden.Variables) : undefined;
    if (variables !== undefined && isVariable && (binding === undefined || binding.kind === Kind.Callee)) {
      reference.objects ??= [];
      reference.objects.push(variables);
      markUsed(variables, reference);
    }
    if (binding !== undefined) {
      bind(reference, binding, offset);
      return;
    }
    if (scope.parent !== undefined && scope.parent.owner !== scope.owner) offset = scope.owner.callableFrom;
  }
  if (first === 0x23) {
    analysis.fail(`Private field '${name}' must be declared in an enclosing class`, reference.offset);
  }
}

const bindsThis = ({ kind, owner }: Scope): boolean =>
  kind === ScopeKind.Fields || ((kind === ScopeKind.Function || kind === ScopeKind.Parameters) && !owner.isArrow);

const endsAtFunction = (name: string): boolean =>
  name === Hidden.Home || name === Hidden.Constructor || name === Hidden.Initializer;

/** The bindings that a function has without declaring them are made when first named. */
function implicitBinding(
  analysis: Analysis,
  scope: Scope,
  name: string,
  known: Binding | undefined,
): Binding | undefined {
  if (name === "arguments" && known?.kind === Kind.Var) known.kind = Kind.Arguments;
  if (known !== undefined) return known;
  const isFields = scope.kind === ScopeKind.Fields;
  const isDerived = scope.owner.isDerived && !isFields;
  const arriving = (register: number): Binding => {
    const binding = scope.declare(name, Kind.Hidden);
    binding.arrivesIn = register;
    return binding;
  };
  const copied = (outerName: string): Binding => {
    const binding = scope.declare(name, Kind.Hidden);
    binding.copyOf = analysis.refer(outerName, scope.start, Access.Read, scope);
    return binding;
  };
  switch (name) {
    case "arguments":
      return scope.declare(name, Kind.Arguments);
    case Hidden.This:
      return isDerived ? lateThis(scope) : arriving(Register.Receiver);
    case Hidden.NewTarget:
      return arriving(isFields ? NONE : Register.NewTarget);
    case Hidden.Home:
      return scope.home === undefined ? undefined : copied(scope.home);
    case Hidden.Constructor:
      return isDerived ? arriving(Register.Callee) : undefined;
    case Hidden.Initializer:
      return isDerived && scope.owner.fields !== undefined && scope.owner.fields.scope.owner !== scope.owner
        ? copied(Hidden.Fields)
        : undefined;
    default:
      return undefined;
  }
}

function lateThis(scope: Scope): Binding {
  const binding = scope.declare(Hidden.This, Kind.LateThis);
  const { superCalls, superCalledAt } = scope.owner;
  binding.setFrom = superCalledAt;
  binding.arrivesIn = Register.Receiver;
  // Unless there is one call that runs once, each must find out whether it is the first.
  binding.checked = binding.assigned = superCalls > 1 || superCalledAt === Infinity;
  return binding;
}

function markUsed(binding: Binding, reference: Reference): void {
  binding.used = true;
  if (binding.scope.owner !== reference.scope.owner) binding.captured = true;
  else binding.readLocally = true;
}

/** `offset` is where the reference takes effect, seen from the binding's own function. */
function bind(reference: Reference, binding: Binding, offset: number): void {
  const { access } = reference;
  const isLocal = binding.scope.owner === reference.scope.owner;
  reference.binding = binding;
  if (access >= Access.Initialize)
    binding.stores += access === Access.Write && (reference.isInLoop || !isLocal) ? 2 : 1;
  if (access >= Access.Initialize && !reference.storesPrimitive) binding.mayHoldObject = true;
  if (binding.kind === Kind.Arguments && (access !== Access.Peek || !isLocal || reference.objects !== undefined)) {
    binding.scope.owner.needsArgumentsObject = true;
  }
  if (access === Access.Initialize && binding.kind !== Kind.LateThis) return;
  if (access !== Access.Initialize && (offset < binding.setFrom || offset >= binding.setUntil)) {
    reference.checked = binding.checked = true;
  }
  if (isFolded(reference)) return;
  markUsed(binding, reference);
  if (access !== Access.Write) return;
  binding.assigned = true;
  if (!isLocal) return;
  const { writes } = binding;
  if (writes === undefined) binding.writes = [reference.offset];
  // Annex B's assignments come out of order, but they are statements, and so never interrupt an expression.
  else if (writes[writes.length - 1] <= reference.offset) writes.push(reference.offset);
}
