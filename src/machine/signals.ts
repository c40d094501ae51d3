import type { Value } from "../heap/cell.ts";

/**
 * Returned in place of a value: each caller must put its frame on the heap and return this too. What to do next is in
 * the machine's stack. Guest symbols are cells, so `typeof` tells a signal from any guest value.
 */
export const UNWIND = Symbol("unwind") as unknown as Value;

/** From compiled code that was given a frame, or from a slow path: the interpreter is to go on with a frame. */
export const INTERPRET = Symbol("interpret") as unknown as Value;

/** From a safepoint: the interpreter's loop is to return, and be called again. training.ts says why. */
export const REENTER = Symbol("reenter") as unknown as Value;

/** Comparing values of all types is a call for V8, and `typeof` is not. */
export const isUnwind = (result: unknown): boolean => typeof result === "symbol" && result === (UNWIND as unknown);
