// Compiles guest-language built-ins with the engine's own compilers, which it bundles first.

import { createHash } from "node:crypto";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "acorn";
import { build, transform } from "esbuild";
import { esbuildOptions } from "./esbuild-options.mjs";
import { BuildError, exists, read, root, write } from "./files.mjs";

const CACHE = ".cache/guest-code.json";
const COMPILERS = ".cache/compilers.mjs";

const compilerExports = {
  compileBuiltin: "src/javascript/compiler/index.ts",
  compileGlobals: "src/apfl/compiler/index.ts",
  encodeCode: "src/bytecode/stored/code-writer.ts",
  verify: "src/bytecode/verifier.ts",
};

/** Gives each file's functions as `{ name, code }`, with the code in base64. Only what changed is compiled again. */
export async function compileGuestFiles(files) {
  const compilers = await bundleCompilers();
  write(COMPILERS, compilers);
  const version = hashOf(compilers + read("scripts/build/guest-code.mjs"));
  const before = exists(CACHE) ? JSON.parse(read(CACHE)) : {};
  const cache = {};
  const compiled = {};
  await Promise.all(
    files.map(async (file) => {
      const text = read(file);
      const key = hashOf(version + file + text);
      cache[key] = before[key] ?? (await compileFile(file, text));
      compiled[file] = cache[key];
    }),
  );
  write(CACHE, JSON.stringify(cache));
  return compiled;
}

const hashOf = (text) => createHash("sha256").update(text).digest("hex");

async function bundleCompilers() {
  const contents = Object.entries(compilerExports)
    .map(([name, file]) => `export { ${name} } from "./${file}";`)
    .join("\n");
  const { outputFiles } = await build({ ...esbuildOptions, stdin: { contents, resolveDir: root } });
  return outputFiles[0].text;
}

async function compileFile(file, text) {
  const { compileBuiltin, compileGlobals, encodeCode, verify } = await import(pathToFileURL(join(root, COMPILERS)));
  const isApfl = file.endsWith(".apfl");
  const compile = isApfl ? compileGlobals : compileBuiltin;
  const units = isApfl ? [{ name: "globals", source: text }] : await topLevelFunctions(file, text);
  return units.map(({ name, source }) => {
    try {
      const code = compile(source);
      for (const each of withNested(code)) verify(each);
      return { name, code: Buffer.from(encodeCode(code)).toString("base64") };
    } catch (error) {
      const near = error.offset === undefined ? "" : `\n  near: ${source.slice(error.offset).split("\n", 1)[0]}`;
      throw new BuildError(`${file}: in ${name}: ${error.stack ?? error.message}${near}`);
    }
  });
}

const withNested = (code) => [code, ...code.functions.flatMap(withNested)];

async function topLevelFunctions(file, text) {
  const { code } = await transform(text, { loader: "ts", sourcefile: file, logLevel: "warning" });
  return parse(code, { ecmaVersion: "latest", sourceType: "module" })
    .body.map((statement) => statement.declaration ?? statement)
    .filter((node) => node.type === "FunctionDeclaration")
    .map((node) => ({ name: node.id.name, source: code.slice(node.start, node.end) }));
}
