/** `cordon compile` and `apflc`. */

import { basename, extname } from "node:path";
import { compile, type Language } from "../index.ts";
import { realFile, replaceFile } from "./files.ts";
import { anyText, type Manual, parseCall } from "./flags.ts";
import { readInput, STANDARD_INPUT } from "./inputs.ts";
import { reportFailure } from "./main.ts";
import { runFlags } from "./run-flags.ts";
import { CommandError, Status } from "./status.ts";

const MODULE_ENDING = /\.m?[jt]s$/i;
const BYTES_PER_LINE = 24;

const compileFlags = {
  output: { short: "o", takes: anyText("FILE", "the name of a file"), help: "Where to write." },
  module: runFlags.module,
  language: runFlags.language,
  "no-color": runFlags["no-color"],
  "no-excerpts": runFlags["no-excerpts"],
};

const manualOf = (command: string): Manual => ({
  command,
  usage: `Usage: ${command} file [-o out]

Compiles a source file to bytecode, by default as a .cbc file beside it. If out
ends in .js or .ts, it is a module whose default export is the bytes, for
Program.fromBytes.`,
  notes: "Exit status: 0; 1 for a syntax error; 2 for a wrong call or an unreadable file.",
});

export function compileCommand(command: string, usualLanguage: Language, args: string[]): number {
  const call = parseCall(manualOf(command), compileFlags, args);
  if (call === undefined) return Status.Success;
  const { flags, words, rest } = call;
  const paths = [...words.filter(({ flag }) => flag === undefined).map(({ text }) => text), ...rest];
  if (paths.length !== 1) throw new CommandError(`needs one file to compile. Try ${command} --help`);
  const [path] = paths;
  if (path === STANDARD_INPUT && flags.output === undefined)
    throw new CommandError("needs -o to compile standard input");
  const output = flags.output ?? `${path.slice(0, path.length - extname(path).length)}.cbc`;
  const { source, options } = readInput(path, { language: flags.language ?? usualLanguage, module: flags.module });
  if (typeof source !== "string") throw new CommandError(`${path} is compiled already`);
  if (realFile(output) !== undefined && realFile(output) === realFile(path)) {
    throw new CommandError(`the output would overwrite the source, ${path}`);
  }
  try {
    const bytes = compile(source, options).toBytes();
    replaceFile(output, MODULE_ENDING.test(output) ? embeddingModule(bytes, path) : bytes);
    return Status.Success;
  } catch (error) {
    return reportFailure(error, { colors: !flags["no-color"], excerpts: !flags["no-excerpts"] });
  }
}

/** It imports nothing, and is both JavaScript and TypeScript. */
function embeddingModule(bytes: Uint8Array, path: string): string {
  const rows: string[] = [];
  for (let at = 0; at < bytes.length; at += BYTES_PER_LINE)
    rows.push(`  ${bytes.subarray(at, at + BYTES_PER_LINE).join(", ")},\n`);
  const name = basename(path).replace(/[\n\r\u2028\u2029]/g, " ");
  return `// The bytecode of ${name}, for Cordon's Program.fromBytes. Do not edit.\nexport default new Uint8Array([\n${rows.join("")}]);\n`;
}
