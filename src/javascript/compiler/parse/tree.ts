/**
 * The syntax tree. It follows ESTree (https://github.com/estree/estree), so that other parsers can check it, and has
 * room for what the analysis finds. Types leave no nodes, and TypeScript's declarations last only until `lower`.
 */

import type { ClassLayout, FunctionScope, Reference, Scope, SuperReferences } from "../scopes/scope.ts";

export interface Node<Type extends string = string> {
  readonly type: Type;
  readonly start: number;
  end: number;

  // Set by the analysis.
  scope?: Scope;
  reference?: Reference;
  /** On a function. */
  functionScope?: FunctionScope;
  /** On `super`. */
  superReferences?: SuperReferences;
  /** On a class. */
  layout?: ClassLayout;
  /** On a function in a block: the variable that Annex B also assigns it to. */
  hoistedTo?: Reference;
}

export interface Program extends Node<"Program"> {
  readonly body: Statement[];
  readonly sourceType: "script" | "module";
  readonly tokenCount: number;
  /** The deepest nesting in the text, in the parser's units. */
  readonly nesting: number;
}

// Expressions

export interface Identifier extends Node<"Identifier"> {
  readonly name: string;
}
export interface PrivateIdentifier extends Node<"PrivateIdentifier"> {
  readonly name: string;
}
export interface Literal extends Node<"Literal"> {
  readonly value: string | number | bigint | boolean | null;
  readonly regex: { readonly pattern: string; readonly flags: string } | undefined;
}
export interface TemplateElement extends Node<"TemplateElement"> {
  readonly value: { readonly raw: string; readonly cooked: string | null };
  readonly tail: boolean;
}
export interface TemplateLiteral extends Node<"TemplateLiteral"> {
  readonly expressions: Expression[];
  readonly quasis: TemplateElement[];
}
export interface TaggedTemplateExpression extends Node<"TaggedTemplateExpression"> {
  readonly tag: Expression;
  readonly quasi: TemplateLiteral;
}
export interface SpreadElement extends Node<"SpreadElement"> {
  readonly argument: Expression;
}
export type Argument = Expression | SpreadElement;
export interface ArrayExpression extends Node<"ArrayExpression"> {
  readonly elements: (Argument | null)[];
}
export interface Property<Value = Expression> extends Node<"Property"> {
  readonly method: boolean;
  readonly shorthand: boolean;
  readonly computed: boolean;
  readonly key: Expression;
  readonly value: Value;
  readonly kind: "init" | "get" | "set";
}
export interface ObjectExpression extends Node<"ObjectExpression"> {
  readonly properties: (Property | SpreadElement)[];
}
export interface UnaryExpression extends Node<"UnaryExpression"> {
  readonly operator: string;
  readonly prefix: true;
  readonly argument: Expression;
}
export interface UpdateExpression extends Node<"UpdateExpression"> {
  readonly operator: string;
  readonly prefix: boolean;
  readonly argument: Expression;
}
export interface BinaryExpression extends Node<"BinaryExpression"> {
  readonly left: Expression | PrivateIdentifier;
  readonly operator: string;
  readonly right: Expression;
}
export interface LogicalExpression extends Node<"LogicalExpression"> {
  readonly left: Expression;
  readonly operator: string;
  readonly right: Expression;
}
export interface AssignmentExpression extends Node<"AssignmentExpression"> {
  readonly operator: string;
  readonly left: Pattern;
  readonly right: Expression;
}
export interface ConditionalExpression extends Node<"ConditionalExpression"> {
  readonly test: Expression;
  readonly consequent: Expression;
  alternate: Expression;
}
export interface MemberExpression extends Node<"MemberExpression"> {
  readonly object: Expression;
  readonly property: Expression | PrivateIdentifier;
  readonly computed: boolean;
  readonly optional: boolean;
}
export interface CallExpression extends Node<"CallExpression"> {
  readonly callee: Expression;
  readonly arguments: Argument[];
  readonly optional: boolean;
}
export interface NewExpression extends Node<"NewExpression"> {
  readonly callee: Expression;
  readonly arguments: Argument[];
}
export interface ChainExpression extends Node<"ChainExpression"> {
  readonly expression: MemberExpression | CallExpression;
}
export interface SequenceExpression extends Node<"SequenceExpression"> {
  readonly expressions: Expression[];
}
export interface YieldExpression extends Node<"YieldExpression"> {
  readonly delegate: boolean;
  readonly argument: Expression | null;
}
export interface AwaitExpression extends Node<"AwaitExpression"> {
  readonly argument: Expression;
}
export interface MetaProperty extends Node<"MetaProperty"> {
  readonly meta: Identifier;
  readonly property: Identifier;
}
export type Phase = "defer" | "source" | undefined;
export interface ImportExpression extends Node<"ImportExpression"> {
  readonly source: Expression;
  readonly options: Expression | null;
  readonly phase: Phase;
}

