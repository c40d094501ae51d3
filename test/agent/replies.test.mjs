import { codeMode } from "cordon/agent";
import { expect, test } from "vitest";

const F = "```";
const tools = {
  getOrder: { execute: ({ id }) => ({ id, total: 7 }) },
  "get-stock": { execute: () => 3 },
  github: { listIssues: { execute: () => [] } },
};
const mode = codeMode({ tools });
const TOTAL = "(await tools.getOrder({ id: 1 })).total";

test.each([
  TOTAL,
  `const total: number = ${TOTAL};\nreturn total;`,
  `Here's the script:\n\n${F}ts\nreturn ${TOTAL}\n${F}\n\nIt's done.`,
  `Sure: ${F}js\r\nreturn ${TOTAL}\r\n${F}\r\n`,
  `${F}\n${TOTAL}${F}`,
  `${F}js return ${TOTAL}${F}`,
  `~~~typescript title="a.ts"\n${TOTAL}\n~~~`,
  `1. Run:\n   ${F}JavaScript\n   ${TOTAL}\n   ${F}`,
  `${F}js\n#!/usr/bin/env node\n${TOTAL}`,
  `${F}json\n{"a":1}\n${F}\n${F}js\nconst n = 7\n${F}\nThen:\n${F}js\n[${TOTAL}][0]\n${F}\nOutput:\n${F}\n7 items\n${F}`,
  `${F}js\nconst fence = "${F}"; // ${F}\n${TOTAL}\n${F}`,
  `async () => { return ${TOTAL} }`,
  `async (): Promise<number> => ${TOTAL};`,
  `(async () => ${TOTAL})`,
  `(async () => ${TOTAL})()`,
  `async function () { return ${TOTAL} }`,
  `// main does it\nasync function main(): Promise<{ a: 1 } | number> {\n  return ${TOTAL}\n}`,
  `const run = async () => {\n  return ${TOTAL}\n};`,
  `async function main() { return ${TOTAL} }\nmain();`,
  `export default async function () { return ${TOTAL} }`,
  `export default async function run({ tools }) { return ${TOTAL} }`,
  `export default async (tools) => ${TOTAL}`,
  `export default ${TOTAL};`,
  `module.exports = { total: ${TOTAL} }.total`,
  `export async function main() { return ${TOTAL} }\nawait main()`,
  `async function go() { return ${TOTAL} }\nexport default go;`,
  `async function go() { return ${TOTAL} }\nexport { go as default };`,
  `module.exports = async function () { return ${TOTAL} }`,
  `async function go() { return ${TOTAL} }\nmodule.exports = { go };`,
  `import path from "node:path"\ninterface A { a: 1 }\ntype B =\n | 1\n | 2\nconst N = 1\nfunction id(x) { return x }\nexport async function go() { return id(N) * ${TOTAL} }`,
  `import { sep } from "path";\nsep.length * ${TOTAL}`,
  `setInterval(() => {}, 5); await new Promise((r) => setTimeout(r, 20)); ${TOTAL}`,
])("runs %j, once", async (reply) => {
  expect(await mode.run(reply)).toMatchObject({ status: "done", value: 7, calls: [{ tool: "getOrder" }] });
});

test.each([
  [`Try:\n\n${F}ts\nconst a: number = 1;\na.b.c;\n${F}`, /^reply.ts:5:\d+: TypeError.*\n {4}a\.b\.c;/],
  ["async () => missing", /^reply.ts:1:13: ReferenceError.*\n {4}async \(\) => missing\n {16}\^/],
  ["const a = (1;\nfoo()", /^reply.ts:1:\d+: SyntaxError/],
  ["await tools.getOrdr({})", /Did you mean tools\.getOrder\?/],
  ["const { getStock } = tools; getStock()", /Did you mean tools\["get-stock"\]\?/],
  ["tools.listIssues()", /Did you mean tools\.github\.listIssues\?/],
  ["tools.githb.listIssues()", /Did you mean tools\.github\?/],
  ["await getOrder({})", /Did you mean tools\.getOrder\?/],
  [`${F}python\nprint(1)\n${F}`, /block of python/],
  ["await new Promise(() => {})", /never settle/],
  ["({ toJSON() { throw new Error('no') } })", /Error: no/],
  ["process.exit(2)", /Exit/],
  ["for (;;) try { await tools.getOrder({}) } catch {}", /limit of 1000 calls/],
])("%j fails with a text to repair from", async (reply, error) => {
  const result = await mode.run(reply);
  expect(result.error).toMatch(error);
  expect(result.error).not.toMatch(/\$default|__cordon/);
});

