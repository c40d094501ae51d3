// The entries of the package, as package.json lists them.

import { read } from "./files.mjs";

export const manifest = JSON.parse(read("package.json"));

/** These are made of the engine's own parts, and share its bundle. */
export const CORE_ENTRIES = ["index", "stack"];

/** These are written on the public API, each in src/NAME/index.ts, and have a bundle each. */
export const OPTIONAL_ENTRIES = Object.keys(manifest.exports)
  .map((path) => path.slice("./".length))
  .filter((name) => name !== "" && name !== "package.json" && !CORE_ENTRIES.includes(name));

/** These are built in the same way for Node, but only a command loads them. */
export const COMMAND_ENTRIES = ["mcp"];

/** The path of an entry's source under src, without the extension. */
export const sourceOfEntry = (name) => (CORE_ENTRIES.includes(name) ? name : `${name}/index`);
