import { readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { commandsIn } from "../support/command.mjs";
import { connect, inspected, started } from "./client.mjs";

const RULE = `function double(n: number): number {
  let twice = n * 2;
  return twice;
}
console.log("before");
for (const n of [1, 2, 3]) console.log(double(n));
`;

test("node inspect attaches, stops, steps, evaluates and profiles", async () => {
  const run = await inspected({ "rule.ts": RULE });
  const node = started(["inspect", run.address], run.path(""));
  const enter = (line, pattern) => node.child.stdin.write(`${line}\n`) && node.until(pattern);
  await node.until(/Break on start in rule\.ts:5\n.*debug> /s);
  await enter("sb('rule.ts', 2, 'n === 2')", /2 {3}let twice.*debug> /s);
  await enter("profile", /debug> /);
  await enter("cont", /break in rule\.ts:2\n.*debug> /s);
  await run.until(/before\n2\n/);
  await enter("bt", /#0 double rule\.ts:2:2\n#1 \(anonymous\) rule\.ts:6.*debug> /s);
  await enter("next", /step in rule\.ts:3\n.*debug> /s);
  await enter("exec [twice, { n }]", /\[ 4, Object \].*debug> /s);
  await enter("exec twice = 40", /40\n.*debug> /s);
  await enter("profileEnd", /\[Profile \d+μs\].*debug> /s);
  node.child.stdin.write("cont\n");
  await run.until(/Waiting for the debugger to disconnect\.\.\./);
  node.child.stdin.end();
  expect([await run.status, run.stdout]).toEqual([0, "before\n2\n40\n6\n"]);
  expect(run.stderr).toMatch(/^Debugger listening on ws:\S+\nFor help, see: \S+\nDebugger attached\.\nWaiting.*\n$/);
});

test("--inspect alone runs at once, and ends", async () => {
  const run = await inspected({ "a.js": "debugger; console.log(1)" }, "--inspect");
  expect([await run.status, run.stdout]).toEqual([0, "1\n"]);
});

test("--inspect-wait waits, names files by URL, and shows the error that ends the script", async () => {
  const run = await inspected({ "a b.js": "null.x" }, "--inspect-wait");
  const client = await (await connect(run.url)).enable();
  await client.send("Runtime.runIfWaitingForDebugger");
  expect((await client.event("Debugger.scriptParsed")).url).toBe(pathToFileURL(run.path("a b.js")).href);
  const { exceptionDetails } = await client.event("Runtime.exceptionThrown");
  expect(exceptionDetails.exception.description).toContain("a b.js:1:6: TypeError");
  await client.event("Runtime.executionContextDestroyed");
  client.socket.close();
  expect(await run.status).toBe(1);
});

test("VS Code is told of no process that it could signal", async () => {
  const run = await inspected({ "a.js": "1" }, "--inspect-brk", "--node");
  const client = await (await connect(run.url)).enable();
  const expression =
    "typeof process === 'undefined' || process.pid === undefined ? 'process not defined' : process.pid";
  expect(await client.send("Runtime.evaluate", { expression })).toEqual({ result: { type: "undefined" } });
});

test.each([
  [["--inspect=0.0.0.0:0"], 'only on loopback, not on "0.0.0.0"'],
  [["--inspect-brk=a:b:c"], "--inspect-brk needs PORT, HOST or HOST:PORT"],
  [["--cpu-prof-name", "a"], "--cpu-prof-name must be used with --cpu-prof"],
])("%j is refused", async (flags, message) => {
  const outcome = await commandsIn().cordon([...flags, "-e", "print(1)"]);
  expect(outcome).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("--cpu-prof writes a profile under Node's name or a given one, also after a limit", async () => {
  const { cordon, path } = commandsIn({ "a.js": "(function spin() { for (let i = 0; i < 1e5; i++); })()" });
  expect((await cordon(["--cpu-prof", "--cpu-prof-dir", "out", "a.js"])).status).toBe(0);
  expect(readdirSync(path("out"))).toEqual([expect.stringMatching(/^CPU\.\d{8}\.\d{6}\.\d+\.0\.001\.cpuprofile$/)]);
  expect((await cordon(["--cpu-prof", "--cpu-prof-name=p.cpuprofile", "--max-steps=9000", "a.js"])).status).toBe(3);
  const { nodes } = JSON.parse(readFileSync(path("p.cpuprofile"), "utf8"));
  const { callFrame } = nodes.toSorted((a, b) => b.hitCount - a.hitCount)[0];
  expect(callFrame).toMatchObject({ functionName: "spin", url: pathToFileURL(path("a.js")).href });
});
