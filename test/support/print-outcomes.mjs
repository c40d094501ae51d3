// Runs every language case and prints the outcomes as JSON, for a test that needs a process with other flags.

import { cases, runCase } from "./script-cases.mjs";
import { SteppedSandbox } from "./sliced-sandbox.mjs";

const outcomes = {};
for (const each of cases) outcomes[each.path] = await runCase(each, SteppedSandbox, { tier: "compiled" });
process.stdout.write(JSON.stringify(outcomes));
