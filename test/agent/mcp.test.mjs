import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { ElicitRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { codeMode, toolsFromMcp } from "cordon/agent";
import { expect, onTestFinished, test } from "vitest";
import { commandPath, runProcess } from "../support/command.mjs";
import { temporaryFolder } from "../support/temporary-folder.mjs";

const shop = { command: process.execPath, args: [fileURLToPath(new URL("shop-server.mjs", import.meta.url))] };
const mute = { command: process.execPath, args: ["-e", "process.stdin.resume()"] };
const PATIENT = { timeout: 20_000 };

async function connect(server, elicit) {
  const client = new Client({ name: "test", version: "1" }, { capabilities: elicit ? { elicitation: {} } : {} });
  if (elicit) client.setRequestHandler(ElicitRequestSchema, elicit);
  onTestFinished(() => client.close());
  await client.connect(new StdioClientTransport({ ...server, stderr: "ignore" }));
  return client;
}

function argsFor(config) {
  const file = join(temporaryFolder(), "mcp.json");
  writeFileSync(file, typeof config === "string" ? config : JSON.stringify(config));
  return [commandPath("cordon"), "mcp", "--config", file];
}

async function gateway(mcpServers, elicit, rest) {
  const client = await connect({ command: process.execPath, args: argsFor({ mcpServers, ...rest }) }, elicit);
  const call = async (name, input, options) => {
    const { content, isError } = await client.callTool({ name, arguments: input }, undefined, options);
    return (isError ? "FAILED " : "") + content[0].text;
  };
  const execute = (code, options) => call("execute", { code }, options);
  return { client, execute, search: (query) => call("search", { query }) };
}

test("toolsFromMcp reads every page, and gives data, text and errors", async () => {
  const mode = codeMode({ tools: await toolsFromMcp(await connect(shop)) });
  const { value } = await mode.run(
    `[Object.keys(tools).length, await tools["get-order"]({ id: "7" }), await tools.mail(), await tools.fail().catch(String)]`,
  );
  expect(value).toEqual([8, { id: "7" }, "mailed 1", "Error: Out of stock"]);
  expect((await mode.run("await tools.wipe()")).status).toBe("waiting");
});

test("cordon mcp searches, executes, asks for approval, cancels and follows changes", async () => {
  const [asked, actions] = [[], ["accept", "decline", "cancel"]];
  const { client, search, execute } = await gateway(
    { shop: { ...shop, env: { SHOP: "tea" }, needsApproval: ["mail"] } },
    ({ params }) => asked.push(params.message) && { action: actions.shift() },
  );
  expect((await client.listTools()).tools.map(({ name }) => name)).toEqual(["search", "execute"]);
  expect((await search("orders")).match(/\S+(?=\(input)/g)).toEqual(['"get-order"']);
  expect(await execute(`console.log("hi"); tools.shop["get-order"]({ id: "7" })`)).toBe('hi\n{"id":"7","shop":"tea"}');
  expect(await execute("tools.shop.wipe({ all: true })")).toBe("wiped 1");
  expect(asked[0]).toMatch(/shop.wipe.*"all": true/s);
  for (const name of ["mail", "wipe"]) expect(await execute(`await tools.shop.${name}()`)).toMatch(/^FAILED .*refused/);

  const controller = new AbortController();
  const hanging = execute("await tools.shop.hang()", { signal: controller.signal }).catch(() => {});
  await expect.poll(() => execute("tools.shop.log()"), PATIENT).toBe("wipe,hanging");
  controller.abort();
  await hanging;
  await expect.poll(() => execute("tools.shop.log()"), PATIENT).toBe("wipe,hanging,cancelled");

  await execute("tools.shop.grow()");
  await expect.poll(() => search("zebra"), PATIENT).toMatch("zebra(");
});

test("a server that fails costs only its own tools, and a client that cannot ask is refused", async () => {
  const { search, execute } = await gateway({ shop, frail: shop, gone: { command: join(temporaryFolder(), "none") } });
  expect(await search("order")).toMatch(/frail: .*"gone" failed to start: .*ENOENT/s);
  expect(await execute("tools.gone.mail()")).toMatch(/^FAILED .*"gone" failed to start/s);
  for (const name of ["die", "mail"]) expect(await execute(`tools.frail.${name}()`)).toMatch('"frail" has stopped');
  expect(await search("order")).not.toMatch("frail: ");
  expect(await execute("tools.shop.wipe()")).toMatch(/^FAILED .*no elicitation/s);
  expect(await execute("tools.shop.mail()")).toBe("mailed 1");
});

test("a server can be reached by its URL, and one that is silent is given up", async () => {
  const http = createServer(async (request, response) => {
    const server = new McpServer({ name: "remote", version: "1" });
    server.registerTool("key", {}, () => ({ content: [{ type: "text", text: request.headers["x-key"] }] }));
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined });
    await server.connect(transport);
    await transport.handleRequest(request, response);
  });
  await once(http.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => http.close().closeAllConnections());
  const remote = { url: `http://127.0.0.1:${http.address().port}/`, headers: { "x-key": "k" } };
  expect(await (await gateway({ remote, mute })).execute("tools.remote.key()")).toBe("k");
  const { search } = await gateway({ mute }, undefined, { startTimeout: 50 });
  expect(await search("mute")).toMatch("did not answer within 50 ms");
});

test.each([
  ["{", /JSON/],
  [{ mcpServers: { a: { args: "x" } } }, /mcpServers.a.args/],
  [{ mcpServers: { a: { ...shop, requireApproval: ["mail"] } } }, /requireApproval is unknown/],
])("a wrong configuration is named: %j", async (config, message) => {
  const { stderr, status } = await runProcess(process.execPath, argsFor(config));
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("cordon mcp ends with its input, also while a server has not answered", async () => {
  expect(await runProcess(process.execPath, argsFor({ mcpServers: { mute } }))).toMatchObject({
    status: 0,
    stdout: "",
  });
});
