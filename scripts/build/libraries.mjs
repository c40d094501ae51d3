// Compiles the libraries in src/libraries into src/generated/libraries.
//
// Each `.module.ts` file is bundled with the files and packages that it imports, except for other such modules. Its
// imports and exports are then rewritten for the CommonJS form that the engine loads, and it is stored as deflated bytecode.

import { posix } from "node:path";
import { parse } from "acorn";
import { build } from "esbuild";
import { OPTIONAL_ENTRIES } from "./entries.mjs";
import { BuildError, exists, filesUnder, read, root, write } from "./files.mjs";
import { noteBundled } from "./licences.mjs";

const FOLDER = "src/libraries";
const ENDING = ".module.ts";
const SERVICES = "cordon:library";

const idOf = (file) => file.slice(FOLDER.length + 1, -ENDING.length);
const libraryOf = (file) => idOf(file).split("/")[0];

/** `compile(id, text)` gives a module's bytecode in base64, and may remember it. */
export async function writeLibraries(header, compile) {
  const files = filesUnder(FOLDER, ENDING);
  const ids = files.map(idOf);
  const imports = new Map();
  await Promise.all(
    [...new Set(files.map(libraryOf))].map(async (library) => {
      const rows = [];
      for (const [id, text] of await bundleModules(
        library,
        files.filter((file) => libraryOf(file) === library),
      )) {
        const { body, imported } = asCommonJs(id, text, ids);
        imports.set(id, imported);
        const literal = `"${await compile(id, body)}"`;
        // V8 leaves the strings of a function that has not run out of the engine's code cache.
        const member = OPTIONAL_ENTRIES.includes(library)
          ? `bytecode: ${literal}`
          : `get bytecode() { return ${literal}; }`;
        rows.push(`  "${id}": { ${member} },\n`);
      }
      const table = `export const modules: Record<string, { bytecode: string }> = {\n${rows.join("")}};\n`;
      write(`src/generated/libraries/${library}.ts`, header + table);
    }),
  );
  refuseCycles(imports);
}

/** fflate builds its tables when it is loaded, which importing the engine should not pay for. */
export async function writeInflate(header) {
  const stdin = { contents: `export { inflateSync } from "fflate/browser";`, resolveDir: root };
  const { outputFiles, metafile } = await build({ ...OPTIONS, stdin });
  noteBundled(Object.keys(metafile.inputs));
  const body = outputFiles[0].text.replace(/^export \{[^}]*\};/m, "return inflateSync;");
  const type = "(bytes: Uint8Array, options: { out: Uint8Array }) => Uint8Array";
  write("src/generated/inflate.ts", `${header}// @ts-nocheck\nexport function loadInflate(): ${type} {\n${body}}\n`);
}

const OPTIONS = {
  absWorkingDir: root,
  bundle: true,
  format: "esm",
  platform: "browser",
  target: "esnext",
  preserveSymlinks: true,
  legalComments: "none",
  metafile: true,
  write: false,
  logLevel: "warning",
};

async function bundleModules(library, files) {
  const folder = `${FOLDER}/${library}`;
  const { alias = {}, define } = exists(`${folder}/library.json`) ? JSON.parse(read(`${folder}/library.json`)) : {};
  const resolve = ({ path, kind, resolveDir }) => {
    if (kind === "entry-point") return undefined;
    const isAliased = Object.hasOwn(alias, path);
    if (!isAliased && !path.startsWith(".")) return undefined;
    const from = isAliased ? folder : resolveDir.slice(root.length).replaceAll("\\", "/");
    const file = posix.join(from, isAliased ? alias[path] : path);
    if (file.startsWith(FOLDER) && /[./]services\.ts$/.test(file)) return { path: SERVICES, external: true };
    if (file.endsWith(ENDING)) return { path: idOf(file), external: true };
    return isAliased ? { path: root + file } : undefined;
  };
  const { outputFiles, metafile } = await build({
    ...OPTIONS,
    entryPoints: files.map((file) => ({ in: file, out: idOf(file) })),
    outdir: "modules",
    define,
    // Inlines constants and enums. Names stay, as scripts see those of functions.
    minifySyntax: true,
    plugins: [{ name: "modules", setup: ({ onResolve }) => onResolve({ filter: /./ }, resolve) }],
  });
  noteBundled(Object.keys(metafile.inputs));
  const idOfOutput = (path) => path.slice(`${root}modules/`.length, -".js".length).replaceAll("\\", "/");
  return outputFiles.map(({ path, text }) => [idOfOutput(path), text]);
}

const nameOf = (node) => JSON.stringify(node.name ?? node.value);

/** esbuild's own CommonJS has a getter for each export, which would slow down both loading and use. */
function asCommonJs(id, bundled, ids) {
  // A class that names itself comes out as `var URL = class _URL`, which would show.
  const renamed = new Set([...bundled.matchAll(/\b(\w+) = class _\1\b/g)].map(([, name]) => `_${name}`));
  const text = bundled.replace(/(?<![\w.$"'])_\w+/g, (name) => (renamed.has(name) ? name.slice(1) : name));
  const [head, body, exports, imported] = [[], [], [], []];
  let whole;
  for (const node of parse(text, { ecmaVersion: "latest", sourceType: "module" }).body) {
    if (node.type === "ImportDeclaration") {
      const source = node.source.value;
      if (source !== SERVICES) imported.push(source);
      head.push(importOf(node));
    } else if (node.type === "ExportNamedDeclaration" && node.source === null && node.declaration === null) {
      for (const { local, exported } of node.specifiers) {
        if (exported.name === "default") whole = local.name;
        else exports.push(`${nameOf(exported)}: ${local.name}`);
      }
    } else if (node.type.startsWith("Export"))
      throw new BuildError(`${id}: name what it exports, without \`export *\``);
    else body.push(text.slice(node.start, node.end));
  }
  if (whole !== undefined && exports.length > 0) throw new BuildError(`${id} has a default export and named ones`);
  const loaded = [...text.matchAll(/\bload\d*\("([^"#]+)"\)/g)].map(([, target]) => target);
  const missing = [...imported, ...loaded].find((target) => !ids.includes(target));
  if (missing !== undefined) throw new BuildError(`${id} needs ${missing}, which is no module of a library`);
  const lines = [...head, ...body, `return ${whole ?? `{ ${exports.join(", ")} }`};`];
  // In a function of their own, the module's names may be `module` or `exports` too.
  return { body: `"use strict"; module.exports = (() => {\n${lines.join("\n")}\n})();`, imported };
}

function importOf({ specifiers, source }) {
  const parts = specifiers.map(({ imported, local }) =>
    imported === undefined || imported.name === "default"
      ? `var ${local.name} = $imported;`
      : `var ${local.name} = $imported[${nameOf(imported)}];`,
  );
  return `var $imported = require(${nameOf(source)}); ${parts.join(" ")}`;
}

/** An import copies values, so the second module of a cycle would get nothing. */
function refuseCycles(imports) {
  const cleared = new Set();
  const visit = (id, path) => {
    if (path.includes(id)) throw new BuildError(`These modules import each other: ${[...path, id].join(", ")}`);
    if (cleared.has(id)) return;
    for (const next of imports.get(id)) visit(next, [...path, id]);
    cleared.add(id);
  };
  for (const id of imports.keys()) visit(id, []);
}
