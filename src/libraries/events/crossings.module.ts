/** The guest's half of how a signal crosses the border. The host's is in web-classes.ts and host-signals.ts. */

import type { Any } from "../webidl.ts";
import { AbortController, AbortSignal, tieOf } from "./abort.module.ts";

export const AbortSignalCrossing = {
  pack(signal: AbortSignal) {
    if (signal.aborted) return { reason: signal.reason };
    const tie = tieOf(signal);
    if (tie.packed === undefined) {
      const aborting = new Promise((resolve) => {
        tie.onAbort = () => resolve({ reason: signal.reason });
      });
      // A signal from `any` could otherwise be collected while the host still waits for it.
      tie.packed = { aborting, keep: () => void signal.aborted };
    }
    return tie.packed;
  },

  unpack({ abort: known, follow, reason }: Any) {
    if (known !== undefined) return known.signal;
    if (follow === undefined) return AbortSignal.abort(reason);
    const controller = new AbortController();
    const { signal } = controller;
    tieOf(signal).follow = follow;
    follow(Object.assign((why: unknown) => controller.abort(why), { signal }));
    return signal;
  },
};
