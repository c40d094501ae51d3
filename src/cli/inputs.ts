/** What a command is given to run or compile. */

import { resolve, sep } from "node:path";
import { FormatError, type Language, Program, type SourceOptions } from "../index.ts";
import { extensionOf } from "../tooling/index.ts";
import { decodeSource, readBytes } from "./files.ts";
import { CommandError } from "./status.ts";
import { readRestOfInput } from "./streams.ts";

export const STANDARD_INPUT = "-";

export interface Input {
  readonly source: string | Program;
  readonly options: Required<Pick<SourceOptions, "filename" | "language" | "mode">>;
}

/** What holds for a source whose name does not say. */
export interface Defaults {
  readonly language: Language;
  readonly module?: boolean;
  /** A file is named by its whole path, as in Node. */
  readonly isAbsolute?: boolean;
}

const LANGUAGES: Record<string, Language> = {
  ".js": "javascript",
  ".mjs": "javascript",
  ".cjs": "javascript",
  ".ts": "typescript",
  ".mts": "typescript",
  ".cts": "typescript",
  ".apfl": "apfl",
};

export const isScriptName = (path: string): boolean => extensionOf(path) in LANGUAGES || extensionOf(path) === ".cbc";

export function inputOf(source: string | Program, filename: string, { language, module }: Defaults): Input {
  const extension = extensionOf(filename);
  language = source instanceof Program ? source.language : (LANGUAGES[extension] ?? language);
  return {
    source,
    options: { filename, language, mode: module || extension === ".mjs" || extension === ".mts" ? "module" : "auto" },
  };
}

export function readInput(path: string, defaults: Defaults): Input {
  const isFile = path !== STANDARD_INPUT;
  const filename = isFile ? (defaults.isAbsolute ? resolve(path) : path).replaceAll(sep, "/") : "<stdin>";
  const bytes = isFile ? readBytes(path) : readRestOfInput();
  const isCompiled = extensionOf(filename) === ".cbc" || /^\x89C(BC|SN)/.test(bytes.toString("latin1", 0, 4));
  return inputOf(isCompiled ? loadProgram(bytes, filename) : decodeSource(bytes, filename), filename, defaults);
}

function loadProgram(bytes: Uint8Array, filename: string): Program {
  try {
    return Program.fromBytes(bytes);
  } catch (error) {
    throw error instanceof FormatError ? new CommandError(`cannot load ${filename}: ${error.message}`) : error;
  }
}
