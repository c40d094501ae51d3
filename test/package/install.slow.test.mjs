import { execFile } from "node:child_process";
import { cpSync, existsSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, onTestFinished, test } from "vitest";
import { hasRedis, startRedis } from "../../examples/durable-worker/redis-server.mjs";
import { temporaryFolder } from "../support/temporary-folder.mjs";

const root = fileURLToPath(new URL("../../", import.meta.url));
const BUILD_INPUTS = ["package.json", "package-lock.json", "tsconfig.json", "LICENSE", "src", "scripts"];

/** What `npm test` tells its children about this package must not reach the npm that installs it elsewhere. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_(?!config_registry)/.test(name)));

const runIn = async (cwd, program, ...args) => (await promisify(execFile)(program, args, { cwd, env })).stdout.trim();

/** Packing builds, so it happens in a copy: other tests are using dist. */
function copyOfSources() {
  const folder = temporaryFolder();
  const filter = (path) => !path.endsWith("generated");
  for (const name of BUILD_INPUTS) cpSync(join(root, name), join(folder, name), { recursive: true, filter });
  return folder;
}

const USER_FILES = {
  "package.json": "{}",
  "both.mjs": `
    import { createRequire } from "node:module";
    import { runSync, Sandbox } from "cordon";
    import { Context } from "cordon/stack";
    const require = createRequire(import.meta.url);
    console.log(runSync("6 * 7"), require("cordon").Sandbox === Sandbox, require("cordon/stack").Context === Context);`,
  "required.cjs": `console.log(require("cordon").runSync("+ 1 2", { language: "apfl" }))`,
  "pool.mjs": `
    import { Pool } from "cordon/pool";
    console.log(String(await new Pool({ workers: 1, globals: { six: () => 6 } }).run("await six() * 7")));`,
  "durable.mjs": `
    import { Workflows } from "cordon/durable";
    const workflows = new Workflows({ connection: process.argv[2] });
    workflows.work({ effects: { six: () => 6 } });
    await workflows.start("a", "await six() * 7");
    console.log(String(await workflows.result("a")));
    await workflows.close();`,
  "typed.mts": `
    import type { Workflows } from "cordon/durable";
    import { Pool } from "cordon/pool";
    export const pooled: Promise<number> = new Pool({ workers: 1 }).run<number>("1");
    export const work = (workflows: Workflows) => workflows.work({ effects: { pay: ({ key }) => key.length } });
    import { compile, Sandbox } from "cordon";
    export const bodies = [new Response(new Sandbox().snapshot()), new Response(compile("1").toBytes())];
    export function scoped() {
      using box = new Sandbox();
      return box.runSync("1");
    }
    export const bytes: Uint8Array = new Sandbox({ limits: { steps: 10 } }).snapshot();
    // @ts-expect-error
    new Sandbox({ tier: "fastest" });`,
  "agent.mts": `
    import { codeMode } from "cordon/agent";
    const mode = codeMode({ tools: { pay: { needsApproval: true, execute: ({ sum }, { abortSignal }) => abortSignal.aborted || sum } } });
    let result = await mode.run("await tools.pay({ sum: 42 })");
    if (result.status === "waiting") result = await mode.resume(result.state, { [result.approvals[0].id]: true });
    if (result.status === "done") console.log(result.value);`,
  "mcp.json": JSON.stringify({
    mcpServers: { shop: { command: process.execPath, args: [join(root, "test/agent/shop-server.mjs")] } },
  }),
  "hello.apfl": `print "hello"`,
};

async function executeByMcp(cwd, code) {
  const client = new Client({ name: "test", version: "1" });
  const command = join(cwd, "node_modules/.bin/cordon");
  await client.connect(new StdioClientTransport({ command, args: ["mcp", "--config", "mcp.json"], cwd }));
  const { content } = await client.callTool({ name: "execute", arguments: { code } }).finally(() => client.close());
  return content[0].text;
}

/** BullMQ is an optional peer, so a user brings it. */
async function expectWorkflowsToWork(project) {
  symlinkSync(join(root, "node_modules/bullmq"), join(project, "node_modules/bullmq"));
  const redis = await startRedis();
  onTestFinished(redis.stop);
  expect(await runIn(project, process.execPath, "durable.mjs", redis.url)).toBe("42");
}

async function expectToWork(specifier) {
  const project = temporaryFolder();
  for (const [name, text] of Object.entries(USER_FILES)) writeFileSync(join(project, name), text);
  const command = (name, ...args) => runIn(project, join(project, "node_modules/.bin", name), ...args);
  await runIn(project, "npm", "install", "--prefer-offline", "--no-audit", specifier);

  expect(readdirSync(join(project, "node_modules")).filter((name) => name[0] !== ".")).toEqual(["cordon"]);
  expect(existsSync(join(project, "node_modules/cordon/src"))).toBe(false);
  expect(await runIn(project, process.execPath, "both.mjs")).toBe("42 true true");
  expect(await runIn(project, process.execPath, "required.cjs")).toBe("3");
  expect(await command("cordon", "-l", "-c", "1 + 1")).toBe("2");
  expect(await command("apfl", "hello.apfl")).toBe("hello");
  await command("apflc", "hello.apfl", "-o", "hello.cbc");
  expect(await command("cordon", "hello.cbc")).toBe("hello");
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--lib", "esnext,dom"];
  expect(await runIn(project, tsc, ...flags, "typed.mts")).toBe("");
  expect(await runIn(project, process.execPath, "pool.mjs")).toBe("42");
  if (hasRedis) await expectWorkflowsToWork(project);
  expect(await runIn(project, tsc, ...flags.filter((flag) => flag !== "--noEmit"), "agent.mts")).toBe("");
  expect(await runIn(project, process.execPath, "agent.mjs")).toBe("42");
  expect(await executeByMcp(project, "await tools.shop.mail()")).toBe("mailed 1");
  rmSync(join(project, "node_modules/cordon/dist/mcp.js"));
  expect(await command("cordon", "-l", "-c", "1 + 1")).toBe("2");
}

test("the package works when installed from its tarball", async () => {
  const sources = copyOfSources();
  symlinkSync(join(root, "node_modules"), join(sources, "node_modules"));
  const tarball = (await runIn(sources, "npm", "pack", "--silent")).split("\n").at(-1);
  await expectToWork(join(sources, tarball));
});

// npm installs all of the development packages to build a git dependency, which is slow and needs the registry.
test.runIf(process.env.CI)("the package works when installed from a git URL", async () => {
  const sources = copyOfSources();
  const git = (...args) => runIn(sources, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", ...args);
  await git("init");
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "-m", "Sources");
  await expectToWork(`git+${pathToFileURL(sources)}`);
});
