/**
 * Turns TypeScript's declarations into the JavaScript that `tsc` would write for them, one list of statements at a time.
 * The new nodes have the positions of what they stand for. An enum or a namespace becomes a function that is called with
 * the object to fill; the analysis then makes each use of a member's name a property of that object.
 */

import type { Parser } from "./parser.ts";
import { boundNames, smallLiteral } from "./syntax.ts";
import type {
  AnyNode,
  EnumDeclaration,
  Expression,
  Identifier,
  MemberExpression,
  NamespaceDeclaration,
  NamespaceFunction,
  Node,
  Pattern,
  Statement,
  VariableDeclaration,
} from "./tree.ts";
import { exported } from "./typescript.ts";

type Span = Pick<Node, "start" | "end">;

/** What all declarations of one enum or namespace share. */
class Merged {
  readonly memberNames = new Set<string>();
  /** The enums and namespaces that it exports. */
  readonly children = new Map<string, Merged>();
}

/** The namespace around a list. */
interface Container {
  readonly merged: Merged;
  /** The name of the variable that holds its object. */
  readonly holder: string;
  readonly outer: ListLowering;
}

const isTypeScriptOnly = ({ type }: Statement): boolean =>
  type === "TypeDeclaration" ||
  type === "AmbientDeclaration" ||
  type === "EnumDeclaration" ||
  type === "NamespaceDeclaration";

export const lower = (p: Parser, body: Statement[]): Statement[] =>
  body.some(isTypeScriptOnly) ? new ListLowering(p, body, false, undefined).run() : body;

export const lowerProgram = (p: Parser, body: Statement[]): Statement[] =>
  new ListLowering(p, body, true, undefined).run();

const declarationOf = (node: Statement): AnyNode =>
  (node.type === "ExportNamedDeclaration" || node.type === "ExportDefaultDeclaration" ? node.declaration : null) ??
  node;

const instantiated = new WeakMap<NamespaceDeclaration, boolean>();

/** A namespace that holds only types does not exist when the code runs. */
function isInstantiated(namespace: NamespaceDeclaration): boolean {
  const makesValue = (statement: Statement): boolean => {
    const node = declarationOf(statement);
    if (node.type === "AmbientDeclaration") return makesValue(node.declaration);
    if (node.type === "TypeDeclaration") return node.isValue;
    if (node.type === "VariableDeclaration" && node.isAlias) return node !== statement;
    return node.type !== "NamespaceDeclaration" || isInstantiated(node);
  };
  const found = instantiated.get(namespace) ?? namespace.body.some(makesValue);
  instantiated.set(namespace, found);
  return found;
}

/** The values that a statement declares, whether or not it is ambient. */
function valueNames(node: AnyNode): readonly string[] {
  switch (node.type) {
    case "VariableDeclaration":
      return node.declarations.flatMap(({ id }) => boundNames(id).map(({ name }) => name));
    case "TypeDeclaration":
      return node.isValue ? node.names : [];
    case "AmbientDeclaration":
      return valueNames(node.declaration);
    case "NamespaceDeclaration":
      return isInstantiated(node) ? [node.id.name] : [];
    case "FunctionDeclaration":
    case "ClassDeclaration":
    case "EnumDeclaration":
      return node.id ? [node.id.name] : [];
    default:
      return [];
  }
}

class ListLowering {
  private readonly output: Statement[] = [];
  /** `tsc` writes the values of a `const enum` in place of its uses, so they can be used before it. */
  private readonly hoisted: Statement[] = [];
  private readonly last: Statement[] = [];
  /** What the list declares in code, imports, and only describes. */
  private readonly variables = new Set<string>();
  private readonly imported = new Set<string>();
  private readonly ambientValues = new Set<string>();
  private readonly types = new Set<string>();
  /** The names that an enum or namespace need not declare, because they have a variable by then. */
  private readonly declared = new Set<string>();
  private readonly merged = new Map<string, Merged>();

  constructor(
    private readonly p: Parser,
    private readonly body: Statement[],
    private readonly isTop: boolean,
    private readonly container: Container | undefined,
  ) {}

