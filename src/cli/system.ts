/** Files and the process, as scripts get them without `--sandbox`. */

import { delimiter, isAbsolute, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { extensionOf, normalizePath, resolveSpecifier, type System, stopRun } from "../tooling/index.ts";
import { decodeText, readSource, readText, realFile, writeFile } from "./files.ts";
import { Exit } from "./status.ts";
import { readInputLine, readRestOfInput, writeOutput } from "./streams.ts";

const MODULE_EXTENSIONS = [".apfl", ".js", ".mjs", ".ts", ".mts", ".json"];

export class NodeSystem implements System {
  /** By real path, the name under which a module was first found. A file is one module however it is reached. */
  private readonly moduleNames = new Map<string, string>();

  constructor(readonly args: readonly string[]) {}

  readonly readFile = readText;
  readonly writeFile = writeFile;
  readonly write = writeOutput;

  readLine(): string | undefined {
    const line = readInputLine();
    return line.length === 0 ? undefined : decodeText(line, "standard input").replace(/\r?\n$/, "");
  }

  readAll(): string {
    return decodeText(readRestOfInput(), "standard input");
  }

  env(name: string): string | undefined {
    return Object.hasOwn(process.env, name) ? process.env[name] : undefined;
  }

  exit(status: number): never {
    return stopRun(new Exit(status));
  }

  findModule(name: string, referrer: string): string | undefined {
    const file = MODULE_EXTENSIONS.includes(extensionOf(name)) ? name : `${name}.apfl`;
    if (isAbsolute(file)) return this.nameOfModule(file);
    const isBare = !/^\.\.?\//.test(file);
    const folders = isBare ? (process.env.APFL_PATH ?? "").split(delimiter).filter(Boolean) : [];
    const places = folders.map((folder) => normalizePath(`${folder.replaceAll(sep, "/")}/${file}`));
    for (const path of [resolveSpecifier(`./${file}`, referrer), ...places]) {
      const found = this.nameOfModule(path);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** Serves as the option `modules`. */
  readonly loadModule = (specifier: string): string | undefined => {
    const path = specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier;
    return this.nameOfModule(path) === undefined ? undefined : readSource(path);
  };

  private nameOfModule(path: string): string | undefined {
    const real = realFile(path);
    if (real !== undefined && !this.moduleNames.has(real)) this.moduleNames.set(real, path);
    return real && this.moduleNames.get(real);
  }
}
