// npm libraries as single scripts that run on every engine, and the programs that use them.

import { execFileSync } from "node:child_process";
import { benchPath, readText } from "./support.mjs";

/** Each package's own CommonJS bundle, under node_modules. */
const BUNDLES = {
  acorn: "acorn/dist/acorn.js",
  "babel-parser": "@babel/parser/lib/index.js",
  "crypto-js": "crypto-js/crypto-js.js",
  decimal: "decimal.js/decimal.js",
  diff: "diff/dist/diff.js",
  fuse: "fuse.js/dist/fuse.cjs",
  handlebars: "handlebars/dist/handlebars.js",
  "js-yaml": "js-yaml/dist/js-yaml.cjs.js",
  lodash: "lodash/lodash.js",
  marked: "marked/lib/marked.umd.js",
  moment: "moment/moment.js",
  pako: "pako/dist/pako.cjs.js",
  papaparse: "papaparse/papaparse.js",
};

const installed = (path) => benchPath(`../node_modules/${path}`);

/** For a package that ships only its modules. */
const bundled = (name) =>
  execFileSync(installed(".bin/esbuild"), ["--bundle", "--format=cjs", installed(`${name}/index.js`)], {
    encoding: "utf8",
    maxBuffer: Infinity,
  });

/** A script that leaves the library's exports in `library`. */
export function libraryScript(name) {
  const text = name in BUNDLES ? readText(installed(BUNDLES[name])) : bundled(name);
  const load = `(function (module, exports) {${text}\n}).call(module.exports, module, module.exports)`;
  return `var library = (() => { const module = { exports: {} }; ${load}; return module.exports; })();`;
}

/** A program whose `main` uses `library`. */
export const taskOf = (name) => readText(benchPath(`programs/libraries/${name}.js`));
