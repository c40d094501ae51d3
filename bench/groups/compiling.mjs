// The front end alone. EARLIER names the folder of another built checkout of Cordon to compare with.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { check, packagePath, readText } from "../support.mjs";

const LODASH = "lodash/lodash.js";
const TYPESCRIPT = "typescript-5/lib/typescript.js";
/** The file, and how often it is compiled before the time that counts. */
const ROWS = {
  lodash: [LODASH, 0],
  "lodash-warm": [LODASH, 20],
  typescript: [TYPESCRIPT, 0],
  "typescript-warm": [TYPESCRIPT, 2],
};

/** Gives a function that compiles a text and checks the outcome. Acorn only parses. */
async function compilerOf(variant) {
  if (variant === "acorn") {
    const { parse } = await import("acorn");
    return (text) => check(parse(text, { ecmaVersion: "latest" }).end, text.length);
  }
  const entry = variant === "cordon" ? variant : pathToFileURL(join(process.env.EARLIER, "dist/index.js"));
  const { compile } = await import(entry);
  return (text) => check(compile(text).language, "javascript");
}

export const compiling = {
  name: "compiling",
  title: "Parsing and compiling a library, the first time in a process and when warm, in milliseconds",
  programs: Object.keys(ROWS),
  variants: ["cordon", "earlier", "acorn"],
  ratios: [
    { label: "vs earlier", of: "earlier", to: "cordon" },
    { label: "vs acorn", of: "acorn", to: "cordon" },
  ],
  repeats: 3,
  async measure(program, variant) {
    const [file, warmUps] = ROWS[program];
    const compile = await compilerOf(variant);
    // Each text is different, so that no cache of compiled sources can help.
    const texts = Array.from({ length: warmUps + 1 }, (_, i) => [readText(packagePath(file)), i].join(";"));
    const last = texts.pop();
    for (const text of texts) compile(text);
    const start = performance.now();
    compile(last);
    return performance.now() - start;
  },
  targets: [{ label: "Beside release 0.1.0", of: "vs earlier", statistic: "least", atLeast: 1.5 }],
};
