// Writes the type declarations that the library entries can reach into dist/types.

import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join, posix } from "node:path";
import { CORE_ENTRIES, OPTIONAL_ENTRIES, sourceOfEntry } from "./entries.mjs";
import { BuildError, read, root, write } from "./files.mjs";

const ALL = ".cache/types";

export function writeDeclarations() {
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  const flags = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--stripInternal", "--noCheck"];
  const { status } = spawnSync(process.execPath, [tsc, ...flags, "--rootDir", "src", "--outDir", ALL], {
    cwd: root,
    stdio: "inherit",
  });
  if (status !== 0) throw new BuildError("tsc could not write the declarations");
  rmSync(join(root, "dist/types"), { recursive: true, force: true });
  const reached = new Set([...CORE_ENTRIES, ...OPTIONAL_ENTRIES].map((name) => `${sourceOfEntry(name)}.d.ts`));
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
