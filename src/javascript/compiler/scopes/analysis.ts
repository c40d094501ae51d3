/**
 * The first pass over the tree: it makes the scopes, declares their bindings and notes every reference. `resolve` then
 * joins the two. It visits declarations in the order of the text, and refuses those that clash. This file has the state
 * of the pass and its statements.
 */

import type { Source } from "../../../bytecode/code.ts";
import { type Budget, SourceError, unlimited } from "../../../bytecode/source.ts";
import { type Body, boundNames, firstActionIn, givesPrimitive, smallLiteral } from "../parse/syntax.ts";
import type {
  AnyNode,
  CatchClause,
  ForInStatement,
  ForOfStatement,
  FunctionDeclaration,
  Identifier,
  IfStatement,
  Pattern,
  SwitchStatement,
  VariableDeclaration,
} from "../parse/tree.ts";
import { analyzeExpression, analyzeTarget } from "./analyze-expressions.ts";
import { analyzeClass, analyzeFunction, exposeToDebugger } from "./analyze-functions.ts";
import {
  Access,
  type Binding,
  FunctionScope,
  Hidden,
  isLexical,
  Kind,
  NONE,
  Reference,
  Scope,
  ScopeKind,
} from "./scope.ts";

/** The binding of `export default` when it has no name. */
export const DEFAULT_EXPORT = "*default*";

const NO_NAMES = new Set<string>();
const NODES_PER_CHARGE = 4096;
const TIME_PER_NODE = 4;

export class Analysis {
  readonly references: Reference[] = [];
  /** Sloppy functions in blocks, which Annex B may also make variables. */
  readonly blockFunctions: { node: FunctionDeclaration; block: Scope }[] = [];
  /** The variables that a script or sloppy eval declares outside itself, each with its latest source offset. */
  readonly outerVariables = new Map<string, number>();
  /** The same, for functions in blocks. */
  readonly outerHoisted = new Set<string>();
  /** The unfinished links of chains. */
  readonly links: AnyNode[] = [];
  /** The scope that takes the variables of sloppy eval code, unless the global object does. */
  readonly callerScope: Scope | undefined;
  /** The names that are used inside TypeScript's namespaces and enums, and so may mean their members. */
  readonly namespaceNames: Identifier[] = [];
  /** TypeScript's `import name = …`, whose right sides wait until it is known that they are needed. */
  readonly aliases: { node: VariableDeclaration; scope: Scope }[] = [];
  /** The names that are wanted even if the code does not use them. */
  keptNames: Pick<Set<string>, "has"> = NO_NAMES;
  /** Pays for the work at load. What is generated later is free. */
  budget: Budget = unlimited;
  readonly top: Scope;
  scope: Scope;
  isInNamespace = false;
  functionCount = 0;
  /** The most objects of `with` and eval that any reference has. */
  mostObjects = 0;
  /** The functions in blocks that sloppy code may declare twice. */
  private readonly repeatable = new Set<Binding>();
  /** The end of the `case` whose statements are being analysed. */
  private caseEnd = Infinity;
  private firstTopAction: number | undefined = undefined;
  private nodesLeft = NODES_PER_CHARGE;

  constructor(
    readonly source: Source,
    readonly goal: "script" | "repl" | "module" | "eval",
    strict: boolean,
    outer?: Scope,
  ) {
    const owner = new FunctionScope(undefined, NONE);
    const top = new Scope(ScopeKind.Top, outer, owner, 0, strict);
    top.holdsVariables = goal === "module" || (goal === "eval" && strict);
    this.top = this.scope = owner.scope = owner.body = top;
    let caller = top.parent;
    while (caller !== undefined && (caller.kind === ScopeKind.With || !caller.bindings.has(Hidden.Variables))) {
      caller = caller.parent;
    }
    this.callerScope = caller;
  }

  /** Its top-level names are the realm's. */
  private get isScript(): boolean {
    return this.goal === "script" || this.goal === "repl";
  }

  /** The tokens have paid for all passes over the tree, but a long pass must still look at the clock. */
  countNode(): void {
    if (--this.nodesLeft > 0) return;
    this.nodesLeft = NODES_PER_CHARGE;
    this.budget.chargeTimeOnly(NODES_PER_CHARGE * TIME_PER_NODE);
  }

