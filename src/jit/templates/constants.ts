/**
 * Takes the functions and constants of a module as known. They are in slots that are set only once, so all that
 * compiled code must check is which environment it has, and it does so once, when it is entered.
 */

import { UNSET } from "../../bytecode/code.ts";
import { Op, sizeAt } from "../../bytecode/opcodes.ts";
import type { Slot } from "../../heap/cell.ts";
import { Environment } from "../../heap/environment.ts";
import { isPrivateSymbol } from "../../heap/symbols.ts";
import { TypeFeedback } from "../../machine/feedback.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import type { Body, Operand } from "../body.ts";
import { type Fact, factOf, Type } from "../facts.ts";
import { Speculation } from "../writer.ts";

/** An environment with fewer slots, and no function in them, is more likely one of many than a module's. */
const MIN_MODULE_SLOTS = 8;

function ancestorOf(first: Slot, hops: number): Environment | undefined {
  let environment = first;
  for (let left = hops; left > 0 && environment instanceof Environment; left--) environment = environment.parent;
  return environment instanceof Environment ? environment : undefined;
}

/** The environment that is sure to be so many parents above this one. */
export const knownEnvironment = ({ ancestor }: Fact, hops: number): Environment | undefined =>
  ancestor === undefined || hops < ancestor.hops ? undefined : ancestorOf(ancestor.environment, hops - ancestor.hops);

/** Of a new environment. */
export const childOf = ({ fact: { ancestor } }: Operand): Fact => ({
  type: Type.Other,
  ancestor: ancestor && { environment: ancestor.environment, hops: ancestor.hops + 1 },
});

/** Of the environment that a function starts with. */
export function environmentOf({ fact }: Operand): Fact {
  const environment = fact.object?.s0;
  return environment instanceof Environment ? factOf(environment) : { type: Type.Any, ancestor: fact.ancestor };
}

function looksLikeModule(environment: Environment | undefined, slot: number): boolean {
  const value = environment?.slots[slot];
  if (environment === undefined || value === undefined || value === UNSET) return false;
  return environment.slots.length >= MIN_MODULE_SLOTS || isCallable(value) || isPrivateSymbol(value);
}

/**
 * The statement that starts a unit which ends at `end`, and which does not change the register. `sample` is what that
 * holds now. After a wrong guess only the outermost environment is tried, and after a second none.
 */
export function guardEnvironment(body: Body, register: number, sample: Slot, end: number): string {
  const { words, notes } = body;
  if (body.writer.policy.speculation === Speculation.Never || notes & TypeFeedback.Deoptimized) return "";
  const levels = new Set<number>();
  for (let at = body.offset; at < end; at += sizeAt(words, at)) {
    if (words[at] !== Op.GetConstantSlot || words[at + 2] !== register) continue;
    if (looksLikeModule(ancestorOf(sample, words[at + 3]), words[at + 4])) levels.add(words[at + 3]);
  }
  if (levels.size === 0) return "";
  const hasFailed = (notes & TypeFeedback.Changed) !== 0;
  const hops = hasFailed ? Math.max(...levels) : Math.min(...levels);
  const environment = ancestorOf(sample, hops) as Environment;
  const operand = body.register(register);
  const blame = hasFailed || levels.size === 1 ? TypeFeedback.Deoptimized : TypeFeedback.Changed;
  body.learn(operand, { ancestor: { environment, hops } });
  const isOther = `${body.constant(environment)}!==${operand.text}${".parent".repeat(hops)}`;
  return `if(${isOther})${body.writer.deoptimize(body.place, blame)}`;
}
