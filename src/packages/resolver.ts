/** Node's resolution, confined to the granted packages: https://nodejs.org/api/modules.html#all-together */

import { isBuiltin } from "node:module";
import { dirname, join, posix } from "node:path";
import type { LoadedModule } from "../index.ts";
import { type Grants, type Package, realPath, splitSpecifier } from "./grants.ts";
import { exportedPath, importedPath, type Manifest, readManifest } from "./manifest.ts";

export type Kind = "import" | "require";

export interface ResolvedFile {
  /** On disk. */
  readonly path: string;
  readonly filename: string;
}

const ENDINGS = [".js", ".json", ".ts"];

const conditionsOf = (kind: Kind): string[] => ["node", kind, "module-sync", "default"];

const withCode = (code: string, message: string): Error => Object.assign(new Error(message), { code });

/** The first of the files that a path may mean. ES modules get the same leniency as `require`, as with a bundler. */
export function findFile(path: string, shownAs: string): string | undefined {
  const first = (paths: string[]): string | undefined => {
    for (const each of paths) {
      const found = realPath(each, "isFile");
      if (found !== undefined) return found;
    }
    return undefined;
  };
  const asFile = (stem: string): string | undefined =>
    /[\\/]$/.test(stem)
      ? undefined
      : first([stem, ...ENDINGS.map((end) => stem + end), stem.replace(/\.([cm]?)js$/, ".$1ts")]);
  const asIndex = (folder: string): string | undefined => first(ENDINGS.map((end) => join(folder, `index${end}`)));
  const asFolder = (): string | undefined => {
    const main = readManifest(path, shownAs)?.main;
    const byMain = typeof main === "string" && main !== "" && (asFile(join(path, main)) ?? asIndex(join(path, main)));
    return byMain || asIndex(path);
  };
  return asFile(path) ?? asFolder();
}

/** Undefined where the extension decides. Cordon takes "commonjs" with ES module syntax as an ES module, as Node does. */
export function formatOf(filename: string, scope: Manifest | undefined): LoadedModule["format"] {
  if (/\.([cm][jt]s|json|apfl)$/.test(filename)) return undefined;
  return scope?.type === "module" ? "module" : "commonjs";
}

export class PackageResolver {
  private readonly manifests = new Map<string, Manifest | undefined>();

  constructor(private readonly grants: Grants) {}

  /** A relative specifier must have been resolved against its referrer. Undefined if there is no such file to be had. */
  resolve(specifier: string, referrer: string, kind: Kind): ResolvedFile | undefined {
    const from = this.grants.packageAt(referrer);
    if (specifier.startsWith("/")) {
      const path = posix.normalize(specifier);
      const owner = this.grants.packageAt(path);
      const mayRead = owner !== undefined && (from !== undefined || [...this.grants.allowed.values()].includes(owner));
      return mayRead ? this.fileIn(owner, path.slice(owner.folder.length) || "/") : undefined;
    }
    if (from === undefined || !specifier.startsWith("#")) return this.resolveBare(specifier, from, kind);
    const scope = this.scopeOf(referrer);
    const target = scope && importedPath(scope.manifest, specifier, conditionsOf(kind));
    if (scope === undefined || target === undefined) {
      throw withCode("ERR_PACKAGE_IMPORT_NOT_DEFINED", `${from.folder} does not define the import '${specifier}'`);
    }
    return target.startsWith("./")
      ? this.fileIn(from, scope.folder + target.slice(1))
      : this.resolveBare(target, from, kind);
  }

  /** The nearest package.json around a file, and its folder inside the package. */
  scopeOf(filename: string): { folder: string; manifest: Manifest } | undefined {
    const owner = this.grants.packageAt(filename);
    if (owner === undefined) return undefined;
    let folder = posix.dirname(posix.normalize(`/${filename.slice(owner.folder.length)}`));
    for (; folder !== "/"; folder = posix.dirname(folder)) {
      const shownAs = owner.folder + folder;
      const manifest = this.manifests.has(shownAs) ? this.manifests.get(shownAs) : this.manifestIn(owner, folder);
      if (manifest !== undefined) return { folder, manifest };
    }
    return { folder: "", manifest: owner.manifest };
  }

  private manifestIn(owner: Package, folder: string): Manifest | undefined {
    const real = realPath(join(owner.root, folder), "isDirectory");
    // A script can make up referrers, which must not fill the cache.
    if (real === undefined || this.grants.nameOf(join(real, "package.json")) === undefined) return undefined;
    const manifest = readManifest(real, owner.folder + folder);
    if (dirname(real) === dirname(join(owner.root, folder))) this.manifests.set(owner.folder + folder, manifest);
    return manifest;
  }

  private resolveBare(specifier: string, from: Package | undefined, kind: Kind): ResolvedFile | undefined {
    // As in Node, its own modules come first. It has deprecated punycode in favour of the package.
    if (isBuiltin(specifier) && specifier !== "punycode") return undefined;
    const [name, subpath] = splitSpecifier(specifier) ?? [];
    if (name === undefined || subpath === undefined) return undefined;
    const isSelf = from?.manifest.name === name && hasExports(from.manifest);
    const found =
      from === undefined ? this.grants.allowed.get(name) : isSelf ? from : this.grants.dependencyOf(from, name);
    if (found === undefined) return undefined;
    if (!hasExports(found.manifest)) return this.fileIn(found, subpath.slice(1) || "/");
    const target = exportedPath(found.manifest, subpath, conditionsOf(kind));
    if (target !== undefined) return this.fileIn(found, target.slice(1));
    const what = subpath === "." ? `a main entry to ${kind}` : `'${subpath}'`;
    throw withCode("ERR_PACKAGE_PATH_NOT_EXPORTED", `The package '${name}' does not export ${what}`);
  }

  /** `inside` starts with a slash. */
  private fileIn(owner: Package, inside: string): ResolvedFile | undefined {
    if (/(^|\/)\.\.(\/|$)|[\\\0]/.test(inside)) return undefined;
    const path = findFile(join(owner.root, inside), owner.folder + inside.replace(/\/$/, ""));
    const filename = path && this.grants.nameOf(path);
    return path && filename ? { path, filename } : undefined;
  }
}

const hasExports = ({ exports }: Manifest): boolean => exports !== undefined && exports !== null;
