// Octane's programs, unchanged, with their own checks. Its harness runs for a fixed time, which would give each engine
// different work; here all do the same number of rounds. The programs that Octane warms up first do as many before.

import { besideQuickJs, interpreterBesideQuickJs, loadEngine } from "../engines/index.mjs";
import { geometricMean, packagePath, readText, timeOf } from "../support.mjs";

/** The rounds for each benchmark of a suite take QuickJS about a second, or one round takes longer. */
const SUITES = {
  richards: { rounds: [200] },
  deltablue: { rounds: [100] },
  crypto: { rounds: [150, 8] },
  raytrace: { rounds: [12] },
  // It checks its result in the fifteenth round.
  "navier-stokes": { rounds: [8] },
  splay: { rounds: [200] },
  "earley-boyer": { rounds: [50, 4] },
  regexp: { rounds: [2] },
  pdfjs: { rounds: [4] },
  mandreel: { rounds: [2] },
  gameboy: { rounds: [4], files: ["gbemu-part1", "gbemu-part2"] },
  "code-load": { rounds: [400, 30] },
  box2d: { rounds: [10] },
  zlib: { rounds: [1], files: ["zlib", "zlib-data"] },
  typescript: { rounds: [1], files: ["typescript", "typescript-input", "typescript-compiler"] },
};

const SIX = Object.keys(SUITES).slice(0, 6);

/** What zlib expects of a shell. */
const SHELL = "function print() {} function read() {}";

async function measure(program, variant) {
  const { rounds, files = [program] } = SUITES[program];
  const box = (await loadEngine(variant))();
  box.run(SHELL);
  for (const file of ["base", ...files]) {
    box.run(`${readText(packagePath(`benchmark-octane/lib/octane/${file}.js`))}\n;undefined`);
  }
  box.run("BenchmarkSuite.ResetRNG()");
  const times = [];
  for (const [index, count] of rounds.entries()) {
    const benchmark = `BenchmarkSuite.suites[0].benchmarks[${index}]`;
    const loop = `for (let round = 0; round < ${count}; round++) void ${benchmark}.run()`;
    box.run(`void ${benchmark}.Setup()`);
    if (box.run(`${benchmark}.doWarmup`)) box.run(loop);
    times.push((await timeOf(() => box.run(loop))) / count);
    box.run(`void ${benchmark}.TearDown()`);
  }
  return geometricMean(times);
}

export const octane = {
  name: "octane",
  title: "Octane, in milliseconds for one round",
  programs: Object.keys(SUITES),
  ...besideQuickJs,
  measure,
  targets: [
    { label: "The first six, geometric mean", of: "vs quickjs", programs: SIX, atLeast: 9 },
    { label: "All, geometric mean", of: "vs quickjs", atLeast: 4.5 },
    { label: "The slowest", of: "vs quickjs", statistic: "least", atLeast: 0.9 },
  ],
};

export const octaneInterpreter = {
  name: "octane-interpreter",
  title: "Octane without the jit, in milliseconds for one round",
  programs: Object.keys(SUITES),
  ...interpreterBesideQuickJs,
  measure,
  targets: [
    { label: "The first six, geometric mean", of: "vs quickjs", programs: SIX, atLeast: 1 },
    { label: "All, geometric mean", of: "vs quickjs", atLeast: 1 },
  ],
};