  refer(name: string, offset: number, access: Access, scope = this.scope): Reference {
    const reference = new Reference(name, scope, offset, access);
    reference.isInLoop = offset < scope.owner.loopsEnd;
    this.references.push(reference);
    return reference;
  }

  referTo(node: Identifier, access: Access): void {
    node.reference = this.refer(node.name, node.start, access);
    if (this.isInNamespace) this.namespaceNames.push(node);
  }

  fail(message: string, offset: number): never {
    throw new SourceError(message, this.source, offset);
  }

  failAsDeclared(name: string, offset: number): never {
    this.fail(`Identifier '${name}' has already been declared`, offset);
  }

  push(kind: ScopeKind, start: number, strict = this.scope.strict): Scope {
    this.scope = new Scope(kind, this.scope, this.scope.owner, start, strict);
    return this.scope;
  }

  pop(): void {
    this.scope = this.scope.parent as Scope;
  }

  /** The scope that takes a `var` from here, or the top if it goes outside. */
  variableScope(from = this.scope): Scope {
    let scope = from;
    while (!scope.holdsVariables && scope !== this.top) scope = scope.parent as Scope;
    return scope;
  }

  private declareVariable({ name, start }: Identifier): Binding | undefined {
    let { scope } = this;
    let known: Binding | undefined;
    for (; ; scope = scope.parent as Scope) {
      known = scope.bindings.get(name);
      if (known !== undefined && isLexical(known.kind)) this.failAsDeclared(name, start);
      if (scope.holdsVariables || scope === this.top) break;
    }
    if (!scope.holdsVariables) {
      this.outerVariables.set(name, start);
      return undefined;
    }
    const binding = known ?? scope.declare(name, Kind.Var);
    binding.declaredAt = start;
    // In a Body, it may start as a copy of a parameter.
    if (known === undefined && scope.kind !== ScopeKind.Body && name !== "arguments") binding.mayHoldObject = false;
    return binding;
  }

  /** Declares a name that nothing else in this scope may declare, not even a `var` in a block inside it. */
  private declareUnique(name: string, start: number, kind: Kind): Binding {
    const { scope } = this;
    const home = this.variableScope();
    const variable = home.bindings.get(name);
    const variableAt = home.holdsVariables
      ? variable && !isLexical(variable.kind)
        ? variable.declaredAt
        : NONE
      : (this.outerVariables.get(name) ?? NONE);
    if (variableAt >= scope.start || scope.bindings.has(name)) this.failAsDeclared(name, start);
    const binding = scope.declare(name, kind);
    binding.declaredAt = start;
    return binding;
  }

  /** The body of a function or a `catch` cannot declare its parameters again, except with `var`. */
  checkBodyAgainst(parameters: Scope, body: Scope): void {
    for (const { name, kind, declaredAt } of body.bindings.values()) {
      if (isLexical(kind) && parameters.bindings.has(name)) this.failAsDeclared(name, declaredAt);
    }
  }

  declareLexical({ name, start }: Pick<Identifier, "name" | "start">, kind: Kind, setFrom: number): Binding {
    const binding = this.declareUnique(name, start, kind);
    binding.setFrom = setFrom;
    binding.setUntil = this.caseEnd;
    binding.global = this.scope === this.top && this.isScript;
    return binding;
  }

  /** Analyses the statements of a list from `from` up to `to`. */
  statements(body: Body, caseEnd = Infinity, from = 0, to = body.length): void {
    const outerCaseEnd = this.caseEnd;
    this.caseEnd = caseEnd;
    let firstAction = NONE;
    for (let i = from; i < to; i++) {
      const statement = body[i];
      if (statement.type !== "FunctionDeclaration" || !this.runsInOrder()) this.statement(statement);
      else {
        if (firstAction === NONE) firstAction = this.firstActionIn(body);
        this.functionDeclaration(statement, firstAction);
      }
    }
    this.caseEnd = outerCaseEnd;
  }

  /** The top level is analysed in parts, and must not be searched again for each. */
  private firstActionIn(body: Body): number {
    if (this.scope !== this.top) return firstActionIn(body);
    this.firstTopAction ??= firstActionIn(body);
    return this.firstTopAction;
  }

  /** Whether only the scope's own statements can be the first to call its functions. */
  private runsInOrder(): boolean {
    return this.scope === this.top ? this.isScript : this.scope.holdsVariables;
  }

