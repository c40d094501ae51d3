/** What `--node` gives a script: Node's globals and modules, its own files as modules, and its project's packages. */

import { existsSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, isAbsolute, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { LoadedModule, SandboxOptions } from "../index.ts";
import { readManifest } from "../packages/manifest.ts";
import { findFile, formatOf } from "../packages/resolver.ts";
import { readSource } from "./files.ts";
import { CommandError } from "./status.ts";
import { readRestOfInput } from "./streams.ts";

/** The nearest folder with a package.json, or else the folder itself. */
function projectOf(folder: string): string {
  for (let at = folder; ; at = dirname(at)) {
    if (existsSync(join(at, "package.json"))) return at;
    if (dirname(at) === at) return folder;
  }
}

function loadFile(specifier: string): LoadedModule | undefined {
  const path = specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier;
  const found = findFile(resolve(path) + (path.endsWith("/") ? sep : ""), path);
  if (found === undefined) return undefined;
  const project = projectOf(dirname(found));
  const filename = found.replaceAll(sep, "/");
  return { source: readSource(found), filename, format: formatOf(filename, readManifest(project, project)) };
}

/** `script` is the first file, if there is one. If it `isConfined`, a script gets no environment, input or files. */
export async function nodeOptions(
  script: string | undefined,
  argv: string[],
  isConfined: boolean,
): Promise<Pick<SandboxOptions, "libraries" | "modules">> {
  const [{ node }, { packagesIn }] = await Promise.all([import("../node/index.ts"), import("../packages/index.ts")]);
  const folder = script !== undefined && existsSync(script) ? dirname(resolve(script)) : process.cwd();
  let packages: ReturnType<typeof packagesIn>;
  try {
    packages = packagesIn(projectOf(folder));
  } catch (error) {
    throw new CommandError((error as Error).message);
  }
  return {
    libraries: [node(isConfined ? { argv } : { argv, env: { ...process.env }, stdin: readRestOfInput })],
    modules(specifier, referrer, options) {
      const found = packages(specifier, referrer, options);
      if (found !== undefined || isConfined || referrer.startsWith("/node_modules/")) return found;
      // A text from the command line has no folder, so its relative imports arrive looking like the names of packages.
      const isFile =
        isAbsolute(specifier) || specifier.startsWith("file:") || !(isAbsolute(referrer) || isBuiltin(specifier));
      return isFile ? loadFile(specifier) : undefined;
    },
  };
}
