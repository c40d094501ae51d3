// An MCP server on standard input and output, which lists its tools two to a page.

import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { CallToolRequestSchema, ListToolsRequestSchema } from "@modelcontextprotocol/sdk/types.js";

const text = (text) => ({ content: [{ type: "text", text }] });
const log = [];
const server = new Server({ name: "shop", version: "1" }, { capabilities: { tools: { listChanged: true } } });
const tools = {
  "get-order": {
    description: "One order",
    inputSchema: { type: "object", properties: { id: { type: "string" } }, required: ["id"] },
    call: ({ id }) => ({ content: [], structuredContent: { id, shop: process.env.SHOP } }),
  },
  wipe: { annotations: { destructiveHint: true }, call: () => text(`wiped ${log.push("wipe")}`) },
  mail: { call: () => text(`mailed ${log.push("mail")}`) },
  log: { call: () => text(log.join()) },
  fail: { call: () => ({ ...text("Out of stock"), isError: true }) },
  die: { call: () => process.exit(1) },
  hang: {
    call(_, signal) {
      log.push("hanging");
      return new Promise(() => signal.addEventListener("abort", () => log.push("cancelled")));
    },
  },
  grow: {
    async call() {
      tools.zebra = { call: () => text("new") };
      await server.sendToolListChanged();
      return text("");
    },
  },
};

server.setRequestHandler(ListToolsRequestSchema, ({ params }) => {
  const start = Number(params?.cursor ?? 0);
  const all = Object.entries(tools).map(([name, { call, ...rest }]) => ({
    name,
    inputSchema: { type: "object" },
    ...rest,
  }));
  return { tools: all.slice(start, start + 2), nextCursor: start + 2 < all.length ? String(start + 2) : undefined };
});
server.setRequestHandler(CallToolRequestSchema, ({ params }, { signal }) =>
  tools[params.name].call(params.arguments, signal),
);
await server.connect(new StdioServerTransport());
