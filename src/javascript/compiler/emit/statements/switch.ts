import type { Block } from "../../../../bytecode/block.ts";
import type { Operand } from "../../../../bytecode/builder.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import { smallLiteral } from "../../parse/syntax.ts";
import type { AnyNode, SwitchCase, SwitchStatement } from "../../parse/tree.ts";
import { isFolded, referenceOf, scopeOf } from "../../scopes/scope.ts";
import { breakable } from "../control.ts";
import type { Emitter } from "../emitter.ts";
import { value } from "../expressions/expressions.ts";
import { inScope } from "../variables.ts";
import { instantiateFunctions, resetCompletion, statements } from "./statements.ts";

const FEWEST_TABLE_CASES = 4;
const MAX_TABLE_ROWS_PER_CASE = 8;
const LARGEST_TABLE_VALUE = 2 ** 30;

export function switchStatement(g: Emitter, node: SwitchStatement): void {
  const { cases, discriminant } = node;
  let subject = value(g, discriminant);
  for (const { test } of cases) if (test) subject = g.hold(subject, test.start, test.end);
  resetCompletion(g);
  inScope(g, scopeOf(node), () => {
    instantiateFunctions(g, g.scope);
    breakable(g, [], true, (_, end) => {
      const blocks = cases.map(() => g.block());
      const otherwise = blocks[cases.findIndex(({ test }) => !test)] ?? end;
      if (!dispatchByTable(g, subject, cases, blocks, otherwise)) dispatchByTests(g, subject, cases, blocks);
      g.jump(otherwise);
      for (const [i, { consequent }] of cases.entries()) {
        g.enter(blocks[i]);
        statements(g, consequent);
      }
    });
  });
}

function dispatchByTests(g: Emitter, subject: Operand, cases: readonly SwitchCase[], blocks: readonly Block[]): void {
  const matches = g.register();
  for (const [i, { test }] of cases.entries()) {
    if (!test) continue;
    g.emit(Op.StrictEqual, matches, subject, value(g, test, matches));
    g.jumpIf(Op.JumpIfTrue, matches, blocks[i]);
    g.nextRegister = matches + 1;
  }
  g.nextRegister = matches;
}

function integerOf(node: AnyNode): number | undefined {
  const reference = node.type === "Identifier" ? referenceOf(node) : undefined;
  const isKnown = reference !== undefined && isFolded(reference) && reference.objects === undefined;
  const known = isKnown ? reference.binding?.literal : smallLiteral(node);
  return typeof known === "number" && Number.isInteger(known) && Math.abs(known) <= LARGEST_TABLE_VALUE
    ? known + 0
    : undefined;
}

/** False unless the cases are integers that lie close together. */
function dispatchByTable(
  g: Emitter,
  subject: Operand,
  cases: readonly SwitchCase[],
  blocks: readonly Block[],
  otherwise: Block,
): boolean {
  const targets = new Map<number, Block>();
  let lowest = Infinity;
  let highest = -Infinity;
  for (const [i, { test }] of cases.entries()) {
    if (!test) continue;
    const integer = integerOf(test);
    if (integer === undefined) return false;
    if (!targets.has(integer)) targets.set(integer, blocks[i]);
    lowest = Math.min(lowest, integer);
    highest = Math.max(highest, integer);
  }
  const length = highest - lowest + 1;
  if (targets.size < FEWEST_TABLE_CASES || length > targets.size * MAX_TABLE_ROWS_PER_CASE) return false;
  g.switch(
    subject,
    lowest,
    Array.from({ length }, (_, row) => targets.get(lowest + row) ?? otherwise),
  );
  return true;
}
