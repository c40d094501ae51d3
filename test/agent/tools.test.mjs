import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { generateText, jsonSchema, stepCountIs, tool, zodSchema } from "ai";
import { MockLanguageModelV3 } from "ai/test";
import { codeMode } from "cordon/agent";
import * as v from "valibot";
import { expect, test } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod/v3";
import { runProcess } from "../support/command.mjs";
import { temporaryFolder } from "../support/temporary-folder.mjs";

const object = (properties, required = Object.keys(properties)) => ({ type: "object", properties, required });
const lines = object({ lines: { type: "array", items: object({ count: { type: "number" } }) } });
const zodLines = z.object({ lines: z.array(z.object({ count: z.number() })) });
const execute = (input) => input;

test.each(
  Object.entries({
    json: Object.freeze({ ...lines, additionalProperties: false }),
    zod: zodLines,
    zod3: z3.object({ lines: z3.array(z3.object({ count: z3.number() })) }),
    mini: mini.object({ lines: mini.array(mini.object({ count: mini.number() })) }),
    valibot: v.object({ lines: v.array(v.object({ count: v.number() })) }),
    jsonSchema: jsonSchema(lines),
    zodSchema: zodSchema(zodLines),
    lazy: () => jsonSchema(lines),
  }),
)("a schema of the kind %s is declared and checked", async (_, inputSchema) => {
  const mode = codeMode({ tools: { add: tool({ inputSchema, execute }) } });
  expect(mode.declarations).toMatch(/lines: \{\s+count: number;\s+\}\[\];/);
  expect((await mode.run("tools.add({ lines: [{ count: 1 }] })")).value).toEqual({ lines: [{ count: 1 }] });
  const { error, calls } = await mode.run("\nawait tools.add({ lines: [{ count: '1' }] })");
  expect(error).toMatch(/^reply.ts:2:\d+: TypeError: Invalid input for tools.add: input.lines\[0\].count: [^;]*$/);
  expect(calls[0].status).toBe("failed");
});

test("tools get parsed input, and give data and the fields of their errors", async () => {
  class User {
    hash = "secret";
    toJSON = () => ({ name: "Ada" });
  }
  const tools = {
    parsed: { inputSchema: z.object({ n: z.number().default(2) }), execute },
    inherited: { inputSchema: object({ constructor: { type: "string" } }, []), execute },
    user: { execute: () => ({ user: new User(), leak() {}, when: new Date(5) }) },
    busy: { execute: () => Promise.reject(Object.assign(new Error("Busy"), { status: 429 })) },
    stream: {
      async *execute() {
        yield* [1, 2];
      },
    },
  };
  const { value } = await codeMode({ tools }).run(`const { when, ...rest } = await tools.user();
    [await tools.parsed(), await tools.inherited({}), Object.keys(rest), rest.user, +when, await tools.busy().catch((e) => e.status), await tools.stream()]`);
  expect(value).toEqual([{ n: 2 }, {}, ["user"], { name: "Ada" }, 5, 429, 2]);
});

test("a pattern may have needless escapes", async () => {
  const inputSchema = object({ id: { type: "string", pattern: "^\\_\\-[\\w-.]\\\\$" } });
  const mode = codeMode({ tools: { get: { inputSchema, execute } } });
  expect((await mode.run(String.raw`tools.get({ id: "_-.\\" })`)).status).toBe("done");
  expect((await mode.run(`tools.get({ id: "x" })`)).error).toMatch("input.id: String does not match");
});