export type Expression =
  | Identifier
  | Literal
  | Node<"ThisExpression">
  | Node<"Super">
  | TemplateLiteral
  | TaggedTemplateExpression
  | ArrayExpression
  | ObjectExpression
  | FunctionExpression
  | ArrowFunctionExpression
  | ClassExpression
  | UnaryExpression
  | UpdateExpression
  | BinaryExpression
  | LogicalExpression
  | AssignmentExpression
  | ConditionalExpression
  | MemberExpression
  | CallExpression
  | NewExpression
  | ChainExpression
  | SequenceExpression
  | YieldExpression
  | AwaitExpression
  | MetaProperty
  | ImportExpression;

// Patterns

export interface ArrayPattern extends Node<"ArrayPattern"> {
  readonly elements: (Pattern | null)[];
}
export interface ObjectPattern extends Node<"ObjectPattern"> {
  readonly properties: (Property<Pattern> | RestElement)[];
}
export interface RestElement extends Node<"RestElement"> {
  readonly argument: Pattern;
}
export interface AssignmentPattern extends Node<"AssignmentPattern"> {
  readonly left: Pattern;
  readonly right: Expression;
}

/** Sloppy code may assign to a call, which fails when it runs. */
export type Pattern =
  Identifier | MemberExpression | CallExpression | ArrayPattern | ObjectPattern | RestElement | AssignmentPattern;

// Functions and classes

export interface FunctionNode<Type extends string = FunctionType> extends Node<Type> {
  id: Identifier | null;
  /** The body is an expression. */
  readonly expression: boolean;
  readonly generator: boolean;
  readonly async: boolean;
  readonly params: Pattern[];
  body: BlockStatement | Expression;
}
type FunctionType = "FunctionDeclaration" | "FunctionExpression" | "ArrowFunctionExpression";
export interface FunctionExpression extends FunctionNode<"FunctionExpression"> {
  /** On a constructor: the parameters that TypeScript also makes properties. */
  properties?: Identifier[];
}
export type ArrowFunctionExpression = FunctionNode<"ArrowFunctionExpression">;
/** Only after `export default` can it lack its name. */
export interface FunctionDeclaration extends FunctionNode<"FunctionDeclaration"> {
  id: Identifier;
}

interface Member<Type extends string> extends Node<Type> {
  readonly decorators: readonly Expression[];
  readonly static: boolean;
  readonly computed: boolean;
  readonly key: Expression | PrivateIdentifier;
}
export interface MethodDefinition extends Member<"MethodDefinition"> {
  readonly kind: "constructor" | "method" | "get" | "set";
  readonly value: FunctionExpression;
  /** Where the text that `toString` gives starts: behind the decorators and `static`. */
  readonly textStart: number;
}
export interface PropertyDefinition extends Member<"PropertyDefinition"> {
  /** It is declared with `accessor`. */
  readonly accessor: boolean;
  readonly value: Expression | null;
}
export interface StaticBlock extends Node<"StaticBlock"> {
  readonly body: Statement[];
}
export type ClassMember = MethodDefinition | PropertyDefinition | StaticBlock;
export interface ClassBody extends Node<"ClassBody"> {
  readonly body: ClassMember[];
}
export interface Class<Type extends string = "ClassDeclaration" | "ClassExpression"> extends Node<Type> {
  readonly decorators: readonly Expression[];
  readonly id: Identifier | null;
  readonly superClass: Expression | null;
  readonly body: ClassBody;
}
export type ClassExpression = Class<"ClassExpression">;
export type ClassDeclaration = Class<"ClassDeclaration">;

// Statements

export interface ExpressionStatement extends Node<"ExpressionStatement"> {
  readonly expression: Expression;
  /** In a prologue: the text between the quotes. */
  directive: string | undefined;
}
export interface BlockStatement extends Node<"BlockStatement"> {
  readonly body: Statement[];
}
export interface VariableDeclarator extends Node<"VariableDeclarator"> {
  readonly id: Pattern;
  readonly init: Expression | null;
}
export interface VariableDeclaration extends Node<"VariableDeclaration"> {
  declarations: VariableDeclarator[];
  readonly kind: "var" | "let" | "const" | "using" | "await using";
  /** It was TypeScript's `import name = …`, which is dropped unless the name is used as a value. */
  readonly isAlias?: boolean;
}
export interface ReturnStatement extends Node<"ReturnStatement"> {
  readonly argument: Expression | null;
}
export interface ThrowStatement extends Node<"ThrowStatement"> {
  readonly argument: Expression;
}
export interface IfStatement extends Node<"IfStatement"> {
  readonly test: Expression;
  readonly consequent: Statement;
  alternate: Statement | null;
}
export interface ForStatement extends Node<"ForStatement"> {
  readonly init: VariableDeclaration | Expression | null;
  readonly test: Expression | null;
  readonly update: Expression | null;
  readonly body: Statement;
}
interface ForEach<Type extends string> extends Node<Type> {
  readonly await: boolean;
  readonly left: VariableDeclaration | Pattern;
  readonly right: Expression;
  readonly body: Statement;
}
export type ForInStatement = ForEach<"ForInStatement">;
export type ForOfStatement = ForEach<"ForOfStatement">;
interface Loop<Type extends string> extends Node<Type> {
  readonly test: Expression;
  readonly body: Statement;
}
export type WhileStatement = Loop<"WhileStatement">;
export type DoWhileStatement = Loop<"DoWhileStatement">;
export interface JumpStatement extends Node<"BreakStatement" | "ContinueStatement"> {
  readonly label: Identifier | null;
}
export interface LabeledStatement extends Node<"LabeledStatement"> {
  readonly body: Statement;
  readonly label: Identifier;
}
export interface SwitchCase extends Node<"SwitchCase"> {
  readonly consequent: Statement[];
  readonly test: Expression | null;
}
export interface SwitchStatement extends Node<"SwitchStatement"> {
  readonly discriminant: Expression;
  readonly cases: SwitchCase[];
}
export interface CatchClause extends Node<"CatchClause"> {
  readonly param: Pattern | null;
  readonly body: BlockStatement;
}
export interface TryStatement extends Node<"TryStatement"> {
  readonly block: BlockStatement;
  readonly handler: CatchClause | null;
  readonly finalizer: BlockStatement | null;
}
export interface WithStatement extends Node<"WithStatement"> {
  readonly object: Expression;
  readonly body: Statement;
}

