import type { Language, Source } from "../../../bytecode/code.ts";
import type { CompileCache } from "../../../bytecode/compile-cache.ts";
import type { Value } from "../../../heap/cell.ts";
import type { JsObject } from "../model/object.ts";
import type { Realm } from "./realm.ts";

/** Stands for a run, as the owner of timers, reactions and the like. It keeps nothing alive once the run has ended. */
export interface RunScope {
  readonly isOpen: boolean;
  /** For runtime/timers.ts alone. */
  timers: object | undefined;
  /** Tells the run, which is not the current one, that it may have something to do, or nothing left. */
  wake(): void;
  /** Makes the jobs that `add` adds this run's, and wakes it. */
  receiveJobs(realm: Realm, add: () => void): void;
}

export type RequestKind = "import" | "require";

/** What built-ins need of the embedder. The sandbox provides it, and no snapshot holds it. */
export interface Host {
  /** That of the current run. */
  readonly scope: RunScope;
  /** Ends the run at once, past every `finally`: with the value undefined if the code is 0, and else with an error. */
  exit(code: number): never;
  /** Undefined if output is dropped. The caller charges for the text. */
  readonly console: ((level: string, text: string) => void) | undefined;
  /** Milliseconds since 1970. */
  now(): number;
  /** What a timer's delay is added to. It is `now`, but moves on to each timer that fires even if `now` stands still. */
  timerClock(): number;
  /** The same, with fractions of a millisecond if the clock is the host's own. */
  preciseClock(): number;
  readonly timeZone: string;
  /** Whether a script may turn text into code. */
  readonly allowsEval: boolean;
  readonly compileCache: CompileCache;
  /** If there is one, sources are to be compiled with marks. */
  readonly debugger: DebugHooks | undefined;
  /** For the first random number; the sequence is then the sandbox's state. */
  readonly seed: number;

  /**
   * A ModuleSource, undefined if there is none, or a guest promise of either. If it `blocks`, the run waits in place
   * of that promise, and the native must return the result at once. It throws, or rejects with, a guest error if the
   * host's loader fails. A relative specifier must have been resolved.
   */
  loadModule(specifier: string, referrer: string, kind: RequestKind, blocks: boolean): Value;
  /** The same for apfl: just the text of the module of exactly this name, as a guest string. */
  loadText(specifier: string, referrer: string): Value;

  /** Whether the host has given apfl a global of this name. */
  hasApflGlobal(name: string): boolean;
  /** The value of such a global, or undefined. It raises 'type-error for a value that apfl refuses. */
  apflGlobal(name: string): Value;
  /** Copies a value from one language to the other. A module namespace becomes a dict. */
  toApfl(value: Value): Value;
  toJavaScript(value: Value): Value;
  /**
   * Makes apfl wait for a JavaScript promise while jobs and timers go on. The native must return the result at once, as
   * for `Runtime.block`. Its call then gives `toApfl` of the outcome, or raises the reason under the tag.
   */
  awaitInApfl(promise: JsObject, tag: "host-error" | "import-error"): Value;

  readonly live: LiveValues;

  /** Only on the command line. */
  readonly system: System | undefined;
}

/** What the engine tells the debugger. sandbox/debugger/controller.ts explains them. */
export interface DebugHooks {
  /** Code of this source is about to run. */
  notice(source: Source): void;
  /** A line of console output has been made from these values. */
  log(method: string, args: readonly Value[], language: Language): void;
  /** An exception is about to look for its handler. True if the debugger has changed the stack's next move. */
  intercept(): boolean;
  /** A task is about to be resumed. Says what the machine must stop for instead, if anything. */
  report(): "pause" | "turn" | undefined;
  /** Between two stacks. True if it has begun one, to stop for a rejection. */
  beginRejection(isRunOver: boolean): boolean;
  /** A stack has ended, well or badly. */
  endStack(): void;
  /** A run has been queued behind others, and its wall limit has begun. */
  queueRun(): void;
  endRun(): void;
  withoutStops<T>(work: () => T): T;
  /** The work ends as at a limit if it comes to a script's code. Undefined if some of that could go unnoticed. */
  withoutScripts<T>(work: () => T): T | undefined;
}

/** The host's live objects and async iterables, as apfl uses them. */
export interface LiveValues {
  isObject(realm: Realm, value: Value): boolean;
  has(realm: Realm, object: Value, key: Value): boolean;
  /** Undefined if the host has not listed the member. */
  read(realm: Realm, object: Value, key: Value): Value;
  /** False if the host has not listed the member. */
  write(realm: Realm, object: Value, key: Value, value: Value): boolean;
  /** Undefined unless the value is an iterable. */
  open(realm: Realm, value: Value): Value;
  /** Waits for a list of the next item, which is empty at the end. The native must return the result at once. */
  next(realm: Realm, iterator: Value): Value;
  /** Waits for the iterator to close, after an error in its loop. The native must return the result at once. */
  close(realm: Realm, iterator: Value): Value;
}

/** Files and the process, for apfl's `io` module and file modules. A failure is a host Error with a message for people. */
export interface System {
  readonly args: readonly string[];
  readFile(path: string): string;
  writeFile(path: string, text: string): void;
  /** Without its line end. Undefined at the end of the input. */
  readLine(): string | undefined;
  readAll(): string;
  write(text: string): void;
  env(name: string): string | undefined;
  /** Ends the run by throwing a Halt. */
  exit(code: number): never;
  /** The path, for `Host.loadText`, of the file that `import name` means in the file `referrer`. */
  findModule(name: string, referrer: string): string | undefined;
}
