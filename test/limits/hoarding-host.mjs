// Runs the hoards or the wasters in this one process, and prints a line for how each ends.

import * as scripts from "./hoards.mjs";

for (const [name, script] of Object.entries(scripts[process.argv[2]])) {
  console.log(`${name}: ${await scripts.outcomeOf(script)}`);
}
