import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { ToolListChangedNotificationSchema } from "@modelcontextprotocol/sdk/types.js";
import { type Tool, toolsFromMcp } from "../agent/index.ts";
import type { ServerConfig } from "./config.ts";

/** Outputs go to scripts as they are. One schema that does not compile would otherwise cost a server all its tools. */
const jsonSchemaValidator = {
  getValidator: () => (data: unknown) => ({ valid: true as const, data: data as never, errorMessage: undefined }),
};

function transportOf({ command, args, env, cwd, type, url, headers }: ServerConfig): Transport {
  if (command !== undefined) return new StdioClientTransport({ command, args, env, cwd });
  if (url === undefined) throw new Error("it has neither a command nor a url");
  const Http = type === "sse" ? SSEClientTransport : StreamableHTTPClientTransport;
  return new Http(new URL(url), { requestInit: { headers } });
}

/** One of the configured servers. Whatever goes wrong with it ends up in `problem`, and costs only its own tools. */
export class Upstream {
  tools: Record<string, Tool> = {};
  /** A sentence, while the server is of no use. */
  problem: string | undefined;
  /** It is fulfilled also if the server fails to start. */
  started: Promise<void> = Promise.resolve();
  private readonly client: Client;
  private isClosing = false;
  private listing: Promise<void> = Promise.resolve();

  constructor(
    readonly name: string,
    private readonly config: ServerConfig,
    version: string,
    private readonly onChange: () => void,
  ) {
    this.client = new Client({ name: "cordon", version }, { jsonSchemaValidator });
  }

  start(timeout: number): void {
    this.problem = `The MCP server ${JSON.stringify(this.name)} is still starting. Name it to wait for it.`;
    this.started = this.connectWithin(timeout);
  }

  private async connectWithin(timeout: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new Error(`it did not answer within ${timeout} ms`)), timeout).unref();
    });
    try {
      await Promise.race([this.connect(), late]);
      this.problem = undefined;
      this.onChange();
      this.client.onclose = () => this.fail("has stopped");
    } catch (error) {
      this.fail(`failed to start: ${(error as Error).message}`);
      void this.close();
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    this.isClosing = true;
    await this.client.close().catch(() => {});
  }

  private async connect(): Promise<void> {
    await this.client.connect(transportOf(this.config));
    if (!this.client.getServerCapabilities()?.tools) return;
    this.listing = this.list();
    this.client.setNotificationHandler(ToolListChangedNotificationSchema, () => {
      const warn = (error: Error): void => this.log(`could not list its tools again: ${error.message}`);
      this.listing = this.listing.then(() => this.list()).catch(warn);
    });
    await this.listing;
  }

  private async list(): Promise<void> {
    const { needsApproval = [] } = this.config;
    const tools = await toolsFromMcp(this.client);
    const listed = needsApproval === true ? Object.keys(tools) : needsApproval || [];
    for (const name of listed)
      if (!Object.hasOwn(tools, name)) this.log(`has no tool ${name}, which needsApproval lists`);
    const guarded = Object.entries(tools).map(([name, tool]) => [name, this.guard(tool, listed.includes(name))]);
    this.tools = Object.fromEntries(guarded);
    this.onChange();
  }

  private guard(tool: Tool, isListed: boolean): Tool {
    return {
      ...tool,
      needsApproval: isListed || tool.needsApproval,
      execute: async (input, context) => {
        try {
          return await tool.execute?.(input, context);
        } catch (error) {
          throw this.problem === undefined ? error : new Error(this.problem);
        }
      },
    };
  }

  private fail(what: string): void {
    if (this.isClosing) return;
    this.problem = `The MCP server ${JSON.stringify(this.name)} ${what}. Its tools are not available.`;
    this.log(what);
    this.onChange();
  }

  private log(what: string): void {
    process.stderr.write(`cordon mcp: the server ${JSON.stringify(this.name)} ${what}\n`);
  }
}
