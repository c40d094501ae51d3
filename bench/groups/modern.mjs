// Programs in today's JavaScript, and npm libraries at work. Each has a function `main`, and a comment with its result.

import { besideQuickJs, interpreterBesideQuickJs, loadEngine } from "../engines/index.mjs";
import { libraryScript, taskOf } from "../npm-libraries.mjs";
import { benchPath, check, expectationOf, programsIn, readText, timeOf, warmTimeOf } from "../support.mjs";

const ROUNDS = 10;
/** So many other scripts come first in a process that is warm. */
const EARLIER_SCRIPTS = 5;

const LIBRARIES = ["babel-parser", "decimal", "handlebars", "js-yaml", "lodash", "marked"];

const topics = programsIn("modern", ".js");

const sourceOf = (program) =>
  LIBRARIES.includes(program) ? taskOf(program) : readText(benchPath(`programs/modern/${program}.js`));

export const modern = {
  name: "modern",
  title: "Modern code and npm libraries, in milliseconds for one round",
  programs: [...topics, ...LIBRARIES],
  ...besideQuickJs,
  async measure(program, variant) {
    const source = sourceOf(program);
    const box = (await loadEngine(variant))();
    if (LIBRARIES.includes(program)) box.run(libraryScript(program));
    box.run(`${source}\n;undefined`);
    return warmTimeOf(ROUNDS, async () => check(await box.run("main()"), expectationOf(source)));
  },
  targets: [
    { label: "Geometric mean", of: "vs quickjs", atLeast: 6 },
    { label: "The slowest", of: "vs quickjs", statistic: "least", atLeast: 0.8 },
  ],
};

export const modernInterpreter = {
  ...modern,
  name: "modern-interpreter",
  title: "Modern code and npm libraries without the jit, in milliseconds for one round",
  ...interpreterBesideQuickJs,
  targets: [{ label: "Geometric mean", of: "vs quickjs", atLeast: 1 }],
};

/** Parses and runs a program once, in a new sandbox. */
function runOnce(createSandbox, program) {
  const source = sourceOf(program);
  // In a function of its own, a program's top-level names are fast on plain V8 too.
  const script = `(() => {${source}\nreturn main(); })()`;
  const box = createSandbox();
  return timeOf(async () => check(await box.run(script), expectationOf(source)));
}

const shortScripts = (atLeast) => ({
  programs: topics,
  ...besideQuickJs,
  targets: [{ label: "Geometric mean", of: "vs quickjs", atLeast }],
});

export const short = {
  name: "short",
  title: "One round, parsing included, as the first script of a process, in milliseconds",
  ...shortScripts(1.2),
  measure: async (program, variant) => runOnce(await loadEngine(variant), program),
};

export const shortWarm = {
  name: "short-warm",
  title: `The same in a process that has run ${EARLIER_SCRIPTS} other scripts, in milliseconds`,
  ...shortScripts(1),
  async measure(program, variant) {
    const createSandbox = await loadEngine(variant);
    const first = topics.indexOf(program) + 1;
    for (let i = first; i < first + EARLIER_SCRIPTS; i++) await runOnce(createSandbox, topics[i % topics.length]);
    return runOnce(createSandbox, program);
  },
};
