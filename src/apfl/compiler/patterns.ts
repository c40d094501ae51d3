/** Patterns become tests and jumps. What they bind waits in registers until the whole has matched. */

import type { Block } from "../../bytecode/block.ts";
import type { Operand } from "../../bytecode/builder.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { DictPattern, ListPattern, Name, Path, Pattern, Tagged } from "../syntax/tree.ts";
import { calleeOf, invoke } from "./calls.ts";
import type { Emitter } from "./emitter.ts";
import { glance, isField, operand } from "./expressions.ts";
import { Effect } from "./scope.ts";

export interface Binding {
  readonly target: Name | Path;
  readonly value: Operand;
  /** Of a path. */
  readonly keys: readonly Operand[];
}

/** What has been asked about a value once, for several clauses. */
export interface Known {
  /** -1 unless it is a list. */
  readonly length?: number;
  /** Undefined unless it is a pair. */
  readonly left?: number;
}

const asksLeft = ({ kind }: Pattern): boolean => kind === "pair-pattern" || kind === "tagged";

export function learn(emitter: Emitter, value: Operand, patterns: readonly Pattern[]): Known {
  const lists = patterns.filter(({ kind }) => kind === "list-pattern");
  return {
    length: lists.length > 1 ? emitter.operation("apflListLength", [value]) : undefined,
    left: patterns.filter(asksLeft).length > 1 ? emitter.operation("apflLeft", [value]) : undefined,
  };
}

/** Goes on if the value matches, and else to `fail`. The value's register must not change meanwhile. */
export function match(
  emitter: Emitter,
  pattern: Pattern,
  value: Operand,
  fail: Block,
  bindings: Binding[],
  known: Known = {},
): void {
  const { code } = emitter;
  if (pattern.kind === "name") bindings.push({ target: pattern, value, keys: [] });
  else if (pattern.kind === "path") {
    // Binding an earlier name of the pattern must not change a key.
    bindings.push({ target: pattern, value, keys: pattern.keys.map((key) => operand(emitter, key, Effect.Assigns)) });
  } else if (pattern.kind === "constant") emitter.require(Op.StrictEqual, value, code.constant(pattern.value), fail);
  else if (pattern.kind === "list-pattern") matchList(emitter, pattern, value, fail, bindings, known);
  else if (pattern.kind === "dict-pattern") matchDict(emitter, pattern, value, fail, bindings);
  else if (pattern.kind === "tested") {
    match(emitter, pattern.pattern, value, fail, bindings);
    for (const test of pattern.tests) {
      const { nextRegister } = code;
      const passed = code.block();
      const callee = calleeOf(emitter, test, Effect.None);
      code.position = test.at;
      invoke(emitter, callee, [value], { yes: passed, no: fail });
      code.enter(passed);
      code.nextRegister = nextRegister;
    }
  } else if (pattern.kind !== "wildcard") {
    const left = known.left ?? emitter.operation("apflLeft", [value]);
    if (pattern.kind === "tagged") matchTag(emitter, pattern, left, fail);
    else {
      code.jumpIf(Op.JumpIfUndefined, left, fail);
      match(emitter, pattern.left, left, fail, bindings);
    }
    const right = pattern.kind === "tagged" ? pattern.pattern : pattern.right;
    if (right.kind !== "wildcard") match(emitter, right, emitter.operation("apflRight", [value]), fail, bindings);
  }
}

function matchTag(emitter: Emitter, { tag }: Tagged, left: Operand, fail: Block): void {
  const { code } = emitter;
  const { nextRegister } = code;
  if (tag.kind === "constant") emitter.require(Op.StrictEqual, left, code.constant(tag.value), fail);
  else {
    code.jumpIf(Op.JumpIfUndefined, left, fail);
    code.jumpIf(Op.JumpIfFalse, emitter.operation("apflEqual", [left, glance(emitter, tag, Effect.None)]), fail);
  }
  code.nextRegister = nextRegister;
}

function matchList(
  emitter: Emitter,
  { elements, rest }: ListPattern,
  value: Operand,
  fail: Block,
  bindings: Binding[],
  known: Known,
): void {
  const { code } = emitter;
  const { length: count } = elements;
  const length = known.length ?? emitter.operation("apflListLength", [value]);
  if (rest < 0) emitter.require(Op.StrictEqual, length, code.constant(count), fail);
  else emitter.require(Op.GreaterOrEqual, length, code.constant(count - 1), fail);
  for (let i = 0; i < count; i++) {
    if (elements[i].kind === "wildcard") continue;
    const { nextRegister } = code;
    const bound = bindings.length;
    const index = rest >= 0 && i > rest ? emitter.compute(Op.Subtract, length, code.constant(count - i)) : undefined;
    const element =
      i === rest
        ? emitter.operation("apflMiddle", [value, code.constant(i), code.constant(count - i - 1)])
        : emitter.operation("apflItem", [value, index ?? code.constant(i)], index);
    match(emitter, elements[i], element, fail, bindings);
    if (bindings.length === bound) code.nextRegister = nextRegister;
  }
}

function matchDict(emitter: Emitter, { entries }: DictPattern, value: Operand, fail: Block, bindings: Binding[]): void {
  const { code } = emitter;
  code.jumpIf(Op.JumpIfFalse, emitter.operation("apfl.is-dict", [value]), fail);
  for (const { key, pattern } of entries) {
    const found = code.register();
    emitter.operation(isField(key) ? "apflFindField" : "apflFind", [value, glance(emitter, key, Effect.None)], found);
    code.nextRegister = found + 1;
    code.jumpIf(Op.JumpIfUndefined, found, fail);
    match(emitter, pattern, found, fail, bindings);
  }
}
