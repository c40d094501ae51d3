// Writes src/generated: the bytecode of the built-ins that are written in a guest language and of the libraries,
// and the module that imports every built-in.

import { BuildError, filesUnder, read, write } from "./files.mjs";
import { compileGuestFile, compileModule, withCompilers } from "./guest-code.mjs";
import { writeInflate, writeLibraries } from "./libraries.mjs";

const HEADER = "// Written by scripts/build.mjs. Do not edit.\n\n";
const BUILTIN_FOLDERS = ["src/javascript/operations", "src/javascript/builtins", "src/apfl/builtins"];
const FIRST_MODULES = ["src/generated/guest-functions.ts", "src/objects/js/operations/abstract-operations.ts"];
const APFL_GLOBALS = "src/apfl/globals.apfl";
const GUEST_ENDING = ".guest.ts";

export async function generate() {
  const guestFiles = [...filesUnder("src", GUEST_ENDING), APFL_GLOBALS];
  const compiled = {};
  await withCompilers((cached) =>
    Promise.all([
      ...guestFiles.map(async (file) => {
        compiled[file] = await cached(compileGuestFile, file, read(file));
      }),
      writeLibraries(HEADER, (id, text) => cached(compileModule, id, text)),
      writeInflate(HEADER),
    ]),
  );
  writeGuestFunctions(guestFiles, compiled);
  writeLibrary();
}

function writeGuestFunctions(files, compiled) {
  const homes = new Map();
  const rows = [];
  for (const file of files) {
    for (const { name, code } of compiled[file]) {
      if (homes.has(name)) throw new BuildError(`${file}: the guest function ${name} is also in ${homes.get(name)}`);
      homes.set(name, file);
      rows.push(`  "${name}": "${code}",\n`);
    }
  }
  const text = `import { decodeEmbedded } from "../bytecode/stored/code-reader.ts";
import { defineGuestFunctions } from "../objects/js/library/library.ts";

export const guestFunctions: Record<string, string> = {\n${rows.join("")}};

defineGuestFunctions(guestFunctions, decodeEmbedded);
`;
  write("src/generated/guest-functions.ts", HEADER + text);
}

function writeLibrary() {
  const modules = [...FIRST_MODULES, ...BUILTIN_FOLDERS.flatMap((folder) => filesUnder(folder, ".ts"))]
    .filter((file) => !file.endsWith(GUEST_ENDING))
    .map((file) => `import "${file.replace("src/", "../")}";\n`);
  write("src/generated/library.ts", HEADER + modules.join(""));
}
