// biome-ignore-all lint/suspicious/noExplicitAny: the types of inputs and values come from schemas and scripts

import type { AbortSignalLike, SandboxOptions, Until } from "../index.ts";

type HostSignal = typeof globalThis extends { AbortSignal: { prototype: infer Signal } } ? Signal : AbortSignalLike;

export interface ToolContext {
  /** The same as the id of the call's approval, if it needs one. */
  readonly toolCallId: string;
  /** Aborts when the script ends or is stopped. */
  readonly abortSignal: HostSignal;
  /** Those of the run's options, or none. */
  readonly messages: any[];
  readonly experimental_context?: unknown;
}

/** A tool in the AI SDK's shape. A schema is JSON Schema, a Standard Schema, or one of the AI SDK's own. */
export interface Tool {
  readonly description?: string;
  readonly inputSchema?: object | boolean;
  /** It only types the result in the declarations. */
  readonly outputSchema?: object | boolean;
  readonly needsApproval?: boolean | ((input: any, context: ToolContext) => boolean | PromiseLike<boolean>);
  /** It is required. The AI SDK's types have it as optional. */
  readonly execute?: (input: any, context: ToolContext) => unknown;
}

/** Tools by name. A nested record is a group, which scripts reach as `tools.group.name`. */
export interface Tools {
  readonly [name: string]: Tool | Tools;
}

export interface CodeModeOptions extends SandboxOptions {
  tools?: Tools;
  /** Signs states. Without it, they work in this process only. */
  secret?: string | Uint8Array;
  /** `"value"` by default. */
  until?: Until;
  /** Characters of `output` that a result keeps. 20,000 by default. */
  maxOutput?: number;
}

export interface ReplyOptions {
  /** The promise rejects with its reason. */
  signal?: AbortSignalLike;
  /** For the tools' context. */
  messages?: any[];
  /** For the tools' `experimental_context`. */
  context?: unknown;
}

export interface ToolCall {
  readonly id: string;
  /** Its name, after those of its groups, with dots between. */
  readonly tool: string;
  /** As the script gave it. */
  readonly input: any;
  /** A call is `"cancelled"` if the script ended before it did. */
  status: "done" | "failed" | "waiting" | "refused" | "cancelled";
  error?: string;
}

export interface Approval {
  readonly id: string;
  readonly tool: string;
  /** As the tool's schema has parsed it. */
  readonly input: any;
}

/** `true` or `false`, by the id of an approval. */
export type Decisions = Readonly<Record<string, boolean>>;

export type Outcome =
  | { readonly status: "done"; readonly value: any }
  | { readonly status: "failed"; readonly error: string }
  | { readonly status: "waiting"; readonly approvals: Approval[]; readonly state: Uint8Array };

/** `output` and `calls` cover the script from its start, also after `resume`. */
export type Result = Outcome & { readonly output: string; readonly calls: ToolCall[] };

export interface Runner {
  /** Runs the code in a model's reply. It never rejects for what the script does. */
  run(reply: string, options?: ReplyOptions): Promise<Result>;
  /** Goes on with a waiting script. Approvals that `decisions` leaves out go on waiting. */
  resume(state: Uint8Array, decisions: Decisions, options?: ReplyOptions): Promise<Result>;
}

export interface Session extends Runner {
  /** Ends the session's background work, and forgets its names. */
  dispose(): void;
}
