/** The breakpoints of one client. One that is set by URL lands in each script that matches, now or later. */

import type { Breakpoint, Place } from "../index.ts";
import { comparePlaces, type Location, ProtocolError } from "./protocol.ts";
import type { Script } from "./scripts.ts";

interface Request {
  readonly place: Place;
  readonly condition: string | undefined;
  matches(script: Script): boolean;
  /** Weak, because old scripts are forgotten. */
  readonly landed: WeakMap<Script, Place>;
}

export class Breakpoints {
  private readonly requests = new Map<string, Request>();

  add(id: string, place: Place, condition: string, matches: (script: Script) => boolean): void {
    if (this.requests.has(id)) throw new ProtocolError("Breakpoint at specified location already exists.");
    this.requests.set(id, { place, condition: condition || undefined, matches, landed: new WeakMap() });
  }

  /** Gives the scripts that it was in. */
  remove(id: string, scripts: Iterable<Script>): Script[] {
    const request = this.requests.get(id);
    this.requests.delete(id);
    return [...scripts].filter((script) => request?.landed.has(script));
  }

  /** Lands those that match the script and have not landed in it yet. */
  landIn(script: Script): { breakpointId: string; location: Location }[] {
    return [...this.requests].flatMap(([breakpointId, { place, matches, landed }]) => {
      if (landed.has(script) || !matches(script)) return [];
      const found = script.source.places().find((each) => comparePlaces(each, place) >= 0);
      if (found === undefined) return [];
      landed.set(script, found);
      return [{ breakpointId, location: script.locationOf(found) }];
    });
  }

  in(script: Script): (Breakpoint & Place & { id: string })[] {
    return [...this.requests].flatMap(([id, { condition, landed }]) => {
      const place = landed.get(script);
      return place === undefined ? [] : [{ ...place, condition, id }];
    });
  }
}
