// Gathers the licences of the packages whose code ends up in dist/.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { BuildError, read, root, write } from "./files.mjs";

const packageFolders = new Set();

/** Takes the paths that went into a bundle, such as the keys of esbuild's `metafile.inputs`. */
export function noteBundled(paths) {
  for (const path of paths) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0];
    if (folder !== undefined) packageFolders.add(folder.slice(folder.indexOf("node_modules/")));
  }
}

function licenceOf(folder) {
  const { name, version, license, author } = JSON.parse(read(`${folder}/package.json`));
  const file = readdirSync(join(root, folder)).find((each) => /^(licen[cs]e|copying)/i.test(each));
  if (file !== undefined) return `${name} ${version}\n\n${read(`${folder}/${file}`).trim()}\n`;
  if (license === undefined) throw new BuildError(`${name} is bundled, but states no licence`);
  return `${name} ${version}\n\n${license} licence${author ? `, by ${author.name ?? author}` : ""}\n`;
}

export function writeLicences() {
  write("dist/THIRD-PARTY-LICENSES.txt", [...packageFolders].sort().map(licenceOf).join("\n\n"));
}
