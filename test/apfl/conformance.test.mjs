// Runs the cases in conformance/, whose README says what their comments mean, through the `apfl` command.

import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { commandPath, runNode } from "../support/command.mjs";

const cwd = fileURLToPath(new URL("conformance/", import.meta.url));
const names = readdirSync(cwd).filter((name) => name.endsWith(".apfl"));

describe.for(["interpreter", "compiled", "auto"])("tier %s", (tier) => {
  test.for(names)("%s", async (name) => {
    const source = readFileSync(cwd + name, "utf8");
    const comments = (label) => [...source.matchAll(new RegExp(`# ${label}: ?(.*)$`, "gm"))].map((match) => match[1]);
    const env = Object.fromEntries(comments("env").map((setting) => setting.split("=")));
    const args = [commandPath("apfl"), "--tier", tier, name, ...comments("then")];
    const { status, stdout, stderr } = await runNode(args, { cwd, env });
    const errors = comments("error");
    if (errors.length === 0) expect(stderr).toBe("");
    for (const error of errors) expect(stderr).toContain(error);
    expect(stdout.split("\n")).toEqual([...comments("expect"), ""]);
    expect(status).toBe(errors.length === 0 ? 0 : 1);
  });
});
