// Fails on any cycle of imports in src, but for those listed here. Imports of types alone do not count, and since
// dependency-cruiser cannot tell those apart with this TypeScript, the graph comes from esbuild.

import { build } from "esbuild";
import { filesUnder, root } from "./build/files.mjs";

/** Each is a set of files that may import each other, and the reason why. */
const ALLOWED = [
  ...["javascript/compiler/parse", "javascript/compiler/scopes", "javascript/compiler/emit", "apfl/compiler"].map(
    (folder) => ({ files: new RegExp(`^src/${folder}/`), reason: "Each part of a grammar can hold the others." }),
  ),
  {
    files: /^src\/jit\/templates\/(calls|inlining|properties)\./,
    reason: "An inlined call or getter holds further ones.",
  },
  {
    files: /^src\/machine\/(?!caches\/(cache|lookup))/,
    reason: "Instructions make calls, and calls run instructions.",
  },
  { files: /^src\/objects\/js\/(?!library)/, reason: "Objects, their conversions and their realm are one unit." },
  { files: /^src\/objects\/apfl\/(dict|equality|hash|key-table)\./, reason: "A dict can be the key of a dict." },
  { files: /^src\/sandbox\/marshal\//, reason: "A function that crosses makes its arguments and results cross." },
];

async function importGraph() {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: filesUnder("src", ".ts").filter((file) => !/^src\/generated\/|\.guest\.ts$/.test(file)),
    plugins: [{ name: "one-file", setup: (build) => build.onResolve({ filter: /./ }, asExternal) }],
    bundle: true,
    format: "esm",
    outdir: ".cache/cycles",
    write: false,
    metafile: true,
    logLevel: "error",
  });
  const importsOf = ([file, { imports }]) => [
    file,
    imports
      .filter(({ path }) => path.startsWith("."))
      .map(({ path }) => new URL(path, `file:///${file}`).pathname.slice(1)),
  ];
  return new Map(Object.entries(metafile.inputs).map(importsOf));
}

function asExternal({ kind, path }) {
  return kind === "entry-point" ? undefined : { path, external: true };
}

/** Tarjan's strongly connected components, of more than one file. */
function cyclesIn(graph) {
  const order = new Map();
  const open = [];
  const cycles = [];
  const visit = (file) => {
    const index = order.size;
    order.set(file, index);
    open.push(file);
    let lowest = index;
    for (const next of graph.get(file) ?? []) {
      lowest = Math.min(lowest, !order.has(next) ? visit(next) : open.includes(next) ? order.get(next) : lowest);
    }
    const component = lowest === index ? open.splice(open.indexOf(file)) : [];
    if (component.length > 1) cycles.push(component.sort());
    return lowest;
  };
  for (const file of graph.keys()) if (!order.has(file)) visit(file);
  return cycles;
}

const cycles = cyclesIn(await importGraph());
const covers = ({ files }, cycle) => cycle.every((file) => files.test(file));
const faults = [
  ...cycles
    .filter((cycle) => !ALLOWED.some((allowed) => covers(allowed, cycle)))
    .map((cycle) => `These files import each other:\n  ${cycle.join("\n  ")}`),
  ...ALLOWED.filter((allowed) => !cycles.some((cycle) => covers(allowed, cycle))).map(
    ({ files }) => `There is no longer a cycle in ${files}: take it off the list`,
  ),
];
console.log(faults.join("\n") || `No import cycles, but for ${cycles.length} in the ${ALLOWED.length} listed places`);
process.exitCode = faults.length > 0 ? 1 : 0;
