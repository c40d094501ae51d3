// node scripts/freeze-library.mjs CHECKOUT VERSION
// Writes src/formats/vVERSION/library.ts from a built checkout of the release that wrote that version of the format:
// the members of its built-ins, and its guest-language functions. It is run once for a version. See docs/formats.md.

import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { write } from "./build/files.mjs";

const [checkout, version] = process.argv.slice(2);
const { internals: release } = await import(pathToFileURL(join(resolve(checkout), "test/support/internals.mjs")));
const { guestFunctions, objectDefinitions } = release;

const members = objectDefinitions.names().map((name) => {
  const labels = Object.keys(objectDefinitions.get(name)().members);
  return [name, labels.join(" ")];
});

const rows = (entries) =>
  entries.map((entry) => `  ${entry.map((text) => JSON.stringify(text)).join(": ")},\n`).join("");
const table = (name, entries) =>
  `// biome-ignore format: one line for each entry\nexport const ${name} = (): Record<string, string> => ({\n${rows(entries)}});\n`;

write(
  `src/formats/v${version}/library.ts`,
  `/** The library of the release that wrote version ${version}, as scripts/freeze-library.mjs found it. It never changes. */

${table("members", members)}
${table("guestCode", Object.entries(guestFunctions))}`,
);
