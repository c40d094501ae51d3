// Writes the type declarations that the library entries can reach into dist/types.

import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join, posix } from "node:path";
import { CORE_ENTRIES, OPTIONAL_ENTRIES, sourceOfEntry } from "./entries.mjs";
import { BuildError, read, root, write } from "./files.mjs";

const ALL = ".cache/types";
const PROJECT = ".cache/declarations.json";

export function writeDeclarations() {
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  const entries = [...CORE_ENTRIES, ...OPTIONAL_ENTRIES].map(sourceOfEntry);
  const compilerOptions = {
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    stripInternal: true,
    noCheck: true,
  };
  const project = {
    extends: "../tsconfig.json",
    compilerOptions: { ...compilerOptions, rootDir: "../src", outDir: `../${ALL}` },
    include: entries.map((path) => `../src/${path}.ts`),
  };
  write(PROJECT, JSON.stringify(project));
  const { status } = spawnSync(process.execPath, [tsc, "-p", PROJECT], { cwd: root, stdio: "inherit" });
  if (status !== 0) throw new BuildError("tsc could not write the declarations");
  rmSync(join(root, "dist/types"), { recursive: true, force: true });
  const reached = new Set(entries.map((path) => `${path}.d.ts`));
  for (const file of reached) {
    const text = read(`${ALL}/${file}`)
      .replace(/^import "[^"]+";\n/gm, "")
      .replace(/"(\.\.?\/[^"]+)\.ts"/g, (_, path) => {
        reached.add(posix.join(posix.dirname(file), `${path}.d.ts`));
        return `"${path}.js"`;
      });
    write(`dist/types/${file}`, text);
  }
}
