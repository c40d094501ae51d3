/**
 * The unanswered external calls of a run, as `advance` lists them. A host may answer thousands one by one and advance
 * after each, so a long list is only made when it is read, and is then what it would have been at that `advance`.
 */

import type { ExternalCall } from "../types/advance-result.ts";

/** A list of up to so many calls is made at once, which prints better than a getter. */
const SHORT_LIST = 64;

/** Calls are only appended. One that is answered stays, with the number of its answer, until half are. */
interface Log {
  readonly calls: ExternalCall[];
  readonly answerNumbers: number[];
}

export class CallList {
  private log: Log = { calls: [], answerNumbers: [] };
  /** Where in the log each unanswered call is, by its id. */
  private readonly places = new Map<number, number>();
  /** The place of the oldest of them. */
  private start = 0;
  private answers = 0;

  add(call: ExternalCall): void {
    this.places.set(call.id, this.log.calls.push(call) - 1);
    this.log.answerNumbers.push(Infinity);
  }

  remove(id: number): void {
    const place = this.places.get(id);
    if (place === undefined) return;
    const { calls, answerNumbers } = this.log;
    this.places.delete(id);
    answerNumbers[place] = ++this.answers;
    while (answerNumbers[this.start] < Infinity) this.start++;
    if (2 * this.places.size > calls.length) return;
    this.log = { calls: [], answerNumbers: [] };
    this.start = 0;
    for (const each of this.places.values()) this.add(calls[each]);
  }

  /** Gives the state its property `calls`. */
  attachTo<State extends object>(state: State): State & { calls: ExternalCall[] } {
    const { start, answers, log } = this;
    const end = log.calls.length;
    const hasGaps = this.places.size < end - start;
    const make = (): ExternalCall[] => {
      const calls = log.calls.slice(start, end);
      return hasGaps ? calls.filter((_, index) => log.answerNumbers[start + index] > answers) : calls;
    };
    if (this.places.size <= SHORT_LIST) return Object.assign(state, { calls: make() });
    let calls: ExternalCall[] | undefined;
    const get = (): ExternalCall[] => (calls ??= make());
    return Object.defineProperty(state, "calls", { get, enumerable: true, configurable: true }) as never;
  }
}