test("declarations compile, and tell right calls from wrong ones", async () => {
  const hostile = "a */ declare const leaked: 1; /*\n```\u2028*/";
  const tree = { ...object({ name: { type: "string" }, kids: { type: "array", items: { $ref: "#" } } }, ["name"]) };
  const schemas = {
    tree,
    "get-order": { ...object({ "a b": { enum: ["x", 1, null, hostile], description: hostile, default: hostile } }) },
    new: {
      $defs: { "a/b": object({ n: { type: ["integer", "null"] } }) },
      ...object({ at: { $ref: "#/$defs/a~1b" } }),
    },
    "2fa": {
      oneOf: [
        object({ kind: { const: "a" } }),
        { allOf: [object({ kind: { const: "b" } }), object({ n: { type: "number" } })] },
      ],
    },
    loop: {
      $defs: { a: { anyOf: [{ $ref: "#/$defs/a" }, { type: "string" }] } },
      ...object({ a: { $ref: "#/$defs/a" }, b: { $ref: "#/gone" } }),
    },
    mixed: z.object({
      pair: z.tuple([z.string(), z.number()]),
      map: z.record(z.string(), z.boolean()),
      list: z.array(z.union([z.string(), z.number()])),
      at: z.date().optional(),
    }),
  };
  const tools = Object.fromEntries(
    Object.entries(schemas).map(([name, inputSchema]) => [
      name,
      { description: hostile, inputSchema, outputSchema: tree, execute },
    ]),
  );
  const right = [
    `(await tools.tree({ name: "a", kids: [{ name: "b", kids: [] }] })).kids?.[0].name.length`,
    `tools["get-order"]({ "a b": null })`,
    "tools.new({ at: { n: null } })",
    `tools["2fa"]({ kind: "b", n: 1 })`,
    `tools.loop({ a: "", b: 1 })`,
    `tools.mixed({ pair: ["a", 1], map: { a: true }, list: [1, "a"] })`,
    `tools["a.b"].bare()`,
  ];
  const wrong = [
    "leaked",
    `tools.tree({ name: "a", kids: [{ name: 1 }] })`,
    `(await tools.tree({ name: "a" })).nope`,
    `tools["get-order"]({ "a b": "y" })`,
    `tools.new({ at: { n: "1" } })`,
    `tools["2fa"]({ kind: "b" })`,
    `tools.mixed({ pair: [1, 1], map: {}, list: [] })`,
    `tools.mixed({ pair: ["a", 1], map: { a: 1 }, list: [] })`,
  ];
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, "tools.d.ts"), codeMode({ tools: { ...tools, "a.b": { bare: { execute } } } }).declarations);
  writeFileSync(join(cwd, "use.mts"), [...right, ...wrong.map((line) => `// @ts-expect-error\n${line}`)].join(";\n"));
  const tsc = fileURLToPath(new URL("../../node_modules/typescript/bin/tsc", import.meta.url));
  const args = [tsc, "--noEmit", "--strict", "--module", "nodenext", "--lib", "es2022", "tools.d.ts", "use.mts"];
  expect(await runProcess(process.execPath, args, { cwd })).toMatchObject({ stdout: "", status: 0 });
});

test("generateText runs asTool, and the model never sees a state", async () => {
  const mode = codeMode({ tools: { add: { inputSchema: zodLines, execute }, pay: { needsApproval: true, execute } } });
  const replies = ["(await tools.add({ lines: [] })).lines", "await tools.pay()"];
  const model = new MockLanguageModelV3({
    async doGenerate() {
      const code = replies.shift();
      const call = {
        type: "tool-call",
        toolCallId: `c${replies.length}`,
        toolName: "code",
        input: JSON.stringify({ code }),
      };
      return {
        content: [code ? call : { type: "text", text: "Done" }],
        finishReason: { unified: code ? "tool-calls" : "stop" },
        usage: { inputTokens: {}, outputTokens: {} },
        warnings: [],
      };
    },
  });
  const { text, steps } = await generateText({
    model,
    prompt: "Go",
    tools: { code: mode.asTool() },
    stopWhen: stepCountIs(3),
  });
  expect(text).toBe("Done");
  expect(steps[0].toolResults[0].output).toMatchObject({ status: "done", value: [] });
  expect(steps[1].toolResults[0].output.state).toBeInstanceOf(Uint8Array);
  const { tools, prompt } = model.doGenerateCalls[2];
  expect(tools[0]).toMatchObject({ description: mode.instructions, inputSchema: { required: ["code"] } });
  expect(Object.keys(JSON.parse(prompt.at(-1).content[0].output.value))).toEqual(["status", "approvals", "output"]);
});
