import { COMMAND_ENTRIES, OPTIONAL_ENTRIES } from "./scripts/build/entries.mjs";

/** The entries that may import from Node, beside the commands. */
const ENTRIES_FOR_NODE = ["packages", "pool", "durable", "transport", "inspector", "mcp"];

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
  "tooling",
  "repl",
  "launch",
  "cli",
];

/** The same for the folders of src/sandbox. */
const sandboxLayers = ["types", "state", "marshal", "program", "debugger", "scheduler", "drivers"];
/** Lower folders name the classes of these files as types, which this parser does not tell from other imports. */
const SANDBOX_TYPES = "engine|program/program|marshal/(waiter|run-resources)";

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
      from: { path: `^src/(${[...OPTIONAL_ENTRIES, ...COMMAND_ENTRIES].join("|")})/` },
      to: { path: `^src/(${layers.join("|")})/` },
    },
    {
      name: "tools-use-only-the-public-api-and-the-tooling-entry",
      severity: "error",
      // The editor's page takes apfl's names from their own file, as it must not load the engine.
      from: { path: "^(src/repl|src/cli|playground)/", pathNot: "^playground/page/apfl-language" },
      to: { path: `^src/(${layers.slice(0, layers.indexOf("repl")).join("|")})/`, pathNot: "^src/tooling/index" },
    },
    ...sandboxLayers.map((layer, index) => ({
      name: `sandbox-${layer}-uses-only-lower-layers`,
      severity: "error",
      from: { path: `^src/sandbox/${layer}/` },
      to: {
        path: "^src/sandbox/",
        pathNot: `^src/sandbox/((${sandboxLayers.slice(0, index + 1).join("|")})/|${SANDBOX_TYPES})`,
      },
    })),
    {
      name: "only-entries-for-node-import-from-it",
      severity: "error",
      from: { path: "^src/", pathNot: `^src/(${["launch", "cli", ...ENTRIES_FOR_NODE].join("|")})/` },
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
