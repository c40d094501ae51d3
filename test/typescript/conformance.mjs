// Compiles those of TypeScript's conformance cases that have no errors, and lists the ones that Cordon refuses.
//
//   node test/typescript/conformance.mjs FOLDER
//
// FOLDER is crates/stc_ts_type_checker/tests/conformance of https://github.com/dudykr/stc, which has a case's type errors
// beside it in NAME.errors.json. It lacks that file for some cases with errors, so `tsc` is asked about each refusal.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "cordon";
import ts from "typescript-5";

const [folder] = process.argv.slice(2);
if (folder === undefined) {
  console.error("Give the folder of the cases.");
  process.exit(2);
}

/** A case may hold several files, each behind a comment with its name. */
function filesOf(path, text) {
  const [first, ...rest] = text.split(/^\s*\/\/\s*@filename\s*:\s*(.*)$/im);
  const files = [{ filename: path, text: first }];
  for (let i = 0; i < rest.length; i += 2) files.push({ filename: rest[i].trim(), text: rest[i + 1] });
  return files.filter(({ filename }) => /\.[cm]?ts$/.test(filename));
}

function refusalOf({ filename, text }) {
  try {
    compile(text, { filename });
  } catch (error) {
    return { filename, text, message: error.message, line: error.frames[0].line };
  }
}

/** Whether `tsc` too has an error on the line that was refused, other than a name or module that it cannot find. */
function tscAgrees({ filename, text, line }, experimentalDecorators) {
  const options = { target: ts.ScriptTarget.ESNext, module: ts.ModuleKind.ESNext, noLib: true, experimentalDecorators };
  const file = ts.createSourceFile(filename, text, options.target);
  const host = { ...ts.createCompilerHost(options), getSourceFile: (name) => (name === filename ? file : undefined) };
  const program = ts.createProgram([filename], options, host);
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].some(
    ({ start, messageText }) =>
      start !== undefined &&
      file.getLineAndCharacterOfPosition(start).line + 1 === line &&
      !ts.flattenDiagnosticMessageText(messageText).startsWith("Cannot find"),
  );
}

const counts = { compiled: 0, "refused for legacy decorators": 0, "refused otherwise": 0 };
for (const path of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".ts"))) {
  const errors = join(folder, path.replace(/\.ts$/, ".errors.json"));
  if (existsSync(errors) && JSON.parse(readFileSync(errors, "utf8")).length > 0) continue;
  const text = readFileSync(join(folder, path), "utf8");
  const refusal = filesOf(path, text).map(refusalOf).find(Boolean);
  if (refusal === undefined) counts.compiled++;
  else if (!tscAgrees(refusal, /@experimentalDecorators\s*:\s*true/i.test(text))) {
    counts[refusal.message.includes("legacy decorators") ? "refused for legacy decorators" : "refused otherwise"]++;
    console.log(`${path}: ${refusal.message}`);
  }
}
const total = Object.values(counts).reduce((sum, count) => sum + count);
console.log(counts, `${((100 * counts.compiled) / total).toFixed(2)} % of ${total}`);
