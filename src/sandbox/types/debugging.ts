/** The public types of the debugger. */

import type { SourceLanguage } from "../../bytecode/code.ts";
import type { Frame } from "./errors.ts";
import type { RunLimits, Step } from "./options.ts";

/** Lines and columns count from 1. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

/** It lands on the first statement at or after its place. */
export interface Breakpoint {
  readonly line: number;
  readonly column?: number;
  /** An expression, evaluated in the frame at each hit. One that throws or reaches a limit counts as false. */
  readonly condition?: string;
}

export type StopReason = "breakpoint" | "step" | "debugger" | "exception" | "pause";

export type ErrorStops = "none" | "uncaught" | "all";

export interface DebugStop {
  readonly reason: StopReason;
  /** The listener may give a promise, because the run is asynchronous and no host function is on its stack. */
  readonly canWait: boolean;
  /** For an exception: what was thrown, and whether it is certain that the script will not catch it. */
  readonly thrown?: Mirror;
  readonly uncaught?: boolean;
}

/** One loaded text, or one original of its source map. */
export interface DebugSource {
  readonly filename: string;
  readonly text: string;
  readonly language: SourceLanguage;
  /** Where its statements start, in order. */
  places(): Place[];
}

export interface DebugFrame extends Frame {
  readonly source: DebugSource;
  /** Where its function starts. */
  readonly start: Place;
  /** It is not on the stack, but an async function that waits for the frames before it. */
  readonly awaits: boolean;
  /** `this` */
  receiver(): Mirror;
  /** Innermost first. */
  scopes(): DebugScope[];
}

export interface DebugScope {
  readonly kind: "block" | "local" | "closure" | "with" | "module" | "script" | "global";
  readonly variables: MirrorProperty[];
  /** For `"with"` and `"global"`, which have no variables. */
  readonly object?: Mirror;
}

/** A guest value itself, not a copy. Looking at it runs no getter and no trap. */
export interface Mirror {
  readonly type: "undefined" | "null" | "boolean" | "number" | "bigint" | "string" | "symbol" | "function" | "object";
  /** Of a primitive other than a symbol. */
  readonly value?: null | boolean | number | bigint | string;
  readonly kind?:
    | "array"
    | "typedarray"
    | "arraybuffer"
    | "dataview"
    | "map"
    | "set"
    | "weakmap"
    | "weakset"
    | "weakref"
    | "error"
    | "regexp"
    | "date"
    | "promise"
    | "proxy"
    /** Such as a URL or a Temporal date, whose content is in its `text()`. */
    | "library"
    | "list"
    | "dict"
    | "pair";
  readonly className?: string;
  /** How many items it has, or for a buffer or a DataView how many bytes. */
  readonly size?: number;
  /** Of a function that a script has defined. */
  readonly definition?: { readonly source: DebugSource; readonly start: Place; readonly text: string };
  /** As the console or apfl would show it, shortened. */
  text(): string;
  /** At `most` so many own properties other than items; then private fields, and internal slots such as `[[Prototype]]`. */
  properties(most?: number): MirrorProperty[];
  /** Elements, members or entries. The key of the first two is an index. Holes are left out. */
  items(start?: number, count?: number): { key: Mirror; value: Mirror }[];
  /** A copy, as `variables` makes them. */
  // biome-ignore lint/suspicious/noExplicitAny: what a script has has no static type
  copy(): any;
}

/** An accessor has no `value`, and nor has a variable that is not yet initialised. */
export interface MirrorProperty {
  readonly name: string;
  readonly kind: "variable" | "property" | "private" | "internal";
  readonly symbol?: Mirror;
  readonly value?: Mirror;
  readonly get?: Mirror;
  readonly set?: Mirror;
  readonly writable?: boolean;
  readonly enumerable?: boolean;
  readonly configurable?: boolean;
}

export type Completion = { readonly value: Mirror } | { readonly thrown: Mirror };

/** No limit of the sandbox runs on during these calls, and they may use all of the debugger. What one throws ends the run. */
export interface DebugListener {
  /** Takes every stop, whatever drives the run. The run goes on when it returns, with the step that it gives. */
  stopped?(stop: DebugStop): Step | undefined | PromiseLike<Step | undefined>;
  /** Before the first statement of a source. */
  loaded?(source: DebugSource): void;
  /** For each line of console output, with the values that it was made from. These frames have no variables. */
  logged?(method: string, args: Mirror[], frames: DebugFrame[]): void;
  /** Every few thousand statements, so that a busy script can be paused. */
  poll?(): void;
}

export interface EvaluateOptions {
  /** An index into `frames()`. Without it, the text is evaluated at top level, in the mode `"repl"`. */
  frame?: number;
  /** At top level. JavaScript by default. */
  language?: SourceLanguage;
  /** The sandbox's by default. */
  limits?: RunLimits;
}

/** What a debugging tool needs beyond the sandbox's own methods. */
export interface Debugger {
  /** Set while a run is stopped. */
  readonly stop: DebugStop | undefined;
  /** What `stopOnErrors` has set. */
  readonly errorStops: ErrorStops;
  /** What `setBreakpoints` has set for a filename. */
  breakpoints(filename: string): Breakpoint[];
  /** There is one listener at a time. Gives the function that detaches it. */
  attach(listener: DebugListener): () => void;
  /** Stops at the next statement, also if nothing runs yet. */
  pause(): void;
  sources(): DebugSource[];
  frames(): DebugFrame[];
  /** The scopes of a language's top level, which need no frame. JavaScript's by default. */
  scopes(language?: SourceLanguage): DebugScope[];
  /** Throws a `LimitError` at a limit. */
  evaluate(text: string, options?: EvaluateOptions): Completion;
  /** A mirror passes as the value that it stands for, and anything else is copied in. */
  call(
    callee: Mirror,
    receiver?: unknown,
    args?: readonly unknown[],
    options?: Pick<EvaluateOptions, "limits">,
  ): Completion;
}