  private statement(node: AnyNode): void {
    this.countNode();
    exposeToDebugger(this, node.start);
    switch (node.type) {
      case "ExpressionStatement":
        analyzeExpression(this, node.expression);
        break;
      case "VariableDeclaration":
        if (node.isAlias) this.alias(node);
        else this.declaration(node);
        break;
      case "ReturnStatement":
        this.scope.owner.firstReturn = Math.min(this.scope.owner.firstReturn, node.start);
        if (node.argument) analyzeExpression(this, node.argument);
        break;
      case "ThrowStatement":
        analyzeExpression(this, node.argument);
        break;
      case "IfStatement":
        this.ifChain(node);
        break;
      case "BlockStatement":
        if (node.body.some(declaresInBlock)) node.scope = this.push(ScopeKind.Block, node.start);
        this.statements(node.body);
        if (node.scope !== undefined) this.pop();
        break;
      case "FunctionDeclaration":
        this.functionDeclaration(node as FunctionDeclaration, this.scope.start - 1);
        break;
      case "ClassDeclaration": {
        const name = node.id?.name ?? DEFAULT_EXPORT;
        this.declareLexical({ name, start: node.id?.start ?? node.start }, Kind.Let, node.end);
        node.reference = this.refer(name, node.end, Access.Initialize);
        analyzeClass(this, node);
        break;
      }
      case "ForStatement":
        this.noteLoop(node);
        node.scope = this.push(ScopeKind.Block, node.start);
        if (node.init?.type === "VariableDeclaration") this.declaration(node.init);
        else if (node.init) analyzeExpression(this, node.init);
        if (node.test) analyzeExpression(this, node.test);
        if (node.update) analyzeExpression(this, node.update);
        this.statement(node.body);
        this.pop();
        break;
      case "ForInStatement":
      case "ForOfStatement":
        this.noteLoop(node);
        this.forEach(node);
        break;
      case "WhileStatement":
        this.noteLoop(node);
        analyzeExpression(this, node.test);
        this.statement(node.body);
        break;
      case "DoWhileStatement":
        this.noteLoop(node);
        this.statement(node.body);
        analyzeExpression(this, node.test);
        break;
      case "LabeledStatement":
        this.statement(node.body);
        break;
      case "SwitchStatement":
        this.switchStatement(node);
        break;
      case "TryStatement":
        this.statement(node.block);
        if (node.handler) this.catchClause(node.handler);
        if (node.finalizer) this.statement(node.finalizer);
        break;
      case "WithStatement":
        analyzeExpression(this, node.object);
        node.scope = this.push(ScopeKind.With, node.start);
        this.scope.declare(Hidden.Variables, Kind.Hidden);
        this.statement(node.body);
        this.pop();
        break;
      case "ImportDeclaration":
        if (this.isScript) this.top.owner.awaits = true;
        for (const { local } of node.specifiers)
          this.declareUnique(local.name, local.start, Kind.Import).global = this.isScript;
        break;
      case "ExportNamedDeclaration":
        if (node.declaration) this.statement(node.declaration);
        break;
      case "ExportDefaultDeclaration":
        if (node.declaration.type.endsWith("Declaration")) this.statement(node.declaration);
        else {
          this.declareLexical({ name: DEFAULT_EXPORT, start: node.start }, Kind.Const, node.end);
          node.reference = this.refer(DEFAULT_EXPORT, node.end, Access.Initialize);
          analyzeExpression(this, node.declaration);
        }
        break;
    }
  }

  private noteLoop({ end }: AnyNode): void {
    const { owner } = this.scope;
    owner.loopsEnd = Math.max(owner.loopsEnd, end);
  }

  private ifChain(first: IfStatement): void {
    let node: AnyNode | null | undefined = first;
    for (; node?.type === "IfStatement"; node = node.alternate) {
      analyzeExpression(this, node.test);
      this.statement(node.consequent);
    }
    if (node) this.statement(node);
  }

  private declaration(node: VariableDeclaration): void {
    for (const { id, init, end } of node.declarations) {
      // A function cannot be called before the variable that it initialises is set.
      const isFunction = init?.type === "ArrowFunctionExpression" || init?.type === "FunctionExpression";
      const access = this.declarePattern(node, id, id.type === "Identifier" && isFunction ? init.start : end);
      if (init || access === Access.Initialize) analyzeTarget(this, id, access);
      if (id.reference !== undefined) id.reference.storesPrimitive = !init || givesPrimitive(init);
      if (init) analyzeExpression(this, init);
      if (!init || node.kind !== "const" || id.type !== "Identifier") continue;
      const binding = this.scope.own(id.name);
      // The host can set a top-level constant.
      if (!binding.global) binding.literal = smallLiteral(init);
    }
  }

