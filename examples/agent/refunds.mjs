// An agent whose approval survives a restart. Each command is a process of its own, and needs no API key.
//
//   node examples/agent/refunds.mjs start
//   node examples/agent/refunds.mjs approve     (or: refuse)

import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { codeMode } from "cordon/agent";

const FILE = "waiting-agent.json";
const orders = [
  { id: "A1", total: 40, damaged: false },
  { id: "A2", total: 120, damaged: true },
];

const mode = codeMode({
  secret: process.env.AGENT_SECRET ?? "only for this example",
  tools: {
    listOrders: {
      description: "The customer's orders, each with id, total and damaged",
      execute() {
        console.log("looked up the orders");
        return orders;
      },
    },
    refund: {
      description: "Pays an order back",
      inputSchema: {
        type: "object",
        properties: { id: { type: "string" }, amount: { type: "number" } },
        required: ["id", "amount"],
      },
      needsApproval: ({ amount }) => amount > 100,
      execute: ({ id, amount }) => console.log(`refunded ${amount} for ${id}`),
    },
  },
});

/** Stands in for a language model. Send the prompt to yours here. */
const askModel = async (_prompt) => `I'll refund each damaged order.

\`\`\`ts
const refunded: string[] = [];
for (const { id, total, damaged } of await tools.listOrders()) {
  if (damaged) await tools.refund({ id, amount: total }).then(() => refunded.push(id), console.log);
}
return { refunded };
\`\`\``;

function report(result) {
  if (result.status !== "waiting")
    return console.log(`${result.status}: ${result.error ?? JSON.stringify(result.value)}`);
  const { approvals, state } = result;
  writeFileSync(FILE, JSON.stringify({ approvals, state: Buffer.from(state).toString("base64") }));
  for (const { tool, input } of approvals) console.log(`Approve or refuse: ${tool} ${JSON.stringify(input)}`);
}

const command = process.argv[2] ?? "start";
if (command === "start") report(await mode.run(await askModel(`${mode.instructions}\n\nRefund the damaged orders.`)));
else if (command !== "approve" && command !== "refuse") console.log("The commands are start, approve and refuse.");
else if (!existsSync(FILE)) console.log("Nothing waits for approval.");
else {
  const { approvals, state } = JSON.parse(readFileSync(FILE, "utf8"));
  // A state that is resumed twice pays twice, so it is taken away first.
  rmSync(FILE);
  const decisions = Object.fromEntries(approvals.map(({ id }) => [id, command === "approve"]));
  report(await mode.resume(Buffer.from(state, "base64"), decisions));
}
