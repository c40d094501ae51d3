import { execFile } from "node:child_process";
import { cpSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/temporary-folder.mjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const expected = {
  hotLoop: 20_000_100_000,
  apfl: [2, 4, 6],
  builtins: '["a44","b2"]',
  hostPromise: 2,
  recursion: "RangeError",
  steps: "steps",
  memory: "memory",
  program: 42,
  snapshot: "réponse: 42",
};

/** Each runtime's program comes in a package for this platform, under the scope of its maker. */
function findProgram(scope, path) {
  const folder = here(`node_modules/${scope}`);
  const packages = existsSync(folder) ? readdirSync(folder) : [];
  return packages.map((name) => join(folder, name, path)).find(existsSync);
}

/** What the requests of worker.mjs give. */
const requests = {
  hot: [500_000_500_000, 100_000],
  overlapping: ["a", "b", "c", "time", "d", "e", "f", "g"],
  afterAbandoned: [null, "h"],
};

function workerdArguments(folder, date) {
  cpSync(here("../../dist"), join(folder, "dist"), { recursive: true });
  cpSync(here("exercise.mjs"), join(folder, "exercise.mjs"));
  cpSync(here("worker.mjs"), join(folder, "worker.mjs"));
  const bundles = readdirSync(join(folder, "dist")).filter((name) => name.endsWith(".js"));
  const modules = ["worker.mjs", "exercise.mjs", ...bundles.map((name) => `dist/${name}`)]
    .map((name) => `(name = "${name}", esModule = embed "${name}")`)
    .join(", ");
  const worker = `(modules = [${modules}], compatibilityDate = "${date}", bindings = [(name = "SELF", service = "main")])`;
  writeFileSync(
    join(folder, "config.capnp"),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [(name = "main", worker = ${worker})]);`,
  );
  return ["test", "config.capnp"];
}

const runtimes = [
  { name: "Node", program: process.execPath, args: () => [here("print.mjs")] },
  { name: "Bun", program: findProgram("@oven", "bin/bun"), args: () => ["--no-install", here("print.mjs")] },
  { name: "Deno", program: findProgram("@deno", "deno"), args: () => ["run", "--no-config", here("print.mjs")] },
  // From 2025-06-01 it allows `new Function` at start-up, and only then.
  ...["2025-01-01", "2026-12-01"].map((date) => ({
    name: `workerd of ${date}`,
    program: findProgram("@cloudflare", "bin/workerd"),
    args: (folder) => workerdArguments(folder, date),
    more: { requests },
  })),
];

for (const { name, program, args, more } of runtimes) {
  if (program === undefined) console.warn(`Skipping ${name}. To install it: npm ci --prefix test/runtimes`);

  test.skipIf(program === undefined)(`the library runs on ${name}`, async () => {
    const cwd = temporaryFolder();
    const env = { ...process.env, DENO_DIR: cwd, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
    const { stdout } = await promisify(execFile)(program, args(cwd), { cwd, env });
    expect(JSON.parse(stdout)).toEqual({ ...expected, ...more });
  });
}
