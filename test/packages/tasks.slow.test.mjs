// Popular npm packages run as they are, and print what they do on Node 20. The tasks are model-written.
// The first run installs tasks/package.json under ~/.cache/cordon.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { run } from "cordon";
import { packagesIn } from "cordon/packages";
import { beforeAll, expect, test } from "vitest";
import { standardOutputOf } from "../node/support.mjs";

const folder = new URL("tasks/", import.meta.url);
const read = (name) => readFileSync(new URL(name, folder), "utf8");
const manifest = read("package.json");
const project = join(
  homedir(),
  ".cache/cordon",
  `packages-${createHash("sha256").update(manifest).digest("hex").slice(0, 12)}`,
);
const limits = { time: 60_000, memory: 2 ** 28 };

beforeAll(() => {
  if (existsSync(join(project, "installed"))) return;
  mkdirSync(project, { recursive: true });
  writeFileSync(join(project, "package.json"), manifest);
  execFileSync("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd: project, stdio: "pipe" });
  writeFileSync(join(project, "installed"), "");
}, 300_000);

test.for(readdirSync(folder).filter((name) => name.endsWith(".mjs")))("%s", { timeout: 120_000 }, async (filename) => {
  const work = (options) => run(read(filename), { ...options, filename, limits, modules: packagesIn(project) });
  expect(await standardOutputOf(work)).toBe(read(filename.replace(/mjs$/, "out")).trimEnd());
});
