import { OPTIONAL_ENTRIES } from "./scripts/build/entries.mjs";

/** The entries that may import from Node, beside the commands. */
const ENTRIES_FOR_NODE = ["packages", "pool", "durable", "inspector", "mcp"];

/** A folder of src imports only from the folders before it. */
const layers = [
  "bytecode",
  "heap",
  "objects",
  "runtime",
  "machine",
  "jit",
  "regex",
  "javascript",
  "apfl",
  "formats",
  "sandbox",
  "stack-api",
  "repl",
  "cli",
];

export default {
  forbidden: [
    ...layers.slice(0, -1).map((layer, index) => ({
      name: `${layer}-imports-only-lower-layers`,
      severity: "error",
      from: { path: `^src/${layer}/` },
      to: { path: `^src/(${layers.slice(index + 1).join("|")})/` },
    })),
    {
      name: "optional-entries-use-only-the-public-api",
      severity: "error",
      from: { path: `^src/(${OPTIONAL_ENTRIES.join("|")})/` },
      to: { path: `^src/(${layers.join("|")})/` },
    },
    {
      name: "only-entries-for-node-import-from-it",
      severity: "error",
      from: { pathNot: `^src/(${["cli", ...ENTRIES_FOR_NODE].join("|")})/` },
      to: { dependencyTypes: ["core"] },
    },
    {
      name: "compilers-do-not-need-their-own-output",
      severity: "error",
      from: { path: "^src/(javascript|apfl)/compiler/" },
      to: { path: "^src/generated/" },
    },
    { name: "every-import-resolves", severity: "error", from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    parser: "swc",
    doNotFollow: { path: "node_modules" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "default"] },
  },
};
