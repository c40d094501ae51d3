// Bundles the engine, the optional entries and the commands.

import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { build, transform } from "esbuild";
import { CORE_ENTRIES, manifest, OPTIONAL_ENTRIES, sourceOfEntry } from "./entries.mjs";
import { esbuildOptions } from "./esbuild-options.mjs";
import { BuildError, filesUnder, read, root, write } from "./files.mjs";
import { noteBundled, writeLicences } from "./licences.mjs";

const COMMANDS = ["cordon", "apfl", "apflc"];
/** The syntax was minified while bundling. Doing so again would drop the function that commands.js consists of. */
const MINIFY = { minifyWhitespace: true, minifyIdentifiers: true };

/** The classes whose instances a user can hold, and so sees the names of. */
const VISIBLE_CLASSES = `
  import { FormatError, LimitError, Pair, Program, Sandbox, ScriptError } from "./src/index.ts";
  import { Token } from "./src/sandbox/marshal/handle.ts";
  import { Exposed, ExposedClass, External, Opaque } from "./src/sandbox/types/markers.ts";
  import { Context } from "./src/stack.ts";
  const classes = { Context, Exposed, ExposedClass, External, FormatError, LimitError, Opaque, Pair, Program, Sandbox, ScriptError, Token };
  for (const name in classes) Object.defineProperty(classes[name], "name", { value: name });`;

/** Unless `isReadable`, the bundles are minified, which makes them quicker to load. */
export async function bundle(isReadable) {
  const finish = async (text) => asAscii(isReadable ? text : (await transform(text, MINIFY)).code);
  const files = Object.assign(
    {},
    ...(await Promise.all([libraryFiles(finish), optionalFiles(finish), commandFiles(finish)])),
  );
  for (const [name, text] of Object.entries(files)) write(`dist/${name}`, text, text.startsWith("#!") ? 0o755 : 0o644);
  for (const path of filesUnder("dist", ".js")) if (!(path.slice("dist/".length) in files)) rmSync(join(root, path));
  writeLicences();
}

async function bundled(contents, options) {
  const stdin = { contents, resolveDir: root };
  const { outputFiles, metafile } = await build({ ...esbuildOptions, stdin, metafile: true, ...options });
  noteBundled(Object.keys(Object.values(metafile.outputs)[0].inputs));
  return outputFiles[0].text;
}

async function libraryFiles(finish) {
  const exports = CORE_ENTRIES.map((entry) => `export * from "./src/${entry}.ts";`).join("");
  const files = { "engine.js": await finish(inFunctionScope(await bundled(exports + VISIBLE_CLASSES))) };
  for (const entry of CORE_ENTRIES) {
    const { code } = await transform(read(`src/${entry}.ts`), { loader: "ts" });
    const names = [...code.matchAll(/^export \{(.*?)\}/gms)].flatMap(([, list]) => list.match(/\w+/g) ?? []);
    files[`${entry}.js`] = `export { ${names.join(", ")} } from "./engine.js";\n`;
  }
  return files;
}

/** Leaves the entries other than `own` out of a bundle, so that it imports them from their files in dist. */
function otherEntries(own) {
  const names = [...CORE_ENTRIES, ...OPTIONAL_ENTRIES].filter((name) => name !== own);
  const files = new Map(names.map((name) => [join(root, `src/${sourceOfEntry(name)}.ts`), `./${name}.js`]));
  return {
    name: "other-entries",
    setup(build) {
      build.onResolve({ filter: /^\..*\.ts$/ }, ({ path, resolveDir }) => {
        const file = files.get(join(resolveDir, path));
        return file && { path: file, external: true };
      });
    },
  };
}

async function optionalFiles(finish) {
  const external = ["node:*", ...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })];
  const files = OPTIONAL_ENTRIES.map(async (name) => {
    const options = { external, plugins: [otherEntries(name)] };
    return [`${name}.js`, await finish(await bundled(`export * from "./src/${sourceOfEntry(name)}.ts";`, options))];
  });
  return Object.fromEntries(await Promise.all(files));
}

/** commands.js is a script whose value is a function: see src/cli/launch.ts. */
async function commandFiles(finish) {
  const options = { format: "cjs", define: { "import.meta.url": "bundleUrl" } };
  const body = await bundled(`export * from "./src/cli/commands.ts";`, options);
  const script = await finish(`(function (require, module, bundleUrl) {"use strict";\n${body}})`);
  const files = { "commands.js": `// ${createHash("sha256").update(script).digest("hex")}\n${script}` };
  for (const name of COMMANDS) {
    const launcher = await bundled(`import { launch } from "./src/cli/launch.ts"; launch("${name}");`);
    files[`${name}.js`] = `#!/usr/bin/env node\n${launcher}`;
  }
  return files;
}

/**
 * V8 assumes that any `var` or function at the top of a module may be assigned again, and checks a `const` for being
 * set at each use. Inside a function it sees which names never change, and its optimiser takes them as constants.
 */
function inFunctionScope(text) {
  const exportsAt = text.lastIndexOf("\nexport {");
  if (exportsAt < 0 || /^import /m.test(text)) throw new BuildError("The engine's bundle must import nothing");
  const exports = text.slice(exportsAt);
  const names = exports.slice(exports.indexOf("{"), exports.indexOf("}") + 1).replace(/ as \w+/g, "");
  return `const ${names} = (function () {\n${text.slice(0, exportsAt)}\nreturn ${names};\n})();${exports}`;
}

/** One other character makes V8 hold the whole text at two bytes each. esbuild leaves them in comments and patterns. */
const asAscii = (text) =>
  text.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
