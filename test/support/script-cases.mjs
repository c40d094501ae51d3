// Finds and runs the scripts under test/language. See test/language/language.test.mjs for their form.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { ScriptError } from "cordon";

const folder = fileURLToPath(new URL("../language/", import.meta.url));

const sourceOf = (path) => (existsSync(folder + path) ? readFileSync(folder + path, "utf8") : undefined);

/** The text of each comment that starts with this label and a colon. */
export function commentsIn(path, source, label) {
  const pattern = new RegExp(`${path.endsWith(".apfl") ? "#" : "//"} ${label}: ?(.*)$`, "gm");
  return [...source.matchAll(pattern)].map((match) => match[1]);
}

export const cases = readdirSync(folder, { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => /^(javascript|apfl)\/.*\.(m?js|ts|apfl)$/.test(path) && !path.includes("/support/"))
  .filter((path) => path.includes(process.env.CASES ?? ""))
  .sort()
  .map((path) => {
    const source = sourceOf(path);
    return { path, source, output: commentsIn(path, source, "expect"), error: commentsIn(path, source, "error")[0] };
  });

/** `Kind` is Sandbox, or a class with the same `run` and `usage`. */
export async function runCase({ path, source }, Kind, options) {
  const output = [];
  const box = new Kind({
    test262: true,
    console: (_level, text) => output.push(...text.split("\n")),
    modules: (specifier) => sourceOf(specifier),
    limits: { time: 60_000 },
    ...options,
  });
  const outcome = { output };
  try {
    const value = await box.run(source, { filename: path, ...(path.endsWith(".mjs") && { mode: "module" }) });
    outcome.value = Object(value) === value ? typeof value : String(value);
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    const places = error.frames.map(({ filename, line, column }) => `${filename}:${line}:${column}`);
    outcome.error = `${error.kind}: ${error.message} at ${places.join(", ")}`;
  }
  return { ...outcome, steps: box.usage.steps };
}
