import { readFileSync } from "node:fs";

const files = {
  lodash: "lodash/lodash.js",
  marked: "marked/lib/marked.umd.js",
  "js-yaml": "js-yaml/dist/browser/js-yaml.umd.min.js",
  "decimal.js": "decimal.js/decimal.js",
  handlebars: "handlebars/dist/handlebars.js",
  "@babel/parser": "@babel/parser/lib/index.js",
};

/** The text of an npm library, as it is published. */
export const libraryText = (name) =>
  readFileSync(new URL(`../../node_modules/${files[name]}`, import.meta.url), "utf8");

/** An expression that any engine can run, which loads the library as CommonJS does and gives its exports. */
export const libraryExpression = (name) =>
  `(function (module) { (function (exports) {${libraryText(name)}\n}).call(module.exports, module.exports); return module.exports })({ exports: {} })`;
