/**
 * Chooses the safepoint at which a run gives the host's event loop its turn. V8 throws its optimised code away the first
 * time that it unwinds at a call, so a turn waits a little for a place where one has been taken before. The code that
 * polls and the room that it has left stand for the whole stack.
 */

import { FULL_ROOM } from "./room.ts";

/** How long a turn may wait. */
const PATIENCE_MILLISECONDS = 4;
/** Code that has unwound at so many depths is recursive, and any other depth has the same calls. */
const DEPTHS_OF_RECURSION = 8;

export class TurnPlaces {
  private readonly known = new WeakMap<object, Set<number>>();

  accepts(code: object, room: number, dueAt: number): boolean {
    const rooms = this.known.get(code);
    if (room >= FULL_ROOM || rooms?.has(room) || (rooms?.size ?? 0) >= DEPTHS_OF_RECURSION) return true;
    if (performance.now() < dueAt + PATIENCE_MILLISECONDS) return false;
    this.known.set(code, (rooms ?? new Set<number>()).add(room));
    return true;
  }
}
