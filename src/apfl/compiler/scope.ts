/** What is known of a variable at a point of its scope. A body has no branches, so this only moves forward. */
export const enum State {
  Unset,
  Maybe,
  Set,
}

/** What the last slot of an environment says, as JSON, in code for the debugger: the names of the slots before it. */
export type Description = [kind: "local" | "block" | "module", ...names: string[]];

export const describedScope = (text: string): Description => JSON.parse(text);

/** One body. */
export class Scope {
  readonly variables = new Map<string, Variable>();
  /** If not 0, each run of the body makes an environment of this size. */
  slotCount = 0;

  constructor(
    readonly parent: Scope | undefined,
    /** Identifies the compiled function that the body is part of. */
    readonly owner: object,
    /** The top scope of a sandbox, in which an earlier or later input may set any name. */
    readonly isTop: boolean,
  ) {}
}

export class Variable {
  state = State.Unset;
  /** Its place in the scope's environment, if another function uses it. */
  slot = -1;
  /** Else its register, once the scope has been entered. */
  register = -1;
  /** Some code tests whether it is set. */
  isTested = false;
  /** An assignment sets it, and not only a parameter. */
  isAssigned = false;
  /** A path stores into it, so it may own its value. */
  isPathRoot = false;
  /** It can be set at any time, and so is never known to be. */
  isErratic = false;

  constructor(
    readonly scope: Scope,
    readonly name: string,
  ) {}

  get isInRegister(): boolean {
    return this.slot < 0 && !this.scope.isTop;
  }

  get mayOwn(): boolean {
    return this.isPathRoot || this.scope.isTop;
  }
}

/** What a name may mean at one place: the first of the candidates that is set. */
export interface Reference {
  readonly name: string;
  readonly candidates: readonly Variable[];
  /** The last candidate needs no test: it is set, or it is the one that an assignment creates. */
  readonly isCertain: boolean;
  /** There are no candidates, and the name means its built-in for good. */
  readonly isBuiltin: boolean;
}

/** The one variable that a name certainly means, if there is one. */
export const soleVariable = ({ candidates, isCertain }: Reference): Variable | undefined =>
  isCertain && candidates.length === 1 ? candidates[0] : undefined;

/** What evaluating an expression can do to variables. */
export const enum Effect {
  None = 0,
  /** It has an assignment in it, outside any closure. */
  Assigns = 1,
  /** It may run other functions, which can set the variables that are not in registers. */
  Calls = 2,
}
