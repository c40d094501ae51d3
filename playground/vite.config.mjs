import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { defineConfig, normalizePath } from "vite";
import { esbuildOptions } from "../scripts/build/esbuild-options.mjs";

const pathOf = (relative) => normalizePath(fileURLToPath(new URL(relative, import.meta.url)));
const WORKER = pathOf("worker/main.ts");

/** Leaves the worker's `import()` to Vite, which makes a file of it that loads on demand. */
const lazyImports = {
  name: "lazy-imports",
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === "dynamic-import" ? { path: normalizePath(resolve(resolveDir, path)), external: true } : undefined,
    );
  },
};

/** The engine is only fast as the package's build makes it: in one function's scope, with its constants inlined. */
const bundledWorker = () => ({
  name: "bundled-worker",
  enforce: "pre",
  async load(id) {
    if (id.split("?")[0] !== WORKER) return undefined;
    const { outputFiles, metafile } = await build({
      ...esbuildOptions,
      entryPoints: [WORKER],
      format: "iife",
      banner: { js: '"use strict";' },
      metafile: true,
      plugins: [...esbuildOptions.plugins, lazyImports],
    });
    for (const input of Object.keys(metafile.inputs)) this.addWatchFile(pathOf(`../${input}`));
    return outputFiles[0].text;
  },
});

export default defineConfig({
  root: pathOf("."),
  // Any folder of any static server can hold the built page.
  base: "./",
  cacheDir: pathOf("../.cache/vite"),
  plugins: [bundledWorker()],
  worker: { format: "es", plugins: () => [bundledWorker()] },
  build: { chunkSizeWarningLimit: 1000 },
});
