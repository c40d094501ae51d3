/** Lists, dicts, pairs and strings. Each function leaves its value in `result`. */

import type { Operand } from "../../bytecode/builder.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Constant, DictLiteral, Expression } from "../syntax/tree.ts";
import { MAX_OPERANDS } from "./builtins.ts";
import type { Emitter } from "./emitter.ts";
import { glance, isField, laterEffects, operand, operands } from "./expressions.ts";
import { Effect } from "./scope.ts";

/** As many as a record can have. */
const MAX_FIELDS = 16;
/** So many items beside a spread are added one at a time. */
const MAX_ADDED = 4;

function plainList(emitter: Emitter, items: readonly Expression[], result: number): number {
  const { code } = emitter;
  if (items.length <= MAX_OPERANDS) return emitter.operation("apflList", operands(emitter, items), result);
  const array = code.register();
  code.emitList(Op.NewArray, [], array);
  for (const item of items) {
    code.emit(Op.Append, array, operand(emitter, item));
    code.nextRegister = array + 1;
  }
  return emitter.operation("apflListOfArray", [array], result);
}

/** The items of a list literal or of a call. */
export function list(emitter: Emitter, items: readonly Expression[], result: number): number {
  const { code } = emitter;
  const spreads = items.flatMap((item, i) => (item.kind === "spread" ? [i] : []));
  if (spreads.length === 0) return plainList(emitter, items, result);
  const built = code.register();
  /** Where the list is once it has the items before `end`. */
  const placeFor = (end: number): number => (end === items.length ? result : built);
  const spreadAt = (index: number): Operand => {
    const item = items[index];
    const value = operand(emitter, item.kind === "spread" ? item.list : item);
    code.position = item.at;
    return value;
  };

  const first = spreads[0];
  if (first === 0) emitter.operation("apflSpread", [spreadAt(0)], placeFor(1));
  else if (first <= MAX_ADDED) {
    const later = laterEffects(emitter, items.slice(0, first + 1));
    const leading = items.slice(0, first).map((item, i) => operand(emitter, item, later[i]));
    let rest = spreadAt(first);
    for (let i = first - 1; i >= 0; i--) {
      rest = emitter.operation("apflPrepend", [leading[i], rest], i === 0 ? placeFor(first + 1) : built);
    }
  } else {
    plainList(emitter, items.slice(0, first), built);
    emitter.operation("apflConcatenate", [built, spreadAt(first)], placeFor(first + 1));
  }
  spreads.forEach((spread, n) => {
    const end = spreads[n + 1] ?? items.length;
    if (n > 0) emitter.operation("apflConcatenate", [built, spreadAt(spread)], placeFor(spread + 1));
    if (end - spread - 1 > MAX_ADDED) {
      const trailing = plainList(emitter, items.slice(spread + 1, end), code.register());
      emitter.operation("apflConcatenate", [built, trailing], placeFor(end));
    } else {
      for (let i = spread + 1; i < end; i++) {
        emitter.operation("apflAppend", [built, operand(emitter, items[i])], placeFor(i + 1));
      }
    }
    code.nextRegister = built + 1;
  });
  return result;
}

export function dict(emitter: Emitter, { items, at }: DictLiteral, result: number): void {
  const { code } = emitter;
  const keys = items.filter((_, i) => i % 2 === 0);
  const names = keys.every(isField) ? keys.map((key) => (key as Constant).value) : [];
  if (names.length === keys.length && names.length <= MAX_FIELDS && new Set(names).size === names.length) {
    const values = items.filter((_, i) => i % 2 === 1);
    emitter.operation("apflRecord", [code.constant(JSON.stringify(names)), ...operands(emitter, values)], result);
    return;
  }
  const entries = plainList(emitter, items, code.register());
  code.position = at;
  emitter.operation("apflDict", [entries], result);
}

export function pairs(emitter: Emitter, items: readonly Expression[], result: number): void {
  if (items.length > MAX_OPERANDS) {
    emitter.operation("apflPairs", [plainList(emitter, items, emitter.code.register())], result);
    return;
  }
  const values = operands(emitter, items);
  const inner = emitter.code.register();
  values.reduceRight((right, left, i) => emitter.operation("apflPair", [left, right], i === 0 ? result : inner));
}

/** The parts of a string with insertions, or the arguments of `&`. */
export function text(emitter: Emitter, parts: readonly Expression[], result: number): void {
  const { code } = emitter;
  const joined = code.register();
  let sofar = parts.length < 2 ? code.constant("") : operand(emitter, parts[0], emitter.resolver.effectOf(parts[1]));
  if (parts.length === 0) emitter.deliver(sofar, result);
  for (let i = parts.length < 2 ? 0 : 1; i < parts.length; i++) {
    const args = [sofar, glance(emitter, parts[i], Effect.None)];
    sofar = emitter.operation("apflJoin", args, i === parts.length - 1 ? result : joined);
    code.nextRegister = joined + 1;
  }
}
