/**
 * The stack budget is what guest calls may still use of the host's stack, in words. A call that finds none unwinds to the driver,
 * which goes on with the frames on the heap. The budget is also capped by the calls that the depth limit still allows, so
 * code on the host's stack need not count depth.
 */

export const FULL_STACK_BUDGET = 32_000;
/** No guest frame takes less. */
export const MIN_FRAME = 16;
/** The host frames between a native's caller and what it invokes. */
export const NATIVE_STACK_COST = 160;
export const INTERPRETER_STACK_COST = 160;
/** Re-entries may go on without any budget, so at this number they are moved to the heap. Under 90 fit in a web worker. */
export const MAX_REENTRIES = 64;
/** Keeps depth times MIN_FRAME a small integer. */
export const MAX_DEPTH = 2 ** 26;