test("a function that a script leaves unused is not called", async () => {
  const { calls } = await mode.run(`const total = ${TOTAL};\nfunction undo() { tools["get-stock"]() }`);
  expect(calls.map(({ tool }) => tool)).toEqual(["getOrder"]);
});

test("a script that ends with exports gives its exported variables", async () => {
  expect((await mode.run(`const a = 1;\nexport const b = ${TOTAL};\nexport { a };`)).value).toEqual({ a: 1, b: 7 });
});

test("a script can print its tools", async () => {
  expect((await mode.run("console.log(tools)")).output).toMatch(/getOrder.*github: \{ listIssues/s);
});

test("a value is JSON data that loses nothing", async () => {
  const { value } = await mode.run(`
    class Money { #cents = 5; toJSON() { return this.#cents + "c" } }
    const loop = { a: 1 }, shared = [1]; loop.self = loop;
    return [new Money(), new Map([["a", 1n]]), new Map([[1, 2]]), new Set([1]), loop, shared, shared, new Date(0), NaN, new TypeError("x")]`);
  expect(value).toEqual([
    ...["5c", { a: "1" }, [[1, 2]], [1], { a: 1, self: "[Circular]" }, [1], [1], "1970-01-01T00:00:00.000Z", "NaN"],
    { name: "TypeError", message: "x" },
  ]);
});

test("output is cut with a note, and kept on failure", async () => {
  const { output } = await codeMode({ maxOutput: 5 }).run("console.log('abc'); console.error('defgh'); throw 1");
  expect(output).toBe("abc\nd\n[… 5 more characters were cut]");
});

test("limits fail the script, and a signal rejects", async () => {
  const hang = { execute: () => new Promise(() => {}) };
  const tight = codeMode({ tools: { hang }, limits: { steps: 1e5, wall: 300 } });
  expect((await tight.run("({ toJSON() { for (;;); } })")).error).toMatch(/LimitError/);
  expect((await tight.run("await tools.hang()")).error).toMatch(/wall/);
  const controller = new AbortController();
  let signal;
  const execute = (_, { abortSignal }) => {
    signal = abortSignal;
    controller.abort("stop");
    return hang.execute();
  };
  await expect(codeMode({ tools: { stop: { execute } } }).run("await tools.stop()", controller)).rejects.toBe("stop");
  expect(signal.aborted).toBe(true);
  expect(() => codeMode({ limits: { step: 1 } })).toThrow("step");
  expect(() => codeMode({ tools: { a: { description: "none" } } })).toThrow("tools.a must be a tool");
});

test("a session keeps names, and calls no helper", async () => {
  const session = mode.session();
  await session.run("let n = 0; function next() { return ++n }");
  expect((await session.run("function twice(x) { return x.n * 2 }")).status).toBe("done");
  await session.run(`import { basename } from "node:path"; export const a = 1; const b = missing`);
  const results = await Promise.all([
    session.run("const b = next()"),
    session.run("[twice({ n }), a, b, basename('x/y')]"),
  ]);
  expect(results[1].value).toEqual([2, 1, 1, "y"]);
  expect((await mode.run("typeof n")).value).toBe("undefined");
});

test("a script's steps do not grow with the number of tools, and search gives the few that match", async () => {
  const many = Array.from({ length: 5000 }, (_, n) => [`listThing${n}`, { description: "Lists things", execute() {} }]);
  const big = codeMode({ tools: { ...Object.fromEntries(many), ...tools }, limits: { steps: 5000 } });
  expect((await big.run(TOTAL)).value).toBe(7);
  expect(big.search("list the issues").match(/\w+(?=\(input)/g)).toEqual(["listIssues"]);
  expect(big.search("things").match(/\(input/g)).toHaveLength(10);
  expect(big.search("zebra")).toBe("");
  expect((await mode.run("[Object.keys(tools), typeof tools.nope]")).value).toEqual([Object.keys(tools), "undefined"]);
});
