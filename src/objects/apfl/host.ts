import type { Value } from "../../heap/cell.ts";

/** What apfl needs of the embedder. A method that gives a Value may raise, and so may those of `io`. */
export interface ApflHost {
  /** Whether the host passed a global of this name, also one that apfl refuses. */
  hasGlobal(name: string): boolean;
  /** That global, the same value each time. */
  global(name: string): Value;
  /**
   * Looks among the host's modules, and then the files. Gives a path that identifies the module, as a guest string, or
   * nil. It may return `runtime.block()`.
   */
  findModule(name: string, referrer: string): Value;
  /** Runs the module at a path that `findModule` gave. It may return `runtime.invoke(…)` or `runtime.block()`. */
  loadModule(path: string): Value;
  /** Undefined unless the command line grants the `io` module. */
  readonly io: IoHost | undefined;
}

/** An Error that a method throws becomes an `'io-error` with its message. */
export interface IoHost {
  readonly args: readonly string[];
  readFile(path: string): string;
  writeFile(path: string, text: string): void;
  /** Without the line end. Undefined at the end of the input. */
  readLine(): string | undefined;
  readAll(): string;
  write(text: string): void;
  env(name: string): string | undefined;
  /** Ends the run by throwing a Halt. */
  exit(code: number): never;
}
