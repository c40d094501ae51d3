import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { FormatError, Sandbox } from "cordon";
import { codeMode } from "cordon/agent";
import { expect, test } from "vitest";
import { runProcess } from "../support/command.mjs";
import { temporaryFolder } from "../support/temporary-folder.mjs";

function shop(options = { secret: "s" }) {
  const log = [];
  const tools = {
    look: { execute: ({ id }) => sleep(10).then(() => log.push(`look ${id}`) && id) },
    pay: { needsApproval: async ({ sum }) => sum > 10, execute: ({ sum }) => log.push(`pay ${sum}`) && sum },
  };
  return { log, mode: codeMode({ tools, ...options }) };
}
const all = ({ approvals }, decision) => Object.fromEntries(approvals.map(({ id }) => [id, decision]));

test("other calls end while approvals wait, and none is repeated", async () => {
  const [first, second] = [shop(), shop()];
  let result = await first.mode.run(`console.log("before");
    const chain = async () => (await tools.look({ id: 1 })) + (await tools.look({ id: 2 }));
    const refused = tools.pay({ sum: 30 }).catch((error) => error.name);
    const values = await Promise.all([tools.pay({ sum: 20 }), chain(), refused, tools.pay({ sum: 1 })]);
    console.log("after"); values`);
  expect(first.log).toEqual(["pay 1", "look 1", "look 2"]);
  expect(result.approvals).toMatchObject([{ input: { sum: 30 } }, { tool: "pay", input: { sum: 20 } }]);
  const [thirty, twenty] = result.approvals;
  result = await second.mode.resume(result.state, { [twenty.id]: true });
  expect(result.approvals).toEqual([thirty]);
  result = await second.mode.resume(result.state, { [thirty.id]: false });
  expect(result).toMatchObject({ value: [20, 3, "ApprovalError", 1], output: "before\nafter" });
  expect(result.calls.map(({ status }) => status)).toEqual(["refused", "done", "done", "done", "done"]);
  expect(second.log).toEqual(["pay 20"]);
});

test("a refusal that ends the script does not cut an approved call short", async () => {
  const paid = [];
  const execute = ({ sum }, { abortSignal: signal }) => sleep(10, sum, { signal }).then(() => paid.push(sum));
  const mode = codeMode({ tools: { pay: { needsApproval: true, execute } } });
  const { state, approvals } = await mode.run("await Promise.all([tools.pay({ sum: 1 }), tools.pay({ sum: 2 })])");
  const { error, calls } = await mode.resume(state, { [approvals[0].id]: false, [approvals[1].id]: true });
  expect(error).toMatch(/^reply.ts:1:\d+: ApprovalError/);
  expect([paid, calls.map(({ status }) => status)]).toEqual([[2], ["refused", "done"]]);
});

test("altered states and unclear decisions are refused", async () => {
  const { mode, log } = shop();
  const waiting = await mode.run("await tools.pay({ sum: 20 })");
  const { state } = waiting;
  const flipped = [0, 33, 60, state.length - 1].map((at) => state.map((byte, index) => byte ^ (index === at)));
  for (const bytes of [...flipped, state.slice(0, -1), new Uint8Array([...state, 0]), new Uint8Array()]) {
    await expect(mode.resume(bytes, all(waiting, true))).rejects.toThrow(FormatError);
  }
  for (const other of [{ secret: "t" }, {}])
    await expect(shop(other).mode.resume(state, {})).rejects.toThrow("signature");
  await expect(mode.resume(state, all(waiting, "no"))).rejects.toThrow("true or false");
  await expect(mode.resume(state, { nope: true })).rejects.toThrow("nope");
  expect(log).toEqual([]);
  expect((await mode.resume(Buffer.from(state), all(waiting, true))).value).toBe(20);
});

test("a tool runs only with the input that was approved, and once", async () => {
  const { mode, log } = shop({});
  const early = await mode.run(`const { approval } = await __cordonBridge.call('["pay"]', '{"sum":99}');
    await __cordonBridge.finish(approval)`);
  expect(early.error).toMatch("not been approved");
  const waiting = await mode.run("const input = { sum: 20 }, paid = tools.pay(input); input.sum = 99; await paid");
  waiting.approvals[0].input.sum = 98;
  const { value, calls } = await mode.resume(waiting.state, all(waiting, true));
  expect([value, calls.length, log]).toEqual([20, 1, ["pay 20"]]);
});

test("timers do not hold an approval back, and limits cover the whole script", async () => {
  const { mode } = shop({ limits: { calls: 2 } });
  let result = await mode.run("setTimeout(() => {}, 60_000); for (;;) await tools.pay({ sum: 20 })");
  for (let round = 0; round < 2; round++) result = await mode.resume(result.state, all(result, true));
  expect(result.error).toMatch("limit of 2 calls");
});

test("calls that are not awaited may end, and the others are reported", async () => {
  const { mode, log } = shop();
  const { output, calls } = await mode.run("tools.look({ id: 1 }); tools.pay({ sum: 20 }); 1");
  expect([log, calls.map(({ status }) => status)]).toEqual([["look 1"], ["done", "cancelled"]]);
  expect(output).toMatch("without awaiting its calls of pay");
});

test("a session's names come with its state, and a new reply abandons a waiting one", async () => {
  const [first, second] = [shop().mode.session(), shop().mode.session()];
  await first.run("const sum = 20; setInterval(() => {}, 50); 0");
  const waiting = await first.run("const paid = await tools.pay({ sum })");
  expect((await first.run("sum")).value).toBe(20);
  await second.resume(waiting.state, all(waiting, true));
  expect((await second.run("sum + paid")).value).toBe(40);
  for (const session of [first, second]) session.dispose();
});

test("advanceAsync converts a value inside the sandbox", async () => {
  const libraries = [{ name: "show", modules: { show: "exports.text = (value) => String(value)" } }];
  for (const [source, language] of [
    ["new (class { toString() { return '1,2' } })", "javascript"],
    ["[1 2]", "apfl"],
  ]) {
    const box = new Sandbox({ libraries });
    box.start(source, { language });
    expect(await box.advanceAsync({ convert: "show#text" })).toEqual({ status: "done", value: "1,2" });
  }
});

test("the example's approval survives a restart", async () => {
  const cwd = temporaryFolder();
  const example = fileURLToPath(new URL("../../examples/agent/refunds.mjs", import.meta.url));
  const step = async (word) => (await runProcess(process.execPath, [example, word], { cwd })).stdout;
  expect(await step("start")).toMatch(/looked up the orders\n.*refund.*"A2"/s);
  expect(await step("approve")).toBe('refunded 120 for A2\ndone: {"refunded":["A2"]}\n');
  expect(await step("approve")).toBe("Nothing waits for approval.\n");
});
