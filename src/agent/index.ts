/** `cordon/agent`: runs a language model's scripts over tools. */

import { type AbortSignalLike, type Limits, Sandbox } from "../index.ts";
import { node } from "../node/index.ts";
import { Conversation, type Settings } from "./conversation.ts";
import { declarationsOf } from "./declarations.ts";
import { agentLibrary } from "./library.ts";
import { SDK_SCHEMA } from "./schema.ts";
import { Toolbox } from "./toolbox.ts";
import type { CodeModeOptions, Result, Runner, Session } from "./types.ts";

export { type McpClient, toolsFromMcp } from "./mcp-tools.ts";
export type {
  Approval,
  CodeModeOptions,
  Decisions,
  ReplyOptions,
  Result,
  Runner,
  Session,
  Tool,
  ToolCall,
  ToolContext,
  Tools,
} from "./types.ts";

/** One tool in the AI SDK's shape. */
export interface CodeTool {
  readonly description: string;
  // biome-ignore lint/suspicious/noExplicitAny: the AI SDK types its schemas with a symbol of its own
  readonly inputSchema: any;
  execute(input: { code: string }, context?: { abortSignal?: AbortSignalLike }): Promise<Result>;
  /** What the model sees of a result, which leaves out `state` and `calls`. */
  toModelOutput(given: { output: Result }): { type: "text"; value: string };
}

export interface CodeMode extends Runner {
  /** A .d.ts file that declares the global `tools`. */
  readonly declarations: string;
  /** A text for the prompt, with the declarations. */
  readonly instructions: string;
  /** The declarations of the tools that match best, 10 by default, or `""` if none does. */
  search(query: string, options?: { limit?: number }): string;
  /** Runs replies one after another, and keeps their names. */
  session(): Session;
  asTool(): CodeTool;
}

const LIMITS: Required<Limits> = {
  steps: 1e9,
  time: 10_000,
  wall: 300_000,
  memory: 128 * 2 ** 20,
  depth: 10_000,
  calls: 1000,
  output: 1e7,
};

const GUIDE = `Write one TypeScript or JavaScript script that does the task with the global \`tools\`.
- Every tool is async and takes one input. Await each call, at top level if you like, and use Promise.all for independent ones.
- The script ends once its value is known, and drops what it has not awaited.
- Return the result. You see only that and what you log, so filter and sum up in the script.
- A call that fails or is refused throws an error, which you can catch.
- The standard's and Node's usual globals and modules are there, but no network, and no files of the host.`;

const CODE_SCHEMA = {
  type: "object",
  properties: { code: { type: "string", description: "The script" } },
  required: ["code"],
  additionalProperties: false,
};

function settingsOf(options: CodeModeOptions): Settings {
  const { tools = {}, secret, until = "value", maxOutput = 20_000, ...given } = options;
  if (secret !== undefined && !((typeof secret === "string" || secret instanceof Uint8Array) && secret.length > 0)) {
    throw new TypeError("The option secret must be a string or a Uint8Array, and not empty");
  }
  if (until !== "value" && until !== "idle") throw new TypeError('The option until must be "value" or "idle"');
  if (typeof maxOutput !== "number" || !(maxOutput >= 0)) throw new TypeError("The option maxOutput must be 0 or more");
  if ("tools" in Object(given.globals)) throw new TypeError("The global tools comes from the option tools");
  // A wrong option is the host's fault, and must not wait to look like a script's.
  new Sandbox(given).dispose();
  const toolbox = new Toolbox(tools);
  const limits = Object.entries(given.limits ?? {}).filter(([, value]) => value !== undefined);
  const sandbox = {
    ...given,
    errorFields: given.errorFields ?? true,
    limits: { ...LIMITS, ...Object.fromEntries(limits) },
    libraries: [...(given.libraries ?? [node()]), agentLibrary(toolbox.outline)],
  };
  return { toolbox, sandbox, secret, until, maxOutput };
}

function sessionOf(settings: Settings): Session {
  const conversation = new Conversation(settings, true);
  let last: Promise<unknown> = Promise.resolve();
  const queued = (work: () => Promise<Result>): Promise<Result> => {
    const result = last.then(work);
    last = result.catch(() => {});
    return result;
  };
  return {
    run: (reply, options) => queued(() => conversation.run(reply, options)),
    resume: (state, decisions, options) => queued(() => conversation.resume(state, decisions, options)),
    dispose: () => conversation.dispose(),
  };
}

function toolOf(mode: CodeMode): CodeTool {
  const validate = (value: { code?: unknown } | null) =>
    typeof value?.code === "string"
      ? { success: true, value }
      : { success: false, error: new TypeError("The input must be an object whose code is a string") };
  const standard = {
    version: 1,
    vendor: "cordon",
    validate(value: object) {
      const { error } = validate(value);
      return error ? { issues: [{ message: error.message }] } : { value };
    },
    jsonSchema: { input: () => ({ ...CODE_SCHEMA }), output: () => ({ ...CODE_SCHEMA }) },
  };
  return {
    description: mode.instructions,
    inputSchema: { [SDK_SCHEMA]: true, jsonSchema: CODE_SCHEMA, validate, "~standard": standard },
    execute: (
      { code },
      context: { abortSignal?: AbortSignalLike; messages?: []; experimental_context?: unknown } = {},
    ) =>
      mode.run(code, {
        signal: context.abortSignal,
        messages: context.messages,
        context: context.experimental_context,
      }),
    toModelOutput(given) {
      // Before its version 6, the AI SDK passes the result itself.
      const result = "status" in given ? given : given.output;
      return { type: "text", value: JSON.stringify({ ...result, state: undefined, calls: undefined }, withBigInts) };
    },
  };
}

const withBigInts = (_key: string, value: unknown): unknown => (typeof value === "bigint" ? String(value) : value);

export function codeMode(options: CodeModeOptions = {}): CodeMode {
  const settings = settingsOf(options);
  const { toolbox } = settings;
  let declarations: string | undefined;
  const once = (work: (conversation: Conversation) => Promise<Result>): Promise<Result> => {
    const conversation = new Conversation(settings, false);
    return work(conversation).finally(() => conversation.dispose());
  };
  const mode: CodeMode = {
    get declarations() {
      declarations ??= declarationsOf(toolbox.entries);
      return declarations;
    },
    get instructions() {
      return `${GUIDE}\n\n\`\`\`ts\n${mode.declarations}\`\`\``;
    },
    search(query, { limit = 10 } = {}) {
      const found = toolbox.search(query, limit);
      return found.length === 0 ? "" : declarationsOf(found);
    },
    run: (reply, given) => once((conversation) => conversation.run(reply, given)),
    resume: (state, decisions, given) => once((conversation) => conversation.resume(state, decisions, given)),
    session: () => sessionOf(settings),
    asTool: () => toolOf(mode),
  };
  return mode;
}
