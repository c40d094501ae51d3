/** The guest's half of how a signal crosses the border. The host's is in web-classes.ts and host-signals.ts. */

import type { Any } from "../webidl.ts";
import { AbortController, AbortSignal, mirrorAbort } from "./abort.module.ts";

/** What has gone out for each of the guest's signals. */
const packed = new WeakMap<AbortSignal, object>();
/** The copies of the host's signals, by the function that aborts them. */
const copies = new WeakMap<object, AbortSignal>();
/** While a copy holds the host's function, no snapshot is taken in which it would never abort. */
const links = new WeakMap<AbortSignal, unknown>();

export const AbortSignalCrossing = {
  pack(signal: AbortSignal) {
    if (signal.aborted) return { reason: signal.reason };
    if (!packed.has(signal)) {
      const aborting = new Promise((resolve) => mirrorAbort(signal, () => resolve({ reason: signal.reason })));
      packed.set(signal, { aborting, keep: () => void signal.aborted });
    }
    return packed.get(signal);
  },

  unpack({ abort: known, follow, reason }: Any) {
    if (known !== undefined) return copies.get(known);
    if (follow === undefined) return AbortSignal.abort(reason);
    const controller = new AbortController();
    const { signal } = controller;
    const abort = (why: unknown): void => {
      links.delete(signal);
      controller.abort(why);
    };
    copies.set(abort, signal);
    links.set(signal, follow);
    follow(abort);
    return signal;
  },
};
