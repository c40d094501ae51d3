// Restores the snapshot in a file on a tier, runs it to its end, and prints the outcome.

import { readFileSync } from "node:fs";
import { Sandbox } from "cordon";

const [file, tier] = process.argv.slice(2);
const box = Sandbox.restore(readFileSync(file), { tier });
console.log(JSON.stringify({ ...box.advance(), steps: box.usage.steps }));
