/** What Node's modules need of the engine. The natives are in src/javascript/builtins/node-services.ts. */

import type { Callback, Options } from "./types.ts";

export declare function inspect(value: unknown, options?: Options): string;
/** The line that `console.log` would print. */
export declare function format(args: unknown[], options?: Options): string;
/** The object whose options `inspect`, `format` and the console start from. It is empty at first. */
export declare function inspectDefaults(): Options;
/** The kind of an object's internal slots, such as "Date", "MapIterator" or "Proxy", or else "". */
export declare function kindOf(value: unknown): string;
/** Sends whole lines to the console, and keeps the rest until its line or the run ends. */
export declare function writeOutput(level: "log" | "error", text: string): void;

/** Adds a job that runs before the promise jobs, or after them if they have begun. */
export declare function enqueueTick(callback: Callback, args: unknown[]): void;
/** A value that promise reactions, awaits and jobs carry with them from where they were set up. */
export declare function asyncContext(): unknown;
export declare function setAsyncContext(context: unknown): void;

/** In milliseconds. */
export declare function timerClock(): number;
/** Gives an id for `clearTimeout`. Timers that are due at the same time fire in the order of their start. */
export declare function startTimer(callback: () => void, due: number): number;
export declare function setTimerRef(id: number, keepsRunOpen: boolean): void;
/** Whether a timer keeps the run open. */
export declare function hasTimers(): boolean;

/** The engine sets `main` to the script's path when a run starts, and `hasEnded` to true when one ends. */
export declare function processState(): { main?: string; hasEnded?: boolean };
export declare function exitRun(code: number): never;
/** See src/runtime/run-hooks.ts. */
export declare function setRunHooks(idle?: Callback, uncaught?: Callback, rejection?: Callback): void;
/** Gives the run's rejections that have no handler, which then no longer fail it. */
export declare function takeRejections(): [reason: unknown, promise: Promise<unknown>][];
export declare function createRequire(path: string | URL): Callback;
/** It counts the live data. */
export declare function memoryInUse(): number;
export declare function memoryLimit(): number;
/** The script's text from the start of the call at which an error was made, as far as a few lines. */
export declare function sourceAtError(error: Error): string | undefined;
