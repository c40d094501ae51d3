import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** A fault in the sources, which needs no stack trace. */
export class BuildError extends Error {}

export const root = fileURLToPath(new URL("../../", import.meta.url));

// All paths here are relative to the root, with forward slashes.

export const exists = (path) => existsSync(join(root, path));

export const read = (path) => readFileSync(join(root, path), "utf8");

export function filesUnder(folder, ending) {
  return readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
    .sort();
}

/** Replaces a file in one step, so that a process that is loading it never sees half. */
export function write(path, text, mode) {
  if (exists(path) && read(path) === text) return;
  const target = join(root, path);
  const draft = `${target}.${process.pid}`;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(draft, text, { mode });
  renameSync(draft, target);
}
