// Runs the hoards or the wasters in this one process, and prints a line for how each ends.

import { hoards, outcomeOf, wasters } from "./hoards.mjs";

for (const [name, script] of Object.entries({ hoards, wasters }[process.argv[2]])) {
  console.log(`${name}: ${await outcomeOf(script)}`);
}
