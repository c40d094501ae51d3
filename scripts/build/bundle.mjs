// Bundles the engine, the optional entries and the commands.

import { rmSync } from "node:fs";
import { join } from "node:path";
import { build, transform } from "esbuild";
import { COMMAND_ENTRIES, CORE_ENTRIES, manifest, OPTIONAL_ENTRIES, sourceOfEntry } from "./entries.mjs";
import { esbuildOptions } from "./esbuild-options.mjs";
import { BuildError, filesUnder, read, root, write } from "./files.mjs";
import { noteBundled, writeLicences } from "./licences.mjs";

const COMMANDS = ["cordon", "apfl", "apflc"];
/** The commands use these too, and get them from the engine's bundle. */
const ENGINE_EXPORTS = [...CORE_ENTRIES, "tooling/index"];
/** The syntax was minified while bundling. Doing so again would drop a function that a text consists of. */
const MINIFY = { minifyWhitespace: true, minifyIdentifiers: true };

/** A bundled CommonJS package needs a `require` for Node's modules. */
const FOR_NODE = {
  platform: "node",
  banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
  // Otherwise ws would load native addons, where it finds them.
  define: { "process.env.WS_NO_BUFFER_UTIL": "true", "process.env.WS_NO_UTF_8_VALIDATE": "true" },
};
const ENTRIES_FOR_NODE = [...COMMAND_ENTRIES, "inspector"];

const SHEBANG = "#!/usr/bin/env node\n";
const AS_COMMONJS = {
  format: "cjs",
  define: { "import.meta.url": "ownUrl" },
  banner: { js: '"use strict"; const ownUrl = require("node:url").pathToFileURL(__filename);' },
};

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

/** See "Loading" in docs/architecture.md for how these files fit together. */
async function libraryFiles(finish) {
  const exports = ENGINE_EXPORTS.map((path) => `export * from "./src/${path}.ts";`).join("");
  const files = {
    "engine.js": await inFunctionScope(await bundled(exports + VISIBLE_CLASSES), finish),
    "instance.js": "export const instance = { engine: undefined };\n",
  };
  const loading = await bundled(
    `import { loadEngine } from "./src/launch/code-cache.ts"; instance.engine = loadEngine("library")();`,
  );
  // Nothing of Node's is touched where "#instance" has brought the engine.
  const loader = `import { instance } from "#instance";
if (instance.engine === undefined) (() => {\n${loading}})();\n`;
  for (const entry of CORE_ENTRIES) {
    const { code } = await transform(read(`src/${entry}.ts`), { loader: "ts" });
    const names = [...code.matchAll(/^export \{(.*?)\}/gms)].flatMap(([, list]) => list.match(/\w+/g) ?? []).join(", ");
    files[`${entry}.js`] = `export { ${names} } from "./engine.js";\n`;
    files[`${entry}.node.js`] = `${loader}export const { ${names} } = instance.engine;\n`;
  }
  return files;
}

const entryFiles = (names) => names.map((name) => [sourceOfEntry(name), `./${name}.js`]);

/** Leaves sources out of a bundle. Each pair is a path under src, and the file in dist that is imported instead. */
function importedFromDist(pairs) {
  const files = new Map(pairs.map(([source, file]) => [join(root, `src/${source}.ts`), file]));
  return {
    name: "imported-from-dist",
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
  const files = [...OPTIONAL_ENTRIES, ...COMMAND_ENTRIES].map(async (name) => {
    // By the package's name, so that Node gets the engine from its code cache.
    const core = CORE_ENTRIES.map((entry) => [entry, entry === "index" ? manifest.name : `${manifest.name}/${entry}`]);
    const plugins = [importedFromDist([...core, ...entryFiles(OPTIONAL_ENTRIES.filter((other) => other !== name))])];
    const options = { external, plugins, ...(ENTRIES_FOR_NODE.includes(name) && FOR_NODE) };
    return [`${name}.js`, await finish(await bundled(`export * from "./src/${sourceOfEntry(name)}.ts";`, options))];
  });
  return Object.fromEntries(await Promise.all(files));
}

/** commands.js is a script whose value is a function: see src/cli/launch.ts. */
async function commandFiles(finish) {
  const pairs = [
    ...ENGINE_EXPORTS.map((path) => [path, "./engine.js"]),
    ...entryFiles([...OPTIONAL_ENTRIES, ...COMMAND_ENTRIES]),
  ];
  const body = await bundled(`export * from "./src/cli/commands.ts";`, {
    format: "cjs",
    define: { "import.meta.url": "bundleUrl" },
    supported: { "dynamic-import": false },
    plugins: [importedFromDist(pairs)],
  });
  const files = { "commands.js": await asFunction("require, module, bundleUrl", body, finish) };
  for (const name of COMMANDS) {
    const launcher = `import { launch } from "./src/cli/launch.ts"; launch("${name}");`;
    // Node starts a CommonJS file about 8 ms sooner. The module is for those who name it by its path.
    files[`${name}.cjs`] = SHEBANG + (await bundled(launcher, AS_COMMONJS));
    files[`${name}.js`] = SHEBANG + (await bundled(launcher));
  }
  return files;
}

/**
 * V8 assumes that any `var` or function at the top of a module may be assigned again, and checks a `const` for being
 * set at each use. Inside a function it sees which names never change, and its optimiser takes them as constants.
 */
async function inFunctionScope(text, finish) {
  const exportsAt = text.lastIndexOf("\nexport {");
  if (exportsAt < 0 || /^import /m.test(text)) throw new BuildError("The engine's bundle must import nothing");
  const pairs = [...text.slice(exportsAt).matchAll(/^ {2}([\w$]+)(?: as (\w+))?/gm)];
  const values = pairs.map(([, local, name = local]) => `${name}: ${local}`);
  const names = pairs.map(([, local, name = local]) => name);
  const engine = await asFunction("", `${text.slice(0, exportsAt)}\nreturn { ${values.join(", ")} };`, finish);
  const head = `import { instance } from "./instance.js"; export { instance }; export const { ${names.join(", ")} } =`;
  // src/launch/code-cache.ts takes the lines between the first and the last.
  return `${head} instance.engine ??= (\n${engine}\n)();`;
}

/** The text of a function expression. */
const asFunction = async (parameters, body, finish) =>
  (await finish(`(function (${parameters}) {"use strict";\n${body}\n})`)).replace(/;?\s*$/, "");

/** One other character makes V8 hold the whole text at two bytes each. esbuild leaves them in comments and patterns. */
const asAscii = (text) =>
  text.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
