/** `cordon/packages`: a loader for npm packages. */

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { LoadedModule } from "../index.ts";
import { Grants, isPackageName, realPath } from "./grants.ts";
import { readManifest } from "./manifest.ts";
import { formatOf, type Kind, PackageResolver, type ResolvedFile } from "./resolver.ts";

export interface PackagesOptions {
  /** The packages that a script may import. Their dependencies follow. By default, the folder's own `dependencies`. */
  allow?: readonly string[];
}

export type PackageLoader = (
  specifier: string,
  referrer?: string,
  options?: { readonly kind: "import" | "require" },
) => LoadedModule | undefined;

/**
 * A loader for the option `modules`, which finds packages as Node would from `folder`. It gives `undefined` for all
 * else. It reads each file once, and the sandboxes that use it share the compiled modules.
 */
export function packagesIn(folder: string | URL, options: PackagesOptions = {}): PackageLoader {
  if (typeof folder !== "string" && !(folder instanceof URL))
    throw new TypeError("packagesIn takes the path of a folder");
  const path = typeof folder === "string" ? resolve(folder) : fileURLToPath(folder);
  const project = realPath(path, "isDirectory");
  if (project === undefined) throw new Error(`packagesIn: there is no folder ${path}`);
  const resolver = new PackageResolver(new Grants(project, allowedNames(project, options)));
  const loaded = new Map<string, LoadedModule>();
  return (specifier, referrer = "", { kind }: { kind: Kind } = { kind: "import" }) => {
    const file = resolver.resolve(specifier, referrer, kind);
    if (file === undefined) return undefined;
    const { filename } = file;
    if (!loaded.has(filename)) {
      const format = formatOf(filename, resolver.scopeOf(filename)?.manifest);
      loaded.set(filename, Object.freeze({ source: read(file), filename, format }));
    }
    return loaded.get(filename);
  };
}

function allowedNames(project: string, options: PackagesOptions): readonly string[] {
  const { allow, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) throw new TypeError(`packagesIn has no option ${unknown}. It has allow`);
  if (allow === undefined) return Object.keys(readManifest(project, project)?.dependencies ?? {}).filter(isPackageName);
  if (!Array.isArray(allow)) throw new TypeError("The option allow must be an array of the names of packages");
  const wrong = allow.findIndex((name) => !isPackageName(name));
  if (wrong >= 0) throw new TypeError(`allow[${wrong}] is not the name of a package: ${String(allow[wrong])}`);
  return allow;
}

function read({ path, filename }: ResolvedFile): string {
  if (filename.endsWith(".node")) throw new Error(`${filename} is a native addon, which a sandbox cannot load`);
  try {
    return readFileSync(path, "utf8").replace(/^\ufeff/, "");
  } catch (error) {
    // The host's own message has the path.
    throw new Error(`Cannot read ${filename}: ${(error as { code?: string }).code}`);
  }
}
