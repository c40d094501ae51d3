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
      name: "only-cli-imports-from-node",
      severity: "error",
      from: { pathNot: "^src/cli/" },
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
