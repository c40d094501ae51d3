// Checks a command of the manual without running it: all that it names must exist.

import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect } from "vitest";
import { commandPath, runNode } from "../support/command.mjs";
import { root } from "./pages.mjs";

const read = (path) => readFileSync(join(root, path), "utf8");
export const manifest = JSON.parse(read("package.json"));

const outputs = new Map();
async function outputOf(...args) {
  if (!outputs.has(`${args}`)) outputs.set(`${args}`, (await runNode(args)).stdout);
  return outputs.get(`${args}`);
}

/** The flags in a text, such as `-d` and `--tier`. */
export const flagsIn = (text) => text.match(/(?<![\w-])--?[a-z][\w-]*/gi) ?? [];

export const helpOf = (name, ...subcommand) => outputOf(commandPath(name), ...subcommand, "--help");

/** The names that a script takes after `--`. */
const CHOICES = {
  async bench() {
    const lines = (await outputOf(join(root, "bench/run.mjs"), "--list")).trim().split("\n");
    return lines.flatMap((line) => {
      const [group, ...programs] = line.split(/:? /);
      return [group, ...programs.map((program) => `${group}/${program}`)];
    });
  },
  wpt: () =>
    (read("test/wpt/expected.txt").match(/^\S+/gm) ?? []).flatMap((path) =>
      path.split("/").map((_, i, parts) => parts.slice(0, i + 1).join("/")),
    ),
};

/** A file or folder of the project. One with a capital, such as `vN`, stands for many. */
export const isPath = (word) => /^(bench|docs|examples|playground|scripts|src|test)\/[a-z\d./-]+$/.test(word);

/** The files that a path means. As for Vitest, their extensions can be left out. */
export function filesAt(path) {
  const [folder, name] = [dirname(path), basename(path)];
  const names = readdirSync(join(root, folder)).filter((each) => each === name || each.startsWith(`${name}.`));
  expect(names, path).not.toEqual([]);
  return names.map((each) => join(folder, each));
}

async function checkScript(name, args) {
  expect(Object.keys(manifest.scripts)).toContain(name);
  if (name === "start") return checkCommand(["cordon", ...args].join(" "));
  const file = manifest.scripts[name].split(" ").at(-1);
  for (const flag of flagsIn(args.join(" "))) expect(flagsIn(read(file)), flag).toContain(flag);
  const names = args.filter((word, i) => !word.startsWith("-") && !args[i - 1]?.startsWith("-"));
  if (name in CHOICES) for (const each of names) expect(await CHOICES[name](), each).toContain(each);
}

/** Checks the npm script, its benchmarks and flags, the packages, the files and the variables of the environment. */
export async function checkCommand(line) {
  const words = line.split(/ +/).filter((word) => word !== "--");
  const files = words.filter(isPath).flatMap(filesAt);
  while (/^\w+=/.test(words[0])) expect(files.map(read).join("")).toContain(`env.${words.shift().split("=")[0]}`);
  const [program, verb, ...args] = words;
  if (program in manifest.bin) {
    const help = await helpOf(program, ...(verb === "compile" || verb === "mcp" ? [verb] : []));
    for (const flag of flagsIn(line)) expect(flagsIn(help), flag).toContain(flag);
  } else if (program === "npm" && verb === "run") await checkScript(args[0], args.slice(1));
  else if (program === "npm" && (verb === "start" || verb === "test")) await checkScript(verb, args);
  else if (program === "npm" && verb === "install") {
    for (const name of args.filter((word) => !word.endsWith(".tgz")))
      expect(manifest.devDependencies).toHaveProperty([name]);
  }
}