  run(): Statement[] {
    for (const statement of this.body) this.note(declarationOf(statement));
    for (const statement of this.body) this.statement(statement);
    const { output } = this;
    const isDirective = (node: Statement): boolean =>
      node.type === "ExpressionStatement" && node.directive !== undefined;
    const directives = output.filter(isDirective);
    return [...directives, ...this.hoisted, ...output.slice(directives.length), ...this.last];
  }

  private note(node: AnyNode): void {
    const isAmbient = node.type === "AmbientDeclaration" || node.type === "TypeDeclaration";
    for (const name of valueNames(node)) (isAmbient ? this.ambientValues : this.variables).add(name);
    const inner = node.type === "AmbientDeclaration" ? node.declaration : node;
    if (inner.type === "TypeDeclaration") for (const name of inner.names) this.types.add(name);
    else if (inner.type === "NamespaceDeclaration") this.types.add(inner.id.name);
    else if (node.type === "ImportDeclaration") for (const { local } of node.specifiers) this.imported.add(local.name);
    else if ((node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") && node.id)
      this.declared.add(node.id.name);
  }

  private hasVariable(name: string): boolean {
    return this.variables.has(name) || this.imported.has(name);
  }

  private isOnlyType(node: AnyNode): boolean {
    if (node.type !== "Identifier") return false;
    const { name } = node;
    if (this.hasVariable(name) || this.ambientValues.has(name) || this.container?.merged.memberNames.has(name))
      return false;
    return this.types.has(name) || (this.container?.outer.isOnlyType(node) ?? this.p.importedTypes.has(name));
  }

  private statement(node: Statement): void {
    const { output } = this;
    switch (node.type) {
      case "ImportDeclaration": {
        // A name that is both imported and declared can only have been imported as a type.
        const specifiers = node.specifiers.filter(({ local }) => !this.variables.has(local.name));
        if (specifiers.length > 0 || node.specifiers.length === 0) output.push({ ...node, specifiers });
        break;
      }
      case "ExportNamedDeclaration":
        if (node.declaration !== null) this.declaration(node.declaration, node);
        else if (node.source !== null) output.push(node);
        else {
          const isAbsent = (local: AnyNode): boolean =>
            local.type === "Identifier" &&
            !this.hasVariable(local.name) &&
            (this.ambientValues.has(local.name) || this.isOnlyType(local));
          output.push({ ...node, specifiers: node.specifiers.filter(({ local }) => !isAbsent(local)) });
        }
        break;
      case "ExportDefaultDeclaration":
        if (!this.isOnlyType(node.declaration)) output.push(node);
        break;
      case "ExportAssignment": {
        const target = member(variable("module", node), "exports", node);
        if (!this.isOnlyType(node.expression)) this.last.push(effect(assignment(target, node.expression, node)));
        break;
      }
      default:
        this.declaration(node, undefined);
    }
  }

  /** `exporter` is the `export` around the declaration. */
  private declaration(node: Statement, exporter: Statement | undefined): void {
    const inner = node.type === "AmbientDeclaration" ? node.declaration : node;
    const { container, output } = this;
    if (
      inner.type === "VariableDeclaration" &&
      inner.isAlias &&
      this.isOnlyType(rootOf(inner.declarations[0].init as Expression))
    ) {
      for (const name of valueNames(inner)) {
        this.variables.delete(name);
        this.types.add(name);
      }
      return;
    }
    if (exporter !== undefined) for (const name of valueNames(node)) container?.merged.memberNames.add(name);
    if (inner.type === "EnumDeclaration" && (inner === node || inner.isConst)) this.enumeration(inner, exporter);
    else if (inner.type === "EnumDeclaration" || inner.type === "NamespaceDeclaration") {
      const merged = this.mergedFor(inner.id.name, exporter);
      if (inner !== node) describe(inner, merged);
      else if (inner.type === "NamespaceDeclaration" && isInstantiated(inner)) this.namespace(inner, merged, exporter);
    } else if (isTypeScriptOnly(node)) return;
    else if (exporter === undefined) output.push(node);
    else if (container === undefined)
      output.push(node.type === "VariableDeclaration" && node.isAlias ? exported(exportedAlias(node)) : exporter);
    else if (node.type === "VariableDeclaration") {
      // These names are members, so the assignments go to the namespace's object.
      for (const { id, init, start, end } of (node.isAlias ? exportedAlias(node) : node).declarations) {
        if (init !== null) output.push(effect(assignment(id, init, { start, end })));
      }
    } else {
      const [name] = valueNames(node);
      const at = { start: node.end, end: node.end };
      output.push(node, effect(assignment(member(variable(container.holder, at), name, at), variable(name, at), at)));
    }
  }

  private mergedFor(name: string, exporter: Statement | undefined): Merged {
    return childOf((exporter && this.container?.merged.children) ?? this.merged, name);
  }

  private namespace(node: NamespaceDeclaration, merged: Merged, exporter: Statement | undefined): void {
    const container = { merged, holder: holderOf(node), outer: this };
    const body = new ListLowering(this.p, node.body, false, container).run();
    this.fill(node, body, merged, exporter, this.output, node);
  }

  private enumeration(node: EnumDeclaration, exporter: Statement | undefined): void {
    const merged = this.mergedFor(node.id.name, exporter);
    describe(node, merged);
    const body = enumBody(this.p, node);
    const isHoisted =
      node.isConst &&
      !this.declared.has(node.id.name) &&
      node.members.every(({ init }) => isSelfContained(init, merged));
    // The analysis takes statements to run in the order of their positions.
    const { start } = this.body[0];
    this.fill(
      node,
      body,
      merged,
      exporter,
      isHoisted ? this.hoisted : this.output,
      isHoisted ? { start, end: start } : node,
    );
  }

  /** Declares the variable if need be, and calls a function with this body on its object. */
  private fill(
    node: EnumDeclaration | NamespaceDeclaration,
    body: Statement[],
    { memberNames }: Merged,
    exporter: Statement | undefined,
    output: Statement[],
    { start, end }: Span,
  ): void {
    const { name } = node.id;
    const { container } = this;
    const at = { start, end: start };
    const isFirst = !this.declared.has(name);
    this.declared.add(name);
    this.variables.add(name);
    if (isFirst) {
      const declarations: VariableDeclaration["declarations"] = [
        { type: "VariableDeclarator", ...at, id: variable(name, at), init: null },
      ];
      const declaration: Statement = {
        type: "VariableDeclaration",
        ...at,
        declarations,
        kind: this.isTop ? "var" : "let",
      };
      output.push(exporter !== undefined && container === undefined ? exported(declaration) : declaration);
    }
    const home = (): Identifier | MemberExpression =>
      exporter !== undefined && container !== undefined
        ? member(variable(container.holder, at), name, at)
        : variable(name, at);
    let object = assignment(home(), { type: "ObjectExpression", ...at, properties: [] }, at);
    // A script's enum does not add to a global that happens to have its name.
    if (!(isFirst && this.isTop && node.type === "EnumDeclaration")) object = operation(home(), "||", object, at);
    if (exporter !== undefined && container !== undefined) object = assignment(variable(name, at), object, at);
    const callee: NamespaceFunction = {
      type: "FunctionExpression",
      start,
      end,
      id: null,
      expression: false,
      generator: false,
      async: false,
      params: [variable(holderOf(node), at)],
      body: { type: "BlockStatement", start, end, body },
      memberNames,
    };
    output.push(effect({ type: "CallExpression", start, end, callee, arguments: [object], optional: false }));
  }
}

function childOf(children: Map<string, Merged>, name: string): Merged {
  const child = children.get(name) ?? new Merged();
  children.set(name, child);
  return child;
}

const holderOf = ({ start }: Node): string => `%namespace${start}`;

/** Notes the members of an enum, or of an ambient namespace, in which everything is exported. */
function describe(node: EnumDeclaration | NamespaceDeclaration, merged: Merged): void {
  if (node.type === "EnumDeclaration") for (const { name } of node.members) merged.memberNames.add(name);
  else {
    for (const inner of node.body.map(declarationOf)) {
      for (const name of valueNames(inner)) merged.memberNames.add(name);
      if (inner.type === "EnumDeclaration" || inner.type === "NamespaceDeclaration")
        describe(inner, childOf(merged.children, inner.id.name));
    }
  }
}

function rootOf(path: Expression): Expression {
  let node = path;
  while (node.type === "MemberExpression") node = node.object;
  return node;
}

/** It stays even if unused. Its path may lead through a namespace of types, which is missing. */
function exportedAlias(node: VariableDeclaration): VariableDeclaration {
  const [declarator] = node.declarations;
  let init = declarator.init as Expression;
  if (init.type === "MemberExpression") {
    for (let link: Expression = init; link.type === "MemberExpression"; link = link.object)
      Object.assign(link, { optional: true });
    init = { type: "ChainExpression", start: init.start, end: init.end, expression: init };
  }
  return { ...node, declarations: [{ ...declarator, init }], isAlias: false };
}

/** It needs nothing but literals and the enum's own members. */
function isSelfContained(init: AnyNode | null, merged: Merged): boolean {
  let node = init;
  for (; node?.type === "BinaryExpression"; node = node.left) if (!isSelfContained(node.right, merged)) return false;
  if (node?.type === "UnaryExpression") return isSelfContained(node.argument, merged);
  if (node?.type === "TemplateLiteral") return node.expressions.every((part) => isSelfContained(part, merged));
  return node?.type === "Identifier" ? merged.memberNames.has(node.name) : node === null || node.type === "Literal";
}

/** Sets each member, and unless its value is a string, the way back from the value to the name. */
function enumBody(p: Parser, node: EnumDeclaration): Statement[] {
  let previous: { name: string; value: ReturnType<typeof smallLiteral> } = { name: "", value: -1 };
  return node.members.map(({ name, init, start, end }) => {
    const at = { start, end };
    const slot = (key: Expression): MemberExpression => ({
      type: "MemberExpression",
      ...at,
      object: variable(holderOf(node), at),
      property: key,
      computed: true,
      optional: false,
    });
    if (init === null && typeof previous.value === "string")
      p.fail("An enum's member after a string needs a value", start);
    const value =
      init !== null ? smallLiteral(init) : typeof previous.value === "number" ? previous.value + 1 : undefined;
    const computed = init ?? operation(slot(literal(previous.name, at)), "+", literal(1, at), at);
    const set = assignment(slot(literal(name, at)), value === undefined ? computed : literal(value, at), at);
    previous = { name, value };
    if (typeof value === "string") return effect(set);
    if (value !== undefined) return effect(assignment(slot(set), literal(name, at), at));
    const kind: Expression = { type: "UnaryExpression", ...at, operator: "typeof", prefix: true, argument: set };
    const setBack = assignment(slot(slot(literal(name, at))), literal(name, at), at);
    return effect(operation(operation(kind, "===", literal("string", at), at), "||", setBack, at));
  });
}

const variable = (name: string, { start }: Span): Identifier => ({
  type: "Identifier",
  start,
  end: start,
  name,
  reference: undefined,
});

const literal = (value: string | number | boolean, { start, end }: Span): Expression => ({
  type: "Literal",
  start,
  end,
  value,
  regex: undefined,
});

const member = (object: Expression, name: string, { start }: Span): MemberExpression => ({
  type: "MemberExpression",
  start,
  end: start,
  object,
  property: variable(name, object),
  computed: false,
  optional: false,
});

const assignment = (left: Pattern, right: Expression, { start, end }: Span): Expression => ({
  type: "AssignmentExpression",
  start,
  end,
  operator: "=",
  left,
  right,
});

const operation = (left: Expression, operator: string, right: Expression, { start, end }: Span): Expression => ({
  type: operator === "||" ? "LogicalExpression" : "BinaryExpression",
  start,
  end,
  left,
  operator,
  right,
});

const effect = (expression: Expression): Statement => ({
  type: "ExpressionStatement",
  start: expression.start,
  end: expression.end,
  expression,
  directive: undefined,
});
