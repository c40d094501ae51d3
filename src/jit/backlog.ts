/**
 * Compiled code is no faster than the interpreter until V8 has optimised it, which takes V8 far longer than writing it
 * takes us. So the jit estimates how far behind V8 is, and while that is too far, it compiles only the hottest code.
 * The clock decides nothing but which tier runs.
 */

const MILLISECONDS_PER_CHARACTER = 0.003;
const TOLERATED_MILLISECONDS = 250;

let idleAt = 0;

export const isBacklogged = (): boolean => idleAt - performance.now() > TOLERATED_MILLISECONDS;

export function addToBacklog(characters: number): void {
  idleAt = Math.max(idleAt, performance.now()) + characters * MILLISECONDS_PER_CHARACTER;
}
