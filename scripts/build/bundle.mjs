// Bundles the two library entries and the three commands. All five share one file that holds the whole engine.

import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import { build } from "esbuild";
import { esbuildOptions } from "./esbuild-options.mjs";
import { BuildError, exists, filesUnder, read, root, write } from "./files.mjs";

const libraries = { index: "src/index.ts", stack: "src/stack.ts" };
const commands = { cordon: "src/cli/cordon.ts", apfl: "src/cli/apfl.ts", apflc: "src/cli/apflc.ts" };
const BUNDLED_PACKAGES = ["acorn", "@eslint-community/regexpp"];
/** The comment that esbuild puts before a module of the engine. */
const ENGINE_MARK = "\n// src/heap/meter.ts\n";

/** esbuild makes a file for each set of entries that share a module, so every entry is made to import both libraries. */
const oneEngine = {
  name: "one-engine",
  setup(build) {
    build.onResolve({ filter: /^entry:/ }, ({ path }) => ({ path: path.slice("entry:".length), namespace: "entry" }));
    build.onLoad({ filter: /./, namespace: "entry" }, ({ path }) => {
      const imports = Object.values(libraries)
        .filter(exists)
        .map((file) => `import "./${file}";`);
      const isCommand = Object.values(commands).includes(path);
      const contents = `${isCommand ? "#!/usr/bin/env node\n" : ""}${imports.join("")} export * from "./${path}";`;
      return { contents, resolveDir: root };
    });
  },
};

export async function bundle() {
  const entries = Object.entries({ ...libraries, ...commands }).filter(([, file]) => exists(file));
  const { outputFiles } = await build({
    ...esbuildOptions,
    entryPoints: Object.fromEntries(entries.map(([name, file]) => [name, `entry:${file}`])),
    plugins: [...esbuildOptions.plugins, oneEngine],
    splitting: true,
    outdir: "dist",
    chunkNames: "shared-[hash]",
  });
  const files = outputFiles.map(({ path, text }) => ({ path: relative(root, path).replaceAll("\\", "/"), text }));
  for (const { path, text } of files) {
    const isEngine = path.includes("shared-") && text.includes(ENGINE_MARK);
    write(path, isEngine ? inFunctionScope(text) : text, text.startsWith("#!") ? 0o755 : 0o644);
  }
  for (const path of filesUnder("dist", ".js")) {
    if (!files.some((file) => file.path === path)) rmSync(join(root, path));
  }
  const licences = BUNDLED_PACKAGES.map((name) => `${name}\n\n${read(`node_modules/${name}/LICENSE`)}`);
  write("dist/THIRD-PARTY-LICENSES.txt", licences.join("\n\n"));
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
