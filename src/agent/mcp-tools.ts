import type { Tool } from "./types.ts";

/** What is needed of a connected `Client` of the MCP SDK. */
export interface McpClient {
  // biome-ignore lint/suspicious/noExplicitAny: the SDK's releases type these differently
  listTools(params?: { cursor?: string }): Promise<any>;
  // biome-ignore lint/suspicious/noExplicitAny: the same
  callTool(params: { name: string; arguments?: any }, ...rest: any[]): Promise<any>;
}

interface Content {
  readonly type: string;
  readonly text?: string;
}

const MAX_PAGES = 10_000;
/** The script's wall limit ends a call, through its signal. The SDK's own default is one minute. */
const NO_TIMEOUT = 2 ** 31 - 1;

async function callTool(client: McpClient, name: string, input: unknown, signal: unknown): Promise<unknown> {
  const [params, options] = [
    { name, arguments: input },
    { signal, timeout: NO_TIMEOUT },
  ];
  // Version 1 of the SDK takes a schema before the options, and version 2 does not.
  const rest = client.callTool.length === 2 ? [options] : [undefined, options];
  const result = await client.callTool(params, ...rest);
  const content: Content[] = result.content ?? [];
  const text = content.flatMap((part) => (part.type === "text" ? part.text : [])).join("\n");
  if (result.isError) throw new Error(text || `The tool ${name} failed`);
  return result.structuredContent ?? (content.every(({ type }) => type === "text") ? text : content);
}

/** The tools of a connected MCP client. Those that their server marks as destructive need approval. */
export async function toolsFromMcp(client: McpClient): Promise<Record<string, Tool>> {
  const tools: [string, Tool][] = [];
  const cursors = new Set<string | undefined>();
  let cursor: string | undefined;
  do {
    if (cursors.has(cursor) || cursors.size === MAX_PAGES) throw new Error("The MCP server's list of tools never ends");
    cursors.add(cursor);
    const page = await client.listTools(cursor === undefined ? undefined : { cursor });
    for (const { name, title, description = title, inputSchema, outputSchema, annotations } of page.tools) {
      const needsApproval = annotations?.destructiveHint === true && annotations.readOnlyHint !== true;
      const execute: Tool["execute"] = async (input, { abortSignal }) => {
        // The SDK tells the server of any abort of its signal, also after the call has ended.
        const controller = new AbortController();
        const abort = (): void => controller.abort(abortSignal.reason);
        abortSignal?.addEventListener("abort", abort);
        return callTool(client, name, input, controller.signal).finally(() =>
          abortSignal?.removeEventListener("abort", abort),
        );
      };
      tools.push([name, { description, inputSchema, outputSchema, needsApproval, execute }]);
    }
    cursor = page.nextCursor || undefined;
  } while (cursor !== undefined);
  return Object.fromEntries(tools);
}
