import type { RunState, Sandbox } from "../../src/index.ts";
import { advanceAndShow, nextTurn } from "../../src/tooling/index.ts";
import type { Step } from "../protocol.ts";
import { entryOf } from "./entries.ts";
import type { Outlet } from "./outlet.ts";
import type { UsageWatch } from "./usage-watch.ts";

const STEPS_PER_SLICE = 500_000;
const LONGEST_SLEEP = 60_000;

function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", wake);
      resolve();
    };
    const timer = setTimeout(wake, signal.aborted ? 0 : Math.min(milliseconds, LONGEST_SLEEP));
    signal.addEventListener("abort", wake);
  });
}

/** Advances the sandbox's run until it ends or stops, or the signal aborts. Between slices the worker reads its messages. */
export async function runInSlices(
  sandbox: Sandbox,
  firstStep: Step | undefined,
  { outlet, watch, signal }: { outlet: Outlet; watch: UsageWatch; signal: AbortSignal },
): Promise<void> {
  const advance = (step?: Step): RunState => {
    watch.readClock();
    const state = advanceAndShow(sandbox, { steps: STEPS_PER_SLICE, step }, () => outlet.flushIfDue());
    if (state.status === "done" && state.value !== undefined) outlet.write(entryOf("value", state.value));
    return state;
  };
  let state = advance(firstStep);
  while (state.status === "paused" || state.status === "waiting") {
    if (state.status === "paused") await nextTurn();
    else if (state.wakeAt !== undefined) await sleep(state.wakeAt - Date.now(), signal);
    else throw new Error(`The script waits for ${state.calls[0]?.name}(), which the playground cannot answer`);
    if (signal.aborted) break;
    state = advance();
  }
  // A slice may end in the middle of a statement.
  if (state.status === "paused" && sandbox.debugger !== undefined) {
    sandbox.debugger.pause();
    advance();
  }
  watch.readClock();
}
