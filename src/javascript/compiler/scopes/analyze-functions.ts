import { Register } from "../../../bytecode/code.ts";
import { boundNames, containsExpression, hasUseStrict, keyText } from "../parse/syntax.ts";
import type {
  Class,
  ClassMember,
  FunctionExpression,
  FunctionNode,
  Identifier,
  MethodDefinition,
  NamespaceFunction,
  Pattern,
  PropertyDefinition,
} from "../parse/tree.ts";
import type { Analysis } from "./analysis.ts";
import { analyzeCallee, analyzeExpression, analyzeTarget } from "./analyze-expressions.ts";
import { Access, type Binding, FunctionScope, Hidden, Kind, Scope, ScopeKind, setterName } from "./scope.ts";

export function analyzeFunction(
  analysis: Analysis,
  node: FunctionNode,
  callableFrom: number,
  home?: Hidden,
): FunctionScope {
  const functionScope = new FunctionScope(node, callableFrom);
  analyzeFunctionScope(analysis, functionScope, node, home);
  return functionScope;
}

function analyzeFunctionScope(
  analysis: Analysis,
  functionScope: FunctionScope,
  node: FunctionNode,
  home: Hidden | undefined,
): void {
  const outer = analysis.scope;
  const { params, body } = node;
  const strict = outer.strict || (body.type === "BlockStatement" && hasUseStrict(body.body));
  const hasExpressions = params.some(containsExpression);
  const scope = new Scope(
    hasExpressions ? ScopeKind.Parameters : ScopeKind.Function,
    outer,
    functionScope,
    node.start,
    strict,
  );
  scope.home = home;
  node.functionScope = functionScope;
  analysis.functionCount++;
  functionScope.scope = scope;
  functionScope.isArrow = node.type === "ArrowFunctionExpression";
  functionScope.hasSimpleParameters = params.every(isPlainName);
  analysis.scope = scope;
  exposeToDebugger(analysis, node.start);
  const outerNamespace = analysis.isInNamespace;
  scope.memberNames = analysis.source.typescript ? (node as NamespaceFunction).memberNames : undefined;
  analysis.isInNamespace ||= scope.memberNames !== undefined;

  const mayRepeat = !strict && functionScope.hasSimpleParameters && !functionScope.isArrow && home === undefined;
  for (let i = 0; i < params.length; i++) {
    const param = params[i];
    if (param.type === "Identifier" && !hasExpressions) {
      declareParameter(analysis, param, mayRepeat).arrivesIn = Register.FirstParameter + i;
    } else {
      for (const id of boundNames(param))
        declareParameter(analysis, id, false).setFrom = hasExpressions ? param.end : -1;
      const whole =
        param.type === "AssignmentPattern" ? param.left : param.type === "RestElement" ? param.argument : param;
      if (whole.type === "Identifier") scope.own(whole.name).arrivesIn = Register.FirstParameter + i;
    }
    analyzeTarget(analysis, param, Access.Initialize);
  }

  // These are first read once all parameters are set.
  if (home === Hidden.InstanceHome) {
    const { properties } = node as FunctionExpression;
    functionScope.properties = properties?.map(({ name }) => analysis.refer(name, body.start, Access.Read));
  }

  functionScope.body = hasExpressions ? analysis.push(ScopeKind.Body, body.start + 1) : scope;
  functionScope.body.holdsVariables = true;
  exposeToDebugger(analysis, body.start);
  if (body.type === "BlockStatement") analysis.statements(body.body);
  else analyzeExpression(analysis, body);

  if (hasExpressions) {
    analysis.checkBodyAgainst(scope, functionScope.body);
    // A variable that repeats a parameter starts with its value.
    for (const binding of functionScope.body.bindings.values()) {
      const repeats = scope.bindings.has(binding.name) || (binding.name === "arguments" && !functionScope.isArrow);
      if (repeats && binding.kind === Kind.Var)
        binding.copyOf = analysis.refer(binding.name, body.start, Access.Read, scope);
    }
  }
  const name = node.type === "FunctionExpression" ? node.id?.name : undefined;
  if (name !== undefined && name !== "arguments" && !scope.bindings.has(name)) {
    scope.declare(name, Kind.Callee).arrivesIn = Register.Callee;
  }
  analysis.scope = outer;
  analysis.isInNamespace = outerNamespace;
}