  private alias(node: VariableDeclaration): void {
    const [{ id, end }] = node.declarations;
    analyzeTarget(this, id, this.declarePattern(node, id, end));
    this.aliases.push({ node, scope: this.scope });
  }

  private declarePattern({ kind }: VariableDeclaration, pattern: Pattern, setFrom: number): Access {
    for (const id of boundNames(pattern)) {
      if (kind === "var") this.declareVariable(id);
      else this.declareLexical(id, kind === "let" ? Kind.Let : Kind.Const, setFrom).mayHoldObject = false;
    }
    if (kind === "using") this.scope.disposal ??= "sync";
    if (kind === "await using") {
      this.scope.disposal = "async";
      this.scope.owner.awaits = true;
    }
    return kind === "var" ? Access.Write : Access.Initialize;
  }

  private functionDeclaration(node: FunctionDeclaration, callableFrom: number): void {
    const { scope } = this;
    const name = node.id?.name ?? DEFAULT_EXPORT;
    if (scope.kind === ScopeKind.Block || (scope === this.top && this.goal === "module")) {
      const isPlain = !scope.strict && !node.async && !node.generator;
      const known = scope.bindings.get(name);
      const repeats = isPlain && known !== undefined && this.repeatable.has(known);
      const binding = repeats ? known : this.declareUnique(name, node.id?.start ?? node.start, Kind.BlockFunction);
      if (isPlain) {
        this.repeatable.add(binding);
        this.blockFunctions.push({ node, block: scope });
      }
    } else {
      const binding = this.declareVariable(node.id);
      if (binding?.kind === Kind.Parameter) binding.assigned = true;
    }
    const goesOutside = scope === this.top && !scope.holdsVariables;
    node.reference = goesOutside
      ? this.refer(name, scope.start, Access.Write, this.callerScope)
      : this.refer(name, scope.start, Access.Initialize);
    scope.functions ??= [];
    scope.functions.push(node);
    analyzeFunction(this, node, callableFrom);
  }

  private forEach(node: ForInStatement | ForOfStatement): void {
    const { left, right } = node;
    if (node.type === "ForOfStatement" && node.await) this.scope.owner.awaits = true;
    const outer = this.scope;
    node.scope = this.push(ScopeKind.Block, node.start);
    if (left.type !== "VariableDeclaration") analyzeTarget(this, left, Access.Write);
    else {
      const { id, init } = left.declarations[0];
      analyzeTarget(this, id, this.declarePattern(left, id, left.end));
      if (init) analyzeExpression(this, init);
    }
    // The subject sees the loop's variables, for ever without values.
    this.scope = outer;
    left.scope = this.push(ScopeKind.Block, node.start);
    for (const name of node.scope.bindings.keys()) this.scope.declare(name, Kind.Let);
    analyzeExpression(this, right);
    this.scope = node.scope;
    this.statement(node.body);
    this.pop();
  }

  private switchStatement(node: SwitchStatement): void {
    analyzeExpression(this, node.discriminant);
    node.scope = this.push(ScopeKind.Block, node.start);
    for (const clause of node.cases) {
      if (clause.test) analyzeExpression(this, clause.test);
      this.statements(clause.consequent, clause.end);
    }
    this.pop();
  }

  private catchClause(node: CatchClause): void {
    const { param } = node;
    node.scope = this.push(ScopeKind.Block, node.start);
    if (param) {
      const kind = param.type === "Identifier" ? Kind.Caught : Kind.Let;
      for (const id of boundNames(param)) this.declareLexical(id, kind, param.end);
      analyzeTarget(this, param, Access.Initialize);
    }
    this.statement(node.body);
    if (node.body.scope !== undefined) this.checkBodyAgainst(this.scope, node.body.scope);
    this.pop();
  }
}

function declaresInBlock(node: AnyNode): boolean {
  if (node.type === "VariableDeclaration") return node.kind !== "var";
  if (node.type === "LabeledStatement") return declaresInBlock(node.body);
  return node.type === "FunctionDeclaration" || node.type === "ClassDeclaration";
}
