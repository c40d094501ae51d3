/** The options of the public API. */

import type { SourceLanguage } from "../../bytecode/code.ts";
import type { Library } from "../../runtime/libraries/library.ts";
import type { Program } from "../program/program.ts";
import type { HostCall } from "./markers.ts";

/** The language that a value belongs to. The package exports `SourceLanguage` under this name. */
export type Language = "javascript" | "apfl";

/** `"compiled"` compiles each function at its first call. All tiers give the same results and step counts. */
export type Tier = "auto" | "interpreter" | "compiled";

/**
 * `"script"` and `"module"` are exactly the standard's. `"auto"` is a script that may also `await` and `return` at top
 * level, or a module if it has `import` or `export` declarations. `"repl"` is like `"auto"`, but may declare a name
 * again, and stays a script with `import` declarations, whose names last.
 */
export type Mode = "auto" | "script" | "module" | "repl";

/**
 * When a run ends: once it has nothing left to do, or once its value is known. After that, a `Sandbox` goes on with its
 * timers and host calls in the background.
 */
export type Until = "idle" | "value";

/** Limits that start afresh with each run. `Infinity` lifts one. */
export interface RunLimits {
  /** Steps, with the jobs and timers that the run sets off. Unlimited by default. */
  steps?: number;
  /** Milliseconds of guest execution. Waiting for the host or a timer does not count. 10,000 by default. */
  time?: number;
  /** Milliseconds for one `run` or `call`, waits included. 300,000 by default. */
  wall?: number;
  /** Calls of host functions. Unlimited by default. */
  calls?: number;
  /** Characters of console text. Unlimited by default. */
  output?: number;
}

export interface Limits extends RunLimits {
  /** Bytes of live guest data. It also bounds one copy to the host. 128 MiB by default. */
  memory?: number;
  /** Nested guest calls. 100,000 by default. */
  depth?: number;
}

/** A module with what its name does not say. Sandboxes that are given the same object share its compiled code. */
export interface LoadedModule {
  /** Bytes are UTF-8, unless the module is imported with `type: "bytes"`. */
  readonly source: string | Program | Uint8Array;
  /** Its real name. It is loaded once under that name, and its own imports resolve against it. */
  readonly filename?: string;
  /** By default, what the extension says. */
  readonly format?: "module" | "commonjs" | "json";
}

type ModuleAnswer = string | Program | LoadedModule | undefined;

/** Gives a module's source, or `undefined` for none. A relative specifier arrives resolved against its referrer. */
export type ModuleLoader = (
  specifier: string,
  referrer: string,
  options: { readonly kind: "import" | "require" },
) => ModuleAnswer | PromiseLike<ModuleAnswer>;

export interface SandboxOptions {
  /** Values that scripts of both languages see by name. Data is copied, and functions can be called. */
  globals?: object;
  limits?: Limits;
  /** Gets `console.*` and apfl's `print`, formatted, with no final line end. Without it, output is dropped. */
  console?: (level: string, text: string) => void;
  /** What scripts can import. The extension picks JavaScript, apfl or JSON. */
  modules?: Readonly<Record<string, string | Program>> | ModuleLoader;
  /** Further globals and modules, written in JavaScript. A later one wins. `restore` needs them again. */
  libraries?: readonly Library[];
  tier?: Tier;
  /** With `false`, the sandbox neither reads nor fills the process's cache of compiled sources. */
  compileCache?: boolean;
  /** The seed of `Math.random`. Random by default. With it, `crypto`'s random values are repeatable too, and not secure. */
  seed?: number;
  /** The clock behind `Date`, in milliseconds since 1970. The host's by default. */
  now?: () => number;
  /** An IANA zone, such as `"Europe/Paris"`. `"UTC"` by default. */
  timeZone?: string;
  /** With `false`, a script cannot turn text into code. Snapshots and forks keep it. */
  eval?: boolean;
  /** Without it, a rejection that is still unhandled when a run ends fails that run. */
  // biome-ignore lint/suspicious/noExplicitAny: a script can reject with anything
  onUnhandledRejection?: (reason: any) => void;
  /** Gets the errors of work in the background. Without it, they are printed to `console`. */
  onError?: (error: unknown) => void;
  /** Is told of each call of the host before it is made. What it throws, the call throws. */
  onCall?: (call: HostCall) => void;
  /** The fields of a thrown host value that cross with its name and message. `true` is all own ones that hold a primitive. */
  errorFields?: boolean | readonly string[];
  /** Samples what runs, for `profile()`. It changes no result and no count of steps. */
  profile?: boolean;
  /** Compiles scripts for the debugger, which costs them steps, time and memory. Snapshots and forks keep it. */
  debug?: boolean;
  /** Installs `print` and `$262`, which the standard's test suite needs. */
  test262?: boolean;
  /** Counts the live data after every allocation. Very slow: it is for testing the engine. */
  collectAlways?: boolean;
}

export interface SourceOptions {
  /** By default that of the filename's extension, else JavaScript. */
  language?: SourceLanguage;
  /** For traces and relative imports. */
  filename?: string;
  mode?: Mode;
  /** A map, as an object or as text, or `true` for the source's inline one. Frames and excerpts then name the original. */
  sourceMap?: boolean | string | object;
}

export interface CompileOptions extends SourceOptions {
  /** For a source that you do not trust. There are none by default. */
  limits?: Pick<Limits, "steps" | "time" | "memory">;
}

/** What Cordon needs of an `AbortSignal`. */
export interface AbortSignalLike {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

export interface InvokeOptions {
  /** For this run alone. */
  limits?: RunLimits;
  /** The run rejects with its reason, also while it waits or spins. */
  signal?: AbortSignalLike;
  /** `"idle"` by default. */
  until?: Until;
}

export interface RunOptions extends SourceOptions, InvokeOptions {}

/** The options of `run` and `runSync`, which make a sandbox for one run. */
export interface OneRunOptions extends SandboxOptions, Omit<RunOptions, "limits"> {}

/** To the next statement: anywhere; in this function or one that waits for it; or in one that waits for it. */
export type Step = "into" | "over" | "out";

export interface AdvanceOptions {
  /** Stop after this step. It needs the option `debug`, and outlasts a pause or a wait. */
  step?: Step;
  /** Pause after about so many steps. */
  steps?: number;
}

export interface AdvanceAsyncOptions extends AdvanceOptions {
  /** Ends the run with its reason. */
  signal?: AbortSignalLike;
  /** Wait for timers that are due within so many milliseconds. 1,000 by default. */
  maxSleep?: number;
  /** A library's function, as `"id#name"`. It gets the run's value inside the sandbox, and its result is copied instead. */
  convert?: string;
}

// The host's own types, where its declarations have them.
export type HostFetch = typeof globalThis extends { fetch: infer Fetch }
  ? Fetch
  : (input: string, init: never) => Promise<unknown>;
type HostRequest = typeof globalThis extends { Request: { prototype: infer Instance } }
  ? Instance
  : { readonly url: string; readonly method: string };

export interface GuardedFetchOptions {
  /** Origins such as `"https://api.example.com"`, or a test of each request, redirects included. It gets no body. */
  allow: readonly string[] | ((request: HostRequest) => boolean | PromiseLike<boolean>);
  /** The most bytes in the body of a response, once it is decompressed. 16 MiB by default. */
  maxBytes?: number;
  /** What makes the requests. By default the host's own `fetch`. */
  fetch?: HostFetch;
}
