/**
 * Acorn, made fit for text that nobody vouches for: it refuses deep nesting before the host's stack
 * does, parses flat chains in loops, and takes linear time over a scope of any size.
 */

import { type IfStatement, type Node, type Program, type Statement, tokTypes } from "acorn";
import type { Source } from "../../../bytecode/code.ts";
import { type Budget, SourceError } from "../../../bytecode/source.ts";
import { BIND_VAR, type Names, ScopeFlag } from "./acorn-internals.ts";
import { ExpressionParser } from "./expression-parser.ts";
import { skipGap } from "./syntax.ts";
import type { TokenListener } from "./tokenizer.ts";

const CHARACTERS_PER_STEP = 8;

export interface Grammar {
  readonly module?: boolean;
  readonly strict?: boolean;
  readonly topLevelAwait?: boolean;
  /** `return` and `using` may stand at the top level. */
  readonly functionLike?: boolean;
  /** What the place of a direct eval permits. */
  readonly newTarget?: boolean;
  readonly superProperty?: boolean;
  readonly superCall?: boolean;
  readonly privateNames?: boolean;
  readonly onToken?: TokenListener;
}

/** The text of a script has an `import` or `export`. */
export class ModuleSyntaxError extends SourceError {}

class NameSet implements Names {
  private first = "";
  private others: Set<string> | undefined = undefined;

  get 0(): string {
    return this.first;
  }

  push(name: string): void {
    if (this.first === "") this.first = name;
    else {
      this.others ??= new Set();
      this.others.add(name);
    }
  }

  indexOf(name: string): number {
    return this.first === name || this.others?.has(name) ? 0 : -1;
  }
}

const CONTINUABLE = /^Unterminated (template|comment)/;

class MeteredParser extends ExpressionParser {
  private patternNesting = 0;

  constructor(
    private readonly source: Source,
    private readonly grammar: Grammar,
    budget: Budget,
  ) {
    super(
      {
        ecmaVersion: "latest",
        sourceType: grammar.module ? "module" : "script",
        strict: grammar.strict,
        allowAwaitOutsideFunction: grammar.topLevelAwait,
        allowReturnOutsideFunction: grammar.functionLike,
      },
      source.text,
      budget,
      grammar.onToken,
    );
    if (grammar.superProperty) this.scopeStack[0].flags |= ScopeFlag.Super;
    if (grammar.superCall) this.scopeStack[0].flags |= ScopeFlag.DirectSuper;
    // Private names gather here unchecked. Resolving them finds those that no class declares.
    if (grammar.privateNames) this.privateNameStack.push({ declared: {}, used: [] });
  }

  override parse(): Program {
    this.budget.charge(this.input.length / CHARACTERS_PER_STEP);
    const program = super.parse();
    this.payForTokens();
    return program;
  }

  override get allowNewDotTarget(): boolean {
    return this.grammar.newTarget === true || super.allowNewDotTarget;
  }

  override get allowUsing(): boolean {
    return super.allowUsing || (this.grammar.functionLike === true && this.scopeStack.length === 1);
  }

  override raise(offset: number, message: string): never {
    if (message.includes("sourceType: module")) {
      throw new ModuleSyntaxError("Cannot use an import or export declaration outside a module", this.source, offset);
    }
    if (message.includes("'import.meta' outside")) throw new ModuleSyntaxError(message, this.source, offset);
    const incomplete = offset >= this.input.length || CONTINUABLE.test(message);
    throw new SourceError(message, this.source, offset, incomplete);
  }

  override raiseRecoverable(offset: number, message: string): never {
    this.raise(offset, message);
  }

