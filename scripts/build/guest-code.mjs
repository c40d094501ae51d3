// Compiles guest-language built-ins with the engine's own compilers, which it bundles first.

import { createHash } from "node:crypto";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { deflateRawSync } from "node:zlib";
import { parse } from "acorn";
import { build, transform } from "esbuild";
import { esbuildOptions } from "./esbuild-options.mjs";
import { BuildError, exists, read, root, write } from "./files.mjs";

const CACHE = ".cache/guest-code.json";
const COMPILERS = ".cache/compilers.mjs";

const compilerExports = {
  compileBuiltin: "src/javascript/compiler/index.ts",
  compileGlobals: "src/apfl/compiler/index.ts",
  compileLibraryModule: "src/javascript/compiler/library-module.ts",
  encodeCode: "src/bytecode/stored/code-writer.ts",
  guestName: "src/apfl/compiler/builtins.ts",
  verify: "src/bytecode/verifier.ts",
};

/** Gives `work` a function `(compile, name, text)` that calls `compile` only for what has changed since the last build. */
export async function withCompilers(work) {
  const compilers = await bundleCompilers();
  write(COMPILERS, compilers);
  const version = hashOf(compilers + read("scripts/build/guest-code.mjs"));
  const before = exists(CACHE) ? JSON.parse(read(CACHE)) : {};
  const cache = {};
  await work(async (compile, name, text) => {
    const key = hashOf(version + name + text);
    cache[key] = before[key] ?? (await compile(await import(pathToFileURL(join(root, COMPILERS))), name, text));
    return cache[key];
  });
  write(CACHE, JSON.stringify(cache));
}

const hashOf = (text) => createHash("sha256").update(text).digest("hex");

async function bundleCompilers() {
  const contents = Object.entries(compilerExports)
    .map(([name, file]) => `export { ${name} } from "./${file}";`)
    .join("\n");
  const { outputFiles } = await build({ ...esbuildOptions, stdin: { contents, resolveDir: root } });
  return outputFiles[0].text;
}

const near = (error, text) =>
  error.offset === undefined ? "" : `\n  near: ${text.slice(error.offset).split("\n", 1)[0]}`;

/** The stored form of a library's module, in base64: the length of its bytecode, and the bytecode deflated. */
export function compileModule({ compileLibraryModule }, id, text) {
  try {
    const bytecode = compileLibraryModule(id, text);
    const length = Buffer.alloc(4);
    length.writeUInt32BE(bytecode.length);
    return Buffer.concat([length, deflateRawSync(bytecode, { level: 9 })]).toString("base64");
  } catch (error) {
    throw new BuildError(`${id}: ${error.stack ?? error.message}${near(error, error.source?.text)}`);
  }
}

/** Gives the file's functions as `{ name, code }`, with the code in base64. */
export async function compileGuestFile({ compileBuiltin, compileGlobals, encodeCode, guestName, verify }, file, text) {
  const isApfl = file.endsWith(".apfl");
  const units = isApfl ? [{ name: "globals", source: text }] : await topLevelFunctions(file, text);
  return units.flatMap(({ name, source }) => {
    try {
      const functions = isApfl ? compileGlobals(source).functions : [compileBuiltin(source)];
      for (const each of functions.flatMap(withNested)) verify(each);
      return functions.map((code) => ({
        name: isApfl ? guestName(code.name) : name,
        code: Buffer.from(encodeCode(code)).toString("base64"),
      }));
    } catch (error) {
      throw new BuildError(`${file}: in ${name}: ${error.stack ?? error.message}${near(error, source)}`);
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
