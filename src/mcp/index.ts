/**
 * `cordon mcp`: an MCP server that offers the tools of others through `search` and `execute`. It is a bundle of its own
 * with its own engine, so the command passes it only text. Standard output belongs to the protocol.
 */

import { setTimeout as sleep } from "node:timers/promises";
import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import {
  CallToolRequestSchema,
  type CallToolResult,
  ErrorCode,
  ListToolsRequestSchema,
  McpError,
  type RequestId,
} from "@modelcontextprotocol/sdk/types.js";
import { type Approval, type CodeMode, codeMode, type Result } from "../agent/index.ts";
import { type Config, parseConfig } from "./config.ts";
import { Upstream } from "./upstream.ts";

const LONGEST_VALUE = 100_000;
/** Milliseconds from the start during which a request also waits for the servers that it does not name. */
const PATIENCE = 5000;
const APPROVAL_TIMEOUT = 3_600_000;

interface Request {
  readonly signal: AbortSignal;
  readonly requestId: RequestId;
}

const takes = (name: string, description: string) => ({
  type: "object" as const,
  properties: { [name]: { type: "string", description } },
  required: [name],
});

const ownTools = (servers: string[]) => [
  {
    name: "search",
    description: `Finds tools for \`execute\`, and gives their TypeScript declarations. The servers are: ${servers.join(", ")}.`,
    inputSchema: takes("query", "A few words for what the tool does, or its name"),
    annotations: { readOnlyHint: true },
  },
  {
    name: "execute",
    description:
      "Runs a TypeScript or JavaScript script in a sandbox, where `await tools.SERVER.TOOL(input)` calls a tool that " +
      "`search` has found. Return the result: you see only that and what the script logs, so filter and sum up in the " +
      "script. A call that fails or is refused throws. There is no network, and nothing lasts from script to script.",
    inputSchema: takes("code", "The script. It may await and return at top level."),
  },
];

const answer = (parts: (string | undefined)[], isError = false): CallToolResult => ({
  content: [{ type: "text", text: parts.filter(Boolean).join("\n") }],
  isError,
});

function valueText(value: unknown): string {
  const text = typeof value === "string" ? value : (JSON.stringify(value) ?? "");
  const more = text.length - LONGEST_VALUE;
  return more > 0 ? `${text.slice(0, LONGEST_VALUE)}\n[… ${more} more characters were cut]` : text;
}

class Gateway {
  private readonly server: Server;
  private readonly upstreams: Upstream[];
  private patience: Promise<unknown> | undefined;
  private modes: { running?: CodeMode; searching?: CodeMode } = {};

  constructor(
    private readonly config: Config,
    version: string,
  ) {
    // Refuses wrong limits before any server starts.
    codeMode({ limits: config.limits });
    const onChange = (): void => {
      this.modes = {};
    };
    this.upstreams = Object.entries(config.mcpServers)
      .filter(([, { disabled }]) => !disabled)
      .map(([name, each]) => new Upstream(name, each, version, onChange));
    this.server = new Server({ name: "cordon", version }, { capabilities: { tools: {} } });
    this.server.setRequestHandler(ListToolsRequestSchema, () => ({
      tools: ownTools(this.upstreams.map(({ name }) => name)),
    }));
    this.server.setRequestHandler(CallToolRequestSchema, ({ params }, request) =>
      this.call(params.name, params.arguments ?? {}, request),
    );
  }

  /** Ends when the client has gone. */
  async serve(): Promise<void> {
    const ended = new Promise<void>((resolve) => {
      this.server.onclose = resolve;
      process.stdin.once("end", resolve);
      process.stdout.on("error", () => resolve());
      process.once("SIGINT", () => resolve()).once("SIGTERM", () => resolve());
    });
    for (const each of this.upstreams) each.start(this.config.startTimeout);
    this.patience = sleep(PATIENCE, undefined, { ref: false });
    await this.server.connect(new StdioServerTransport());
    await ended;
    await Promise.all([this.server.close(), ...this.upstreams.map((each) => each.close())]);
    process.stdin.destroy();
  }

  private modeOf(upstreams: Upstream[]): CodeMode {
    const tools = Object.fromEntries(upstreams.map(({ name, tools }) => [name, tools]));
    return codeMode({ tools, limits: this.config.limits });
  }

  private async call(name: string, input: Record<string, unknown>, request: Request): Promise<CallToolResult> {
    if (name !== "search" && name !== "execute") {
      throw new McpError(ErrorCode.InvalidParams, `There is no tool ${name}, only search and execute`);
    }
    const field = name === "search" ? "query" : "code";
    const text = input[field];
    if (typeof text !== "string") return answer([`The argument ${field} must be a string`], true);
    await Promise.race([Promise.all(this.upstreams.map(({ started }) => started)), this.patience]);
    await Promise.all(this.upstreams.map((each) => text.includes(each.name) && each.started));
    return name === "search" ? this.search(text) : this.execute(text, request);
  }

  private search(query: string): CallToolResult {
    this.modes.searching ??= this.modeOf(this.upstreams.filter(({ problem }) => problem === undefined));
    const problems = this.upstreams.map(({ problem }) => problem && `// ${problem.replace(/\s+/g, " ")}`);
    return answer([this.modes.searching.search(query) || "// No tool matches. Try other words.", ...problems]);
  }

  private async execute(code: string, request: Request): Promise<CallToolResult> {
    // The tools of a server that has stopped stay, and say so when they are called.
    this.modes.running ??= this.modeOf(this.upstreams);
    const mode = this.modes.running;
    const { signal } = request;
    const notes = new Set<string>();
    let result: Result = await mode.run(code, { signal });
    while (result.status === "waiting") {
      const decisions: Record<string, boolean> = {};
      for (const approval of result.approvals) decisions[approval.id] = await this.ask(approval, request, notes);
      result = await mode.resume(result.state, decisions, { signal });
    }
    if (result.status === "done") {
      const parts = [result.output, ...notes, valueText(result.value)];
      return answer(parts.some(Boolean) ? parts : ["The script gave no value and logged nothing."]);
    }
    const { error } = result;
    const problems = this.upstreams.map(({ name, problem = "" }) =>
      code.includes(name) && !error.includes(problem) ? problem : "",
    );
    return answer([result.output, error, ...notes, ...problems], true);
  }

  /** Anything but a clear yes is a refusal. Its cause, unless that is the user's no, goes in `notes`. */
  private async ask({ tool, input }: Approval, { signal, requestId }: Request, notes: Set<string>): Promise<boolean> {
    if (!this.server.getClientCapabilities()?.elicitation) {
      notes.add(`${tool} needs approval, and was refused: this client cannot ask for it, as it has no elicitation.`);
      return false;
    }
    try {
      const { action } = await this.server.elicitInput(
        {
          message: `Allow the call of ${JSON.stringify(tool)} with this input?\n${JSON.stringify(input, null, 2)}`,
          requestedSchema: { type: "object", properties: {} },
        },
        { signal, relatedRequestId: requestId, timeout: APPROVAL_TIMEOUT },
      );
      return action === "accept";
    } catch (error) {
      signal.throwIfAborted();
      notes.add(`${tool} needs approval, and was refused: asking for it failed: ${(error as Error).message}`);
      return false;
    }
  }
}

/** Throws if the configuration is wrong, and otherwise gives the function that serves. */
export function prepareServer(configText: string, version: string): () => Promise<void> {
  const gateway = new Gateway(parseConfig(configText), version);
  return () => gateway.serve();
}