  override unexpected(offset?: number | null): never {
    if (offset != null && offset !== this.start) this.raise(offset, "Unexpected token");
    if (this.type === tokTypes.eof) this.raise(this.start, "Unexpected end of input");
    if (this.type === tokTypes.string) this.raise(this.start, "Unexpected string");
    if (this.type === tokTypes.num) this.raise(this.start, "Unexpected number");
    const text = this.input.slice(this.start, Math.min(this.end, this.start + 60));
    this.raise(this.start, `Unexpected ${this.type === tokTypes.name ? "identifier" : "token"} '${text}'`);
  }

  override catchStackOverflow<T>(parse: () => T): T {
    return parse();
  }

  /** Acorn's own way over a gap needs stack for each character. */
  override strictDirective(start: number): boolean {
    return super.strictDirective(skipGap(this.input, start));
  }

  override enterScope(flags: number): void {
    this.scopeStack.push({ flags, var: new NameSet(), lexical: new NameSet(), functions: new NameSet() });
  }

  /** A `var` is noted in each block around it. */
  override declareName(name: string, bindingType: number, offset: number): void {
    if (bindingType === BIND_VAR) {
      const blocks = this.scopeStack.length - 1 - this.scopeStack.lastIndexOf(this.currentVarScope());
      if (blocks > 1) this.payForPieces(blocks);
    }
    super.declareName(name, bindingType, offset);
  }

  override parseStatement(context: string | null, topLevel?: boolean, exports?: unknown): Node {
    const { type } = this;
    const cost = type === tokTypes._for || type === tokTypes._try || type === tokTypes._class ? 5 : 3;
    this.descend(cost);
    return this.ascend(cost, super.parseStatement(context, topLevel, exports));
  }

  override parseBindingAtom(): Node {
    this.descend(3);
    return this.ascend(3, super.parseBindingAtom());
  }

  override parseIfStatement(first: Node): Node {
    const chain: IfStatement[] = [];
    for (let node = first as IfStatement; ; node = node.alternate as IfStatement) {
      chain.push(node);
      this.next();
      node.test = this.parseParenExpression();
      node.consequent = this.parseBranch();
      node.alternate = null;
      if (!this.eat(tokTypes._else)) break;
      const continues = this.type === tokTypes._if;
      node.alternate = continues ? (this.startNode() as IfStatement) : this.parseBranch();
      if (!continues) break;
    }
    for (const node of chain) this.finishNode(node, "IfStatement");
    return first;
  }

  /** https://tc39.es/ecma262/#sec-functiondeclarations-in-ifstatement-statement-clauses */
  private parseBranch(): Statement {
    const branch = this.parseStatement("if") as Statement;
    if (branch.type !== "FunctionDeclaration") return branch;
    const block = Object.assign(this.startNodeAt(branch.start), { body: [branch] });
    return this.finishNode(block, "BlockStatement") as Statement;
  }

  // https://tc39.es/ecma262/#sec-runtime-errors-for-function-call-assignment-targets
  private isCallTarget(node: Node | null): boolean {
    if (node?.type !== "CallExpression" || this.strict || this.patternNesting > 0) return false;
    return !(this.type === tokTypes.assign && /^(&&|\|\||\?\?)=$/.test(this.value as string));
  }

  override toAssignable(node: Node | null, isBinding: boolean, errors: unknown): Node | null {
    if (!isBinding && this.isCallTarget(node)) return node;
    this.patternNesting++;
    const pattern = super.toAssignable(node, isBinding, errors);
    this.patternNesting--;
    return pattern;
  }

  /** A pattern with a default is checked again as part of each pattern around it. */
  override checkLValInnerPattern(node: Node, bindingType?: number, clashes?: unknown): void {
    this.budget.charge(1);
    super.checkLValInnerPattern(node, bindingType, clashes);
  }

  override checkLValSimple(node: Node, bindingType?: number, clashes?: unknown): void {
    if (bindingType || !this.isCallTarget(node)) super.checkLValSimple(node, bindingType, clashes);
  }
}

export const parse = (source: Source, grammar: Grammar, budget: Budget): Program =>
  new MeteredParser(source, grammar, budget).parse();
