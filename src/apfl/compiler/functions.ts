/**
 * Function literals, as closures or inline. No apfl value is undefined, so a function tells the number of its arguments
 * by which parameters are, and has one more parameter than its longest clause.
 */

import type { Block } from "../../bytecode/block.ts";
import { Builder, type Operand } from "../../bytecode/builder.ts";
import { Form, Register } from "../../bytecode/code.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Body, Clause, FunctionLiteral, ListPattern } from "../syntax/tree.ts";
import { Emitter, type Goal } from "./emitter.ts";
import { evaluate } from "./expressions.ts";
import { type Binding, type Known, learn, match } from "./patterns.ts";
import type { Scope, Variable } from "./scope.ts";
import { enterScope, write } from "./variables.ts";

/** An error message quotes so much of a function's clauses. */
const LONGEST_SUMMARY = 160;

export function closure(emitter: Emitter, node: FunctionLiteral, name: string, result: number): void {
  const { source } = emitter.code.signature;
  const patterns = node.clauses.flatMap((clause) => clause.parameters ?? []);
  const longest = patterns.reduce(
    (most, { elements, rest }) => (rest < 0 ? Math.max(most, elements.length) : most),
    -1,
  );
  const hasRest = patterns.some(({ rest }) => rest >= 0);
  const code = new Builder({
    source,
    name,
    form: Form.Method,
    strict: true,
    length: Math.max(longest, 0),
    start: node.at,
    end: node.end,
    parameterCount: longest + 1,
    restFrom: hasRest ? 0 : -1,
  });
  const inner = new Emitter(code, emitter.resolver, emitter.scope);
  const parameters = Array.from({ length: longest + 1 }, (_, i) => Register.FirstParameter + i);
  const allArguments = (): Operand => inner.operation("apflListOfArray", [Register.FirstParameter + longest + 1]);
  if (patterns.length === 0) body(inner, node.clauses[0].body, [], "tail");
  else {
    clauses(inner, node, "tail", allArguments, (count, otherwise) => {
      if (count > 0) code.jumpIf(Op.JumpIfUndefined, parameters[count - 1], otherwise);
      code.jumpIf(Op.JumpIfNotUndefined, parameters[count], otherwise);
      return parameters;
    });
    code.position = node.at;
    const given = hasRest ? allArguments() : inner.operation("apflGiven", parameters);
    const args = [code.constant(name), summary(inner, node), given, Register.Receiver];
    code.emit(Op.Return, inner.operation(source.builtin && name !== "" ? "apflMisuse" : "apflMismatch", args));
  }
  emitter.code.emit(Op.Closure, result, emitter.environment, emitter.code.nest(code.finish()));
}

/** `onMismatch` ends the block that is reached if no clause matches. Without it, that raises 'match-error. */
export function inline(
  emitter: Emitter,
  node: FunctionLiteral,
  args: readonly Operand[],
  goal: Goal,
  onMismatch?: () => void,
): void {
  const { code } = emitter;
  if (node.clauses[0].parameters === undefined) {
    body(emitter, node.clauses[0].body, [], goal);
    return;
  }
  const done = code.block();
  const allArguments = (): Operand => emitter.operation("apflList", args);
  const select = (count: number, otherwise: Block): readonly Operand[] => {
    if (count !== args.length) code.jump(otherwise);
    return count === args.length ? args : new Array(count).fill(emitter.nil);
  };
  clauses(emitter, node, goal, allArguments, select, done);
  code.position = node.at;
  if (onMismatch !== undefined) onMismatch();
  else {
    const nothing = code.constant("");
    code.emit(Op.Throw, emitter.operation("apflMismatch", [nothing, summary(emitter, node), allArguments(), nothing]));
  }
  code.enter(done);
}

function summary({ code }: Emitter, node: FunctionLiteral): Operand {
  let text = "";
  for (const { parameters } of node.clauses) {
    const { at, end } = parameters as ListPattern;
    const patterns = code.signature.source.text.slice(at, Math.min(end, at + LONGEST_SUMMARY));
    text += `${text === "" ? "" : " | "}${patterns.replace(/\s+/g, " ").trim() || "no arguments"}`;
    if (text.length > LONGEST_SUMMARY) return code.constant(`${text.slice(0, LONGEST_SUMMARY)}…`);
  }
  return code.constant(text);
}

/** Neighbours that take the same number of arguments, which is then tested once. A clause with `~` stands alone. */
function groupsOf(all: readonly Clause[]): Clause[][] {
  const groups: Clause[][] = [];
  let lastCount = -1;
  for (const clause of all) {
    const { elements, rest } = clause.parameters as ListPattern;
    const count = rest < 0 ? elements.length : -1;
    if (count >= 0 && count === lastCount) groups[groups.length - 1].push(clause);
    else groups.push([clause]);
    lastCount = count;
  }
  return groups;
}

/** Control goes on after this if no clause matches. `select` gives the arguments, if there are so many. */
function clauses(
  emitter: Emitter,
  node: FunctionLiteral,
  goal: Goal,
  allArguments: () => Operand,
  select: (count: number, otherwise: Block) => readonly Operand[],
  done?: Block,
): void {
  const { code } = emitter;
  const { nextRegister } = code;
  for (const group of groupsOf(node.clauses)) {
    const nextGroup = code.block();
    const patterns = group.map((clause) => clause.parameters as ListPattern);
    const { elements, rest } = patterns[0];
    const args = rest < 0 ? select(elements.length, nextGroup) : [allArguments()];
    const columns = rest < 0 ? patterns.map((pattern) => pattern.elements) : [patterns];
    const known: Known[] = columns[0].map((_, i) =>
      learn(
        emitter,
        args[i],
        columns.map((row) => row[i]),
      ),
    );
    const afterKnown = code.nextRegister;
    for (let row = 0; row < group.length; row++) {
      const nextClause = code.block();
      const bindings: Binding[] = [];
      for (let i = 0; i < known.length; i++) match(emitter, columns[row][i], args[i], nextClause, bindings, known[i]);
      body(emitter, group[row].body, bindings, goal);
      if (done !== undefined) code.jump(done);
      code.nextRegister = afterKnown;
      code.enter(nextClause);
    }
    code.nextRegister = nextRegister;
    code.enter(nextGroup);
  }
}

/** Runs a body in a new scope. */
export function body(emitter: Emitter, node: Body, parameters: readonly Binding[], goal: Goal): void {
  const { code, resolver, scope, environment } = emitter;
  const { nextRegister } = code;
  const given = new Map<Variable, number>();
  for (const { target, value } of parameters) {
    const [variable] = resolver.referenceOf(target).candidates;
    if (value >= 0 && !variable.isAssigned) given.set(variable, value);
  }
  enterScope(emitter, resolver.scopes.get(node) as Scope, given);
  for (const { target, value } of parameters) write(emitter, resolver.referenceOf(target), value);
  if (node.statements.length === 0) emitter.deliverConstant(null, goal);
  node.statements.forEach((statement, i) => {
    code.markAt(statement.at, emitter.environment);
    evaluate(emitter, statement, i === node.statements.length - 1 ? goal : "discard");
  });
  code.showScope(environment);
  emitter.scope = scope;
  emitter.environment = environment;
  code.nextRegister = nextRegister;
}
