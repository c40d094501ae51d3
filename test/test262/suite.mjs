// Finds test262, lists its files, and reads what each says about itself.

import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

export const suiteFolder = process.env.TEST262 ?? join(homedir(), ".cache", "cordon", "test262");

export const hasSuite = existsSync(join(suiteFolder, "harness", "assert.js"));

export const howToGetSuite = `test262 is not in ${suiteFolder}. Set TEST262 to a copy, or get one:
  git clone --depth 1 https://github.com/tc39/test262 ${suiteFolder}`;

export const ALL_FOLDERS = ["language", "built-ins", "annexB", "harness", "intl402", "staging"];

/** Paths are relative to the suite's test folder. */
export const locate = (path) => join(suiteFolder, "test", path);

export const readTest = (path) => readFileSync(locate(path), "utf8");

export function testsUnder(path) {
  if (statSync(locate(path)).isFile()) return [path];
  return readdirSync(locate(path), { recursive: true })
    .filter((name) => name.endsWith(".js") && !name.includes("_FIXTURE"))
    .map((name) => `${path}/${name.replaceAll("\\", "/")}`)
    .sort();
}

/** Reads the three keys that matter from a test's front matter. A YAML parser would take longer than most tests. */
export function metadataOf(source) {
  const yaml = /\/\*---(.*?)---\*\//s.exec(source)?.[1].replace(/\r\n?/g, "\n") ?? "";
  const valueOfKey = (key) => new RegExp(`^ ?${key}:(.*(?:\\n[ -].*)*)`, "m").exec(yaml)?.[1];
  const list = (key) => {
    const value = valueOfKey(key)?.replace(/#.*/g, "") ?? "";
    return (/\[(.*?)\]/s.exec(value)?.[1] ?? value).match(/\w[\w./-]*/g) ?? [];
  };
  const negative = valueOfKey("negative");
  return {
    flags: list("flags"),
    includes: list("includes"),
    negative: negative && { phase: /phase: *(\w+)/.exec(negative)[1], type: /type: *(\w+)/.exec(negative)[1] },
  };
}
