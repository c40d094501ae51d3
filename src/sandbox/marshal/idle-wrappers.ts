/**
 * Guest objects that only the border's tables keep alive: the wrapper of a function, and the guest's side of a promise,
 * once the script has dropped them and for as long as the original lives. Other wrappers are closed, but a script can
 * hang data on these, so each census deals with those that it has not reached.
 *
 * A function's wrapper that is as it was made holds nothing, and is left alone. One that has been changed is kept while
 * it fits the limit beside the script's own data, and otherwise made anew when the function next crosses. A promise is
 * forgotten, so that it crosses next as a new one with the same outcome.
 */

import type { HeapMarker } from "../../heap/census.ts";
import type { Meter } from "../../heap/meter.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { ownContent } from "../../objects/js/model/storage.ts";
import { HANDLE_BYTES, type Handle } from "./handle.ts";

/** What is watched keeps the host's value alive until a census, so one is asked for after so many at the least. */
const FEWEST_PER_CENSUS = 1024;

/** Between a host's promise and its handle. It can be cut without the promise at hand. */
export interface PromiseLink {
  handle: Handle | undefined;
}

function isAsMade({ javascript, wrapperShape }: Handle): boolean {
  const wrapper = javascript as JsObject;
  return (
    wrapper.shape === wrapperShape &&
    wrapper.elements.length === 0 &&
    typeof ownContent(wrapper, "name") !== "object" &&
    typeof ownContent(wrapper, "length") !== "object"
  );
}

export class IdleWrappers {
  private functions: Handle[] = [];
  private promises: PromiseLink[] = [];
  private untilCensus = FEWEST_PER_CENSUS;

  constructor(private readonly meter: Meter) {}

  /** Call it whenever JavaScript gets the wrapper. */
  watchFunction(handle: Handle): void {
    if (handle.isWatched) return;
    handle.isWatched = true;
    this.functions.push(handle);
    this.noteWatched();
  }

  watchPromise(handle: Handle): PromiseLink {
    const link = { handle };
    this.promises.push(link);
    this.noteWatched();
    return link;
  }

  private noteWatched(): void {
    if (--this.untilCensus === 0) this.meter.requestCensus();
  }

  /** For a census that has seen every root and found `live` bytes. `finish` marks, and gives the total. */
  settle(census: HeapMarker, finish: () => number, live: number): void {
    const { memoryLimit } = this.meter;
    const ceiling = census.total + memoryLimit - live;
    const idle = this.functions.filter(({ javascript }) => javascript === undefined || !census.isLive(javascript));
    // The newest are the likeliest to cross again.
    for (const handle of idle.reverse()) {
      handle.isWatched = handle.javascript !== undefined && !isAsMade(handle) && memoryLimit !== Infinity;
      if (!handle.isWatched) continue;
      if (census.total <= ceiling) census.value(handle.javascript);
      if (finish() <= ceiling) continue;
      handle.javascript = undefined;
      handle.isWatched = false;
    }
    for (const link of this.promises) if (!census.isLive(link.handle?.javascript)) link.handle = undefined;
    this.functions = this.functions.filter(({ isWatched }) => isWatched);
    this.promises = this.promises.filter(({ handle }) => handle !== undefined);
    this.untilCensus = FEWEST_PER_CENSUS + Math.floor(census.total / HANDLE_BYTES);
  }

  clear(): void {
    this.functions = [];
    this.promises = [];
  }
}
