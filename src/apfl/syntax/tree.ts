/** The syntax tree. `at` is the source offset that errors point to. Chains are flat, so that only brackets nest. */

export type Literal = null | boolean | number | string;

export interface Constant {
  readonly kind: "constant";
  readonly at: number;
  readonly value: Literal;
}

export interface Name {
  readonly kind: "name";
  readonly at: number;
  readonly name: string;
}

/** A string with insertions. */
export interface Text {
  readonly kind: "text";
  readonly at: number;
  readonly parts: readonly (Constant | Insertion)[];
}

/** The statements of a `\{ }`. They have no scope of their own. */
export interface Insertion {
  readonly kind: "insertion";
  readonly at: number;
  readonly statements: readonly Expression[];
}

/** Only among the items of a list or call. */
export interface Spread {
  readonly kind: "spread";
  readonly at: number;
  readonly list: Expression;
}

export interface ListLiteral {
  readonly kind: "list";
  readonly at: number;
  readonly items: readonly Expression[];
}

export interface DictLiteral {
  readonly kind: "dict";
  readonly at: number;
  /** Keys and values by turns. */
  readonly items: readonly Expression[];
}

/** `a :: b :: c` */
export interface PairChain {
  readonly kind: "pair";
  readonly at: number;
  readonly items: readonly Expression[];
}

/** `target.a@b` */
export interface Index {
  readonly kind: "index";
  readonly at: number;
  readonly target: Expression;
  readonly keys: readonly Expression[];
}

export interface Call {
  readonly kind: "call";
  readonly at: number;
  readonly callee: Expression;
  readonly items: readonly Expression[];
}

export interface FunctionLiteral {
  readonly kind: "function";
  readonly at: number;
  readonly end: number;
  readonly clauses: readonly Clause[];
}

export interface Clause {
  /** Undefined for a block. */
  readonly parameters: ListPattern | undefined;
  readonly body: Body;
}

export interface Body {
  readonly statements: Expression[];
  /** The names that this body may set in its own scope. */
  readonly names: Map<string, Setting>;
}

/** How a body sets a name. If it does in several ways, the highest counts. */
export const enum Setting {
  /** With `=`. */
  Assigned,
  /** With `:=`, or as a parameter. */
  Declared,
  /** In an insertion among the parameters of a function, which runs in this scope whenever that function is called. */
  AtAnyTime,
}

/** `a = b := value` */
export interface Assignment {
  readonly kind: "assignment";
  readonly at: number;
  readonly targets: readonly Target[];
  readonly value: Expression;
}

export interface Target {
  readonly pattern: Pattern;
  readonly declares: boolean;
}

export type Expression =
  | Constant
  | Name
  | Text
  | Insertion
  | Spread
  | ListLiteral
  | DictLiteral
  | PairChain
  | Index
  | Call
  | FunctionLiteral
  | Assignment;

export interface Wildcard {
  readonly kind: "wildcard";
  readonly at: number;
}

export interface Path {
  readonly kind: "path";
  readonly at: number;
  readonly name: string;
  readonly keys: readonly Expression[];
}

export interface ListPattern {
  readonly kind: "list-pattern";
  readonly at: number;
  /** Where the `]` or `->` after the elements starts. */
  readonly end: number;
  readonly elements: readonly Pattern[];
  /** The index of the element with `~`, or -1. */
  readonly rest: number;
}

export interface DictPattern {
  readonly kind: "dict-pattern";
  readonly at: number;
  readonly entries: readonly { readonly key: Expression; readonly pattern: Pattern }[];
}

export interface PairPattern {
  readonly kind: "pair-pattern";
  readonly at: number;
  readonly left: Pattern;
  readonly right: Pattern;
}

export interface Tagged {
  readonly kind: "tagged";
  readonly at: number;
  readonly tag: Expression;
  readonly pattern: Pattern;
}

export interface Tested {
  readonly kind: "tested";
  readonly at: number;
  readonly pattern: Pattern;
  readonly tests: readonly Expression[];
}

export type Pattern = Wildcard | Constant | Name | Path | ListPattern | DictPattern | PairPattern | Tagged | Tested;
