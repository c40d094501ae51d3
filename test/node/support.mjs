import { readdirSync, readFileSync } from "node:fs";
import { node } from "cordon/node";

/** Each script's name and text, and what Node 20 prints for it. */
export function scriptsIn(folder) {
  const read = (name) => readFileSync(new URL(`${folder}/${name}`, import.meta.url), "utf8");
  return readdirSync(new URL(folder, import.meta.url))
    .filter((name) => !name.endsWith(".out") && name !== "tools.mjs")
    .map((filename) => [filename, read(filename), read(filename.replace(/\.\w+$/, ".out")).trimEnd()]);
}

export async function standardOutputOf(work) {
  const lines = [];
  const console = (level, text) => ["error", "warn", "trace", "assert"].includes(level) || lines.push(text);
  await work({ libraries: [node()], console });
  return lines.join("\n").trimEnd();
}