const isPlainName = (param: Pattern): boolean => param.type === "Identifier";

function declareParameter(analysis: Analysis, { name, start }: Identifier, mayRepeat: boolean): Binding {
  if (!mayRepeat && analysis.scope.bindings.has(name)) analysis.fail(`Duplicate parameter name '${name}'`, start);
  return analysis.scope.declare(name, Kind.Parameter);
}

const SEEN_BY_EVAL = [Hidden.This, Hidden.NewTarget, Hidden.Home, Hidden.Constructor, Hidden.Initializer];

/** Keeps everything that code here could name. */
function expose(analysis: Analysis, offset: number): void {
  for (const name of SEEN_BY_EVAL) analysis.refer(name, offset, Access.Read);
  analysis.refer("arguments", offset, Access.Initialize);
  for (let outer: Scope | undefined = analysis.scope; outer !== undefined && !outer.exposed; outer = outer.parent) {
    outer.exposed = true;
  }
}

export function exposeToDebugger(analysis: Analysis, offset: number): void {
  if (analysis.source.marks !== undefined && !analysis.scope.exposed) expose(analysis, offset);
}

/** It also gives the variables that the eval declares a place. */
export function exposeToEval(analysis: Analysis, offset: number): void {
  const { scope } = analysis;
  expose(analysis, offset);
  if (scope.strict) return;
  let home = scope;
  while (!home.holdsVariables && home.kind !== ScopeKind.Parameters && home !== analysis.top)
    home = home.parent as Scope;
  if (home !== analysis.top) home.declareCaptured(Hidden.Variables, Kind.Hidden);
}

const isPrivateMethod = (member: ClassMember): boolean =>
  member.type === "MethodDefinition" && member.key.type === "PrivateIdentifier";

export const isDecoratedMember = (member: ClassMember): boolean =>
  member.type !== "StaticBlock" && member.decorators.length > 0;

const isDecorated = (node: Class): boolean => node.decorators.length > 0 || node.body.body.some(isDecoratedMember);

/** The binding of the private name under which an `accessor` keeps its value. */
export const storageName = (field: PropertyDefinition): string => `%storage${field.start}`;

export const isStaticMember = (member: ClassMember): boolean => member.type === "StaticBlock" || member.static;

/** The binding that keeps a field's computed key. */
export const fieldKeyName = (field: PropertyDefinition): string => `%key${field.start}`;

export function analyzeClass(analysis: Analysis, node: Class): void {
  const around = analysis.scope;
  const members = node.body.body;
  // No method can run before the class has its name, but static fields run before the variable outside has.
  // Decorators, however, get hold of the methods earlier.
  const decorated = isDecorated(node);
  const ready = decorated ? node.start : node.end - 1;
  for (const decorator of node.decorators) analyzeCallee(analysis, decorator);
  const outer = analysis.push(ScopeKind.Block, node.start, true);
  if (node.id) outer.declare(node.id.name, Kind.Const).setFrom = node.end - 1;
  if (node.superClass) analyzeExpression(analysis, node.superClass);
  const inner = node.superClass ? analysis.push(ScopeKind.Block, node.body.start) : outer;
  exposeToDebugger(analysis, node.start);
  inner.declare(Hidden.InstanceHome, Kind.Hidden);
  inner.declare(Hidden.StaticHome, Kind.Hidden);
  inner.declare(Hidden.Fields, Kind.Hidden);
  if (decorated) inner.declareCaptured(Hidden.Decorations, Kind.Hidden);

  let construct: FunctionScope | undefined;
  for (const member of members) {
    if (member.type === "StaticBlock") continue;
    for (const decorator of member.decorators) analyzeCallee(analysis, decorator);
    if (member.key.type === "PrivateIdentifier") declarePrivate(inner, member);
    else if (member.computed) analyzeExpression(analysis, member.key);
    if (member.type === "PropertyDefinition") {
      if (member.computed) inner.declareCaptured(fieldKeyName(member), Kind.Hidden);
      if (member.accessor) inner.declareCaptured(storageName(member), Kind.PrivateField);
    } else if (member.kind === "constructor") construct = analyzeConstructor(analysis, node, member.value, ready);
    else analyzeFunction(analysis, member.value, ready, member.static ? Hidden.StaticHome : Hidden.InstanceHome);
  }
  construct ??= defaultConstructor(node, inner, ready);

  const inlines = !construct.isDerived || (construct.superCalls <= 1 && !construct.scope.exposed);
  const instanceFields = analyzeFields(
    analysis,
    members,
    false,
    inlines ? construct : new FunctionScope(undefined, ready),
  );
  const staticFields = analyzeFields(analysis, members, true, new FunctionScope(undefined, node.end - 1));
  node.layout = { outer, inner, construct, instanceFields, staticFields };
  if (instanceFields !== undefined) construct.fields = { scope: instanceFields, members };
  analysis.scope = around;
}

