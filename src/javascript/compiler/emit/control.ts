/**
 * Jumps that leave protected code. A guard stands around code that must be cleaned up after: a `try` with `finally`, a
 * loop over an iterator, a scope with `using`, the body of an async function. A jump out of it goes to one of the guard's
 * exits, which cleans up and then jumps on. So clean-up code is emitted once for each destination, not for each jump.
 */

import type { Block } from "../../../bytecode/block.ts";
import type { Operand } from "../../../bytecode/builder.ts";
import { Op } from "../../../bytecode/opcodes.ts";
import type { Emitter } from "./emitter.ts";

export interface Destination {
  /** Undefined for the function's caller. */
  readonly block: Block | undefined;
  /** The number of guards around it. */
  readonly depth: number;
}

export const CALLER: Destination = { block: undefined, depth: 0 };

export interface JumpTarget {
  readonly labels: readonly string[];
  /** A loop or switch, which a `break` without a label can mean. */
  readonly isBreakable: boolean;
  readonly end: Destination;
  nextRound: Destination | undefined;
}

export interface Guard {
  readonly exits: Map<Destination, Block>;
  readonly thrown: Block;
  /** The register of what is being returned or thrown. */
  readonly value: number;
}

export const destinationHere = (g: Emitter, block = g.block()): Destination => ({ block, depth: g.guards.length });

/** `value` matters only on the way to the caller. */
export function leave(g: Emitter, destination: Destination, value: Operand): void {
  if (g.guards.length === destination.depth) {
    if (destination.block === undefined) g.emit(Op.Return, value);
    else g.jump(destination.block);
    return;
  }
  const guard = g.guards[g.guards.length - 1];
  if (!g.reachable) return;
  if (destination === CALLER) g.move(guard.value, value);
  if (!guard.exits.has(destination)) g.payForBlocks(1);
  const exit = guard.exits.get(destination) ?? g.block();
  guard.exits.set(destination, exit);
  g.jump(exit);
}

/** The caller must enter the guard's exits, and `thrown` if it `catches`. */
export function guarded(g: Emitter, body: () => void, catches = true): Guard {
  const guard: Guard = { exits: new Map(), thrown: g.block(), value: g.register() };
  const outer = catches ? g.setHandler({ block: guard.thrown, register: guard.value }) : undefined;
  g.guards.push(guard);
  body();
  g.guards.pop();
  if (catches) g.setHandler(outer);
  g.nextRegister = guard.value + 1;
  return guard;
}

/** Runs one copy of `finalizer` on every way out of `body`. A register remembers the way. */
export function withFinally(
  g: Emitter,
  body: () => void,
  finalizer: () => void,
  onThrow?: (error: number) => void,
): void {
  const way = g.register();
  const guard = guarded(g, body);
  const shared = g.block();
  const ways = [guard.thrown, ...guard.exits.values()];
  g.move(way, g.constant(-1));
  for (const [i, block] of ways.entries()) {
    g.jump(shared);
    g.enter(block);
    if (block === guard.thrown) onThrow?.(guard.value);
    g.move(way, g.constant(i));
  }
  g.enter(shared);
  finalizer();

  const after = g.block();
  const onward = ways.map(() => g.block());
  g.switch(way, 0, onward);
  g.jump(after);
  g.enter(onward[0]);
  g.emit(Op.Rethrow, guard.value);
  for (const [i, destination] of [...guard.exits.keys()].entries()) {
    g.enter(onward[i + 1]);
    leave(g, destination, guard.value);
  }
  g.enter(after);
  g.nextRegister = way;
}

/** Runs `body` as a statement that `break` can leave. */
export function breakable(
  g: Emitter,
  labels: readonly string[],
  isBreakable: boolean,
  body: (target: JumpTarget, end: Block) => void,
): void {
  const end = g.block();
  const target: JumpTarget = { labels, isBreakable, end: destinationHere(g, end), nextRound: undefined };
  g.targets.push(target);
  body(target, end);
  g.targets.pop();
  g.enter(end);
}

export function jumpOut(g: Emitter, label: string | undefined, continues: boolean): void {
  const target = g.targets.findLast(({ labels, isBreakable, nextRound }) => {
    if (label !== undefined) return labels.includes(label);
    return continues ? nextRound !== undefined : isBreakable;
  }) as JumpTarget;
  leave(g, continues ? (target.nextRound as Destination) : target.end, g.undefined);
}
