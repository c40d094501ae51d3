// Lets `npm start` and `npm test` work on a fresh clone: installs the packages if they are missing, and builds if needed.

import { spawnSync } from "node:child_process";
import { exists, root } from "./build/files.mjs";
import { isBuilt } from "./build/freshness.mjs";

/** Standard output is left to the script that comes next. */
function run(command, args, shell) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

if (!exists("node_modules/esbuild")) run("npm ci --include=dev --ignore-scripts --no-audit --no-fund", [], true);
if (!isBuilt()) run(process.execPath, ["scripts/build.mjs"], false);
