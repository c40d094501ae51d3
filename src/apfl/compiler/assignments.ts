import type { Operand } from "../../bytecode/builder.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Assignment, Expression, Name, Path, Pattern } from "../syntax/tree.ts";
import type { Emitter, Goal } from "./emitter.ts";
import { borrow, evaluate, isField, operand, operands, release } from "./expressions.ts";
import { type Binding, match } from "./patterns.ts";
import { Effect, soleVariable } from "./scope.ts";
import { read, registerOf, write } from "./variables.ts";

export function assignment(emitter: Emitter, { targets, value }: Assignment, goal: Goal): void {
  const { code, resolver } = emitter;
  const { pattern } = targets[targets.length - 1];
  const isSingle = targets.length === 1;
  if (isSingle && goal === "discard" && changeInPlace(emitter, pattern, value)) return;
  if (isSingle && pattern.kind === "path") {
    // The value is an operand before the keys, and must also outlast the store if it is the result.
    const [stored, ...keys] = operands(emitter, [value, ...pattern.keys]);
    storePath(emitter, pattern, keys, stored);
    emitter.deliver(stored, goal);
    return;
  }
  if (isSingle && goal === "discard" && onlyTakesParts(emitter, pattern, value)) {
    const loan = borrow(emitter, value, Effect.None);
    release(emitter, loan);
    bind(emitter, pattern, loan.value, true);
    return;
  }
  const own = isSingle && pattern.kind === "name" ? registerOf(resolver.referenceOf(pattern)) : undefined;
  const result = own ?? code.register();
  evaluate(emitter, value, result, pattern.kind === "name" ? pattern.name : "");
  if (isSingle && goal === "discard" && storesIntoNewList(emitter, pattern, value))
    emitter.operation("apflOwn", [result], result);
  const { nextRegister } = code;
  for (let i = targets.length - 1; i >= 0; i--) {
    bind(emitter, targets[i].pattern, result);
    code.nextRegister = nextRegister;
  }
  emitter.deliver(result, goal);
}

/** Whether paths store into the variable, and nothing else holds the value, so that the first store need not copy it. */
function storesIntoNewList({ resolver }: Emitter, pattern: Pattern, value: Expression): boolean {
  if (pattern.kind !== "name" || !soleVariable(resolver.referenceOf(pattern))?.isPathRoot) return false;
  return value.kind === "call" && ["repeat", "range", "map"].includes(resolver.builtinOf(value.callee) ?? "");
}

/** Whether the pattern names only elements of a value that paths store into, which can then stay owned itself. */
function onlyTakesParts({ resolver }: Emitter, pattern: Pattern, value: Expression): boolean {
  const root = value.kind === "index" ? value.target : value;
  if (root.kind !== "name" || !resolver.referenceOf(root).candidates.some(({ isPathRoot }) => isPathRoot)) return false;
  const isPlain = ({ kind }: Pattern): boolean => kind === "name" || kind === "wildcard";
  if (pattern.kind === "list-pattern") return pattern.rest < 0 && pattern.elements.every(isPlain);
  return (
    pattern.kind === "dict-pattern" &&
    pattern.entries.every((entry) => entry.key.kind === "constant" && isPlain(entry.pattern))
  );
}

function bind(emitter: Emitter, pattern: Pattern, value: Operand, mayBeOwned = false): void {
  const { code, resolver } = emitter;
  if (pattern.kind === "name") {
    write(emitter, resolver.referenceOf(pattern), value);
    return;
  }
  const [failed, matched] = [code.block(), code.block()];
  const bindings: Binding[] = [];
  match(emitter, pattern, value, failed, bindings);
  code.jump(matched);
  code.position = pattern.at;
  code.enter(failed);
  code.emit(Op.Throw, emitter.operation("apflUnmatched", [value]));
  code.enter(matched);
  for (const { target, keys, value: part } of bindings) {
    if (target.kind === "path") storePath(emitter, target, keys, part);
    else {
      const reference = resolver.referenceOf(target);
      write(
        emitter,
        reference,
        mayBeOwned ? emitter.operation("apflShare", [part], registerOf(reference) ?? part) : part,
      );
    }
  }
}

/** Goes down the path, and then stores each container into the one before, until one was changed in place. */
function storePath(emitter: Emitter, path: Path, keys: readonly Operand[], value: Operand): void {
  const { code, resolver } = emitter;
  const { nextRegister } = code;
  const reference = resolver.referenceOf(path);
  const suffix = (level: number): string => (isField(path.keys[level]) ? "Field" : "Index");
  code.position = path.at;
  const containers = [read(emitter, reference, "apflHostVariable")];
  for (let level = 0; level < keys.length - 1; level++) {
    containers.push(emitter.operation(`apflEnter${suffix(level)}`, [containers[level], keys[level]]));
  }
  const done = code.block();
  const changed = code.register();
  let part = value;
  for (let level = keys.length - 1; level >= 0; level--) {
    const result = level === 0 ? (registerOf(reference) ?? changed) : changed;
    part = emitter.operation(`apflStore${suffix(level)}`, [containers[level], keys[level], part], result);
    if (level === 0) break;
    const isSame = emitter.compute(Op.StrictEqual, part, containers[level], containers[level]);
    code.jumpIf(Op.JumpIfTrue, isSame, done);
  }
  write(emitter, reference, part);
  code.enter(done);
  code.nextRegister = nextRegister;
}

/** `v = [~v x]`, `v = without v k` and `v = slice v 0 n` keep the ownership that path stores have given `v`. */
function changeInPlace(emitter: Emitter, target: Pattern, value: Expression): boolean {
  const { code, resolver } = emitter;
  const edit = target.kind === "name" ? editOf(emitter, value) : undefined;
  if (edit === undefined || edit.subject.kind !== "name") return false;
  const reference = resolver.referenceOf(target as Name);
  const variable = soleVariable(reference);
  if (!variable?.isPathRoot || variable !== soleVariable(resolver.referenceOf(edit.subject))) return false;
  const loan = borrow(emitter, edit.subject, resolver.effectOf(edit.argument));
  // A spread is checked before the items after it are evaluated.
  if (value.kind === "list") emitter.operation("apflSpread", [loan.value]);
  const args = [loan.value, operand(emitter, edit.argument)];
  release(emitter, loan);
  code.position = value.at;
  write(emitter, reference, emitter.operation(edit.operation, args, registerOf(reference)));
  return true;
}

interface Edit {
  readonly operation: string;
  readonly subject: Expression;
  readonly argument: Expression;
}

function editOf({ resolver }: Emitter, node: Expression): Edit | undefined {
  if (node.kind !== "list" && node.kind !== "call") return undefined;
  const { items } = node;
  const [first, second] = items;
  const argument = items[items.length - 1];
  if (items.length < 2 || argument.kind === "spread") return undefined;
  if (node.kind === "list") {
    const isAppend = items.length === 2 && first.kind === "spread";
    return isAppend ? { operation: "apflStoreLast", subject: first.list, argument } : undefined;
  }
  const builtin = resolver.builtinOf(node.callee);
  if (builtin === "without" && items.length === 2) return { operation: "apflRemove", subject: first, argument };
  const isPrefix = builtin === "slice" && items.length === 3 && second.kind === "constant" && second.value === 0;
  return isPrefix ? { operation: "apflTruncate", subject: first, argument } : undefined;
}