export type Statement =
  | ExpressionStatement
  | BlockStatement
  | Node<"EmptyStatement">
  | Node<"DebuggerStatement">
  | VariableDeclaration
  | FunctionDeclaration
  | ClassDeclaration
  | ReturnStatement
  | ThrowStatement
  | IfStatement
  | ForStatement
  | ForInStatement
  | ForOfStatement
  | WhileStatement
  | DoWhileStatement
  | JumpStatement
  | LabeledStatement
  | SwitchStatement
  | TryStatement
  | WithStatement
  | ImportDeclaration
  | ExportNamedDeclaration
  | ExportDefaultDeclaration
  | ExportAllDeclaration
  | TypeScriptDeclaration;

// Modules

export type ModuleName = Identifier | Literal;
export interface ImportAttribute extends Node<"ImportAttribute"> {
  readonly key: ModuleName;
  readonly value: Literal;
}
export interface ImportSpecifier
  extends Node<"ImportSpecifier" | "ImportDefaultSpecifier" | "ImportNamespaceSpecifier"> {
  readonly imported?: ModuleName;
  readonly local: Identifier;
}
export interface ImportDeclaration extends Node<"ImportDeclaration"> {
  readonly specifiers: ImportSpecifier[];
  readonly source: Literal;
  readonly attributes: ImportAttribute[];
  readonly phase: Phase;
}
export interface ExportSpecifier extends Node<"ExportSpecifier"> {
  readonly local: ModuleName;
  readonly exported: ModuleName;
}
export interface ExportNamedDeclaration extends Node<"ExportNamedDeclaration"> {
  readonly declaration: Statement | null;
  readonly specifiers: ExportSpecifier[];
  readonly source: Literal | null;
  readonly attributes: ImportAttribute[];
  readonly phase: Phase;
}
export interface ExportDefaultDeclaration extends Node<"ExportDefaultDeclaration"> {
  readonly declaration: FunctionDeclaration | ClassDeclaration | Expression;
}
export interface ExportAllDeclaration extends Node<"ExportAllDeclaration"> {
  readonly exported: ModuleName | null;
  readonly source: Literal;
  readonly attributes: ImportAttribute[];
  readonly phase: Phase;
}

// TypeScript

/** An interface, a type alias, an overload, or an import or export of types. */
export interface TypeDeclaration extends Node<"TypeDeclaration"> {
  readonly names: readonly string[];
  /** It is the signature of a function. */
  readonly isValue: boolean;
}
/** `declare …` */
export interface AmbientDeclaration extends Node<"AmbientDeclaration"> {
  readonly declaration: Statement;
}
export interface EnumMember extends Node<"EnumMember"> {
  readonly name: string;
  readonly init: Expression | null;
}
export interface EnumDeclaration extends Node<"EnumDeclaration"> {
  readonly id: Identifier;
  readonly isConst: boolean;
  readonly members: EnumMember[];
}
export interface NamespaceDeclaration extends Node<"NamespaceDeclaration"> {
  readonly id: Identifier;
  readonly body: Statement[];
}
/** `export = expression` */
export interface ExportAssignment extends Node<"ExportAssignment"> {
  readonly expression: Expression;
}

export type TypeScriptDeclaration =
  TypeDeclaration | AmbientDeclaration | EnumDeclaration | NamespaceDeclaration | ExportAssignment;

/** The function that an enum or a namespace becomes. Its first parameter is the object that it fills. */
export interface NamespaceFunction extends FunctionExpression {
  /** The names that mean that object's properties, from all declarations that merge with this one. */
  readonly memberNames?: ReadonlySet<string>;
}

export type AnyNode =
  | Expression
  | Pattern
  | Statement
  | PrivateIdentifier
  | SpreadElement
  | Property
  | Property<Pattern>
  | VariableDeclarator;
