/**
 * The packages that a loader may read, and the names that scripts know them by.
 *
 * Each has a folder of its own in a made-up tree, such as "/node_modules/zod", wherever it is on disk. Those names depend
 * only on what is installed, so a snapshot goes on with a new loader in another process.
 */

import { realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { type Manifest, readManifest } from "./manifest.ts";

export interface Package {
  /** On disk, without links. */
  readonly root: string;
  /** In the made-up tree. */
  readonly folder: string;
  readonly manifest: Manifest;
}

const PACKAGE_NAME = /^(?:@[^/\\%\0]+\/)?[^./\\%\0@][^/\\%\0]*/;

/** "@a/b/c" is ["@a/b", "./c"]. Undefined if it starts with no package's name. */
export function splitSpecifier(specifier: string): [name: string, subpath: string] | undefined {
  const name = PACKAGE_NAME.exec(specifier)?.[0];
  const rest = specifier.slice(name?.length);
  return name !== undefined && (rest === "" || rest.startsWith("/")) ? [name, `.${rest}`] : undefined;
}

export const isPackageName = (name: unknown): boolean => typeof name === "string" && splitSpecifier(name)?.[1] === ".";

/** The path without links, if it is of that kind. */
export function realPath(path: string, kind: "isFile" | "isDirectory"): string | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false })?.[kind]() ? realpathSync.native(path) : undefined;
  } catch {
    return undefined;
  }
}

/** The real folder of the package that Node would find from `folder`. */
function installed(name: string, folder: string): string | undefined {
  for (let at = folder; ; at = dirname(at)) {
    const root = basename(at) === "node_modules" ? undefined : realPath(join(at, "node_modules", name), "isDirectory");
    if (root !== undefined || dirname(at) === at) return root;
  }
}

export class Grants {
  /** What a script itself may import, by name. */
  readonly allowed = new Map<string, Package>();
  private readonly byRoot = new Map<string, Package>();
  private readonly byFolder = new Map<string, Package>();

  constructor(project: string, names: readonly string[]) {
    for (const name of names.toSorted()) {
      const found = this.grant(name, project);
      if (found !== undefined) this.allowed.set(name, found);
    }
    for (const { root, manifest } of this.byRoot.values()) {
      const { dependencies, optionalDependencies, peerDependencies } = manifest;
      const needed = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });
      for (const name of needed) if (isPackageName(name)) this.grant(name, root);
    }
  }

  /** What a name means inside a package. */
  dependencyOf({ root }: Package, name: string): Package | undefined {
    return this.byRoot.get(installed(name, root) ?? "");
  }

  /** The package that a path of the made-up tree is in. */
  packageAt(path: string): Package | undefined {
    return this.byFolder.get(/^\/node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? "");
  }

  /** The name of a real file in the made-up tree. Undefined if it belongs to none of the packages. */
  nameOf(file: string): string | undefined {
    for (let at = dirname(file); basename(at) !== "node_modules" && dirname(at) !== at; at = dirname(at)) {
      const owner = this.byRoot.get(at);
      if (owner !== undefined) return `${owner.folder}/${relative(at, file).replaceAll(sep, "/")}`;
    }
    return undefined;
  }

  private grant(name: string, from: string): Package | undefined {
    const root = installed(name, from);
    if (root === undefined || this.byRoot.has(root)) return this.byRoot.get(root ?? "");
    const manifest = readManifest(root, `/node_modules/${name}`);
    // A link to a folder that is no package, such as a home folder, grants nothing.
    if (manifest === undefined && !root.endsWith(join("node_modules", name))) return undefined;
    let folder = `/node_modules/${name}`;
    for (let copy = 2; this.byFolder.has(folder); copy++) folder = `/node_modules/${name}~${copy}`;
    const granted = { root, folder, manifest: manifest ?? {} };
    this.byRoot.set(root, granted);
    this.byFolder.set(folder, granted);
    return granted;
  }
}