function declarePrivate(scope: Scope, member: MethodDefinition | PropertyDefinition): void {
  const name = keyText(member.key);
  if (member.type === "PropertyDefinition" && !member.accessor) {
    scope.declareCaptured(name, Kind.PrivateField);
    return;
  }
  scope.declareCaptured(member.static ? Hidden.StaticBrand : Hidden.Brand, Kind.Hidden);
  if (member.type === "MethodDefinition" && member.kind === "method")
    scope.declareCaptured(name, member.static ? Kind.StaticMethod : Kind.PrivateMethod);
  else {
    scope.declareCaptured(name, member.static ? Kind.StaticAccessor : Kind.PrivateAccessor);
    scope.declareCaptured(setterName(name), Kind.Hidden);
  }
}

function analyzeConstructor(analysis: Analysis, owner: Class, node: FunctionExpression, ready: number): FunctionScope {
  const functionScope = new FunctionScope(node, ready);
  functionScope.isDerived = Boolean(owner.superClass);
  analyzeFunctionScope(analysis, functionScope, node, Hidden.InstanceHome);
  if (functionScope.isDerived && node.body.type === "BlockStatement") {
    const call = node.body.body.find(
      (statement) =>
        statement.type === "ExpressionStatement" &&
        statement.expression.type === "CallExpression" &&
        statement.expression.callee.type === "Super",
    );
    functionScope.superCalledAt = call?.end ?? Infinity;
    functionScope.result = analysis.refer(
      Hidden.This,
      Math.min(functionScope.firstReturn, node.end - 1),
      Access.Read,
      functionScope.scope,
    );
  }
  return functionScope;
}

function defaultConstructor(owner: Class, inner: Scope, ready: number): FunctionScope {
  const functionScope = new FunctionScope(undefined, ready);
  functionScope.isDerived = Boolean(owner.superClass);
  functionScope.scope = functionScope.body = new Scope(ScopeKind.Function, inner, functionScope, owner.start, true);
  return functionScope;
}

function analyzeFields(
  analysis: Analysis,
  members: ClassMember[],
  statics: boolean,
  owner: FunctionScope,
): Scope | undefined {
  const own = members.filter((member) => isStaticMember(member) === statics);
  if (
    own.every((member) => member.type === "MethodDefinition" && !isPrivateMethod(member) && !isDecoratedMember(member))
  )
    return undefined;
  const inner = analysis.scope;
  const scope = new Scope(ScopeKind.Fields, inner, owner, inner.start, true);
  scope.home = statics ? Hidden.StaticHome : Hidden.InstanceHome;
  owner.scope ??= scope;
  analysis.scope = scope;
  exposeToDebugger(analysis, scope.start);
  for (const member of own) {
    if (member.type === "StaticBlock") {
      member.scope = analysis.push(ScopeKind.Body, member.start);
      member.scope.holdsVariables = true;
      analysis.statements(member.body);
      analysis.pop();
    } else if (member.type === "PropertyDefinition" && member.value) analyzeExpression(analysis, member.value);
  }
  analysis.scope = inner;
  return scope;
}
