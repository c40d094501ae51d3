/**
 * Lets the host's event loop turn during a long search, so that an abort can arrive. The built-in is dropped, the search
 * goes on alone between turns, and then the built-in is done again, and is told the outcome. No snapshot can see that:
 * only a run on the event loop has turns.
 */

import type { Value } from "../../heap/cell.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { Program } from "../compile/program.ts";
import { scratch } from "./scratch.ts";
import { search, UnfinishedSearch } from "./search.ts";

/** Milliseconds for which a search keeps the event loop waiting, before that is worth doing its built-in again. */
const PATIENCE = 8;

interface Outcome {
  readonly program: Program;
  readonly text: string;
  /** The program's registers, if there is a match. */
  readonly registers: Int32Array | undefined;
}

/** A built-in that is done again. */
interface Replay {
  /** Of its long searches, by where each started. */
  readonly outcomes: Map<number, Outcome>;
  /** Where the latest started. Steps count from zero until then, and go on from `steps` there. */
  latest: number;
  steps: number;
}

/** What `searchPatiently` throws. */
class Delay {
  constructor(
    public search: UnfinishedSearch,
    readonly program: Program,
    readonly text: string,
    readonly from: number,
  ) {}
}

type Body<A, B, C> = (realm: Realm, a: A, b: B, c: C) => Value;

let replay: Replay | undefined;

/**
 * Runs the part of a built-in that searches. Until its last search it must do nothing that a script could see happen
 * twice. The native must return the result at once.
 */
export function patiently<A, B, C>(realm: Realm, body: Body<A, B, C>, a: A, b: B, c: C, again?: Replay): Value {
  replay = again;
  scratch.patience = realm.runtime.canBlock ? PATIENCE : Infinity;
  try {
    return body(realm, a, b, c);
  } catch (error) {
    if (!(error instanceof Delay)) throw error;
    return finishAlone(realm, error, again?.outcomes ?? new Map(), (next) => patiently(realm, body, a, b, c, next));
  }
}

/** For a built-in that has run guest code after all. */
export function forgoTurns(): void {
  scratch.patience = Infinity;
}

/** `search`, for the body of `patiently`. */
export function searchPatiently(realm: Realm, program: Program, text: string, from: number, sticky: boolean): boolean {
  const outcome = replay?.outcomes.get(from);
  if (outcome?.program === program && outcome.text === text) return recall(realm, replay as Replay, outcome, from);
  try {
    return search(realm.runtime, program, text, from, sticky);
  } catch (error) {
    throw error instanceof UnfinishedSearch ? new Delay(error, program, text, from) : error;
  }
}

function recall({ meter }: Realm, current: Replay, { program, registers }: Outcome, from: number): boolean {
  if (from === current.latest) {
    meter.steps = current.steps;
    current.steps = 0;
    current.latest = -1;
  }
  if (registers !== undefined) program.registers.set(registers);
  return registers !== undefined;
}

function finishAlone(
  realm: Realm,
  delay: Delay,
  outcomes: Map<number, Outcome>,
  redo: (again: Replay) => Value,
): Value {
  const { meter, runtime } = realm;
  const { program, text, from } = delay;
  return runtime.afterTurn(() => {
    scratch.patience = 0;
    try {
      const registers = delay.search.resume(runtime) ? program.registers.slice() : undefined;
      outcomes.set(from, { program, text, registers });
    } catch (error) {
      if (!(error instanceof UnfinishedSearch)) throw error;
      delay.search = error;
      return finishAlone(realm, delay, outcomes, redo);
    }
    const again = { outcomes, latest: from, steps: meter.steps };
    meter.steps = 0;
    try {
      return redo(again);
    } finally {
      // A call from the host may have changed the RegExp meanwhile, so that the outcome was not asked for.
      meter.steps += again.steps;
      replay = undefined;
    }
  });
}
