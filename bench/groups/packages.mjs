// What users do most: load an npm library into a new sandbox, and do one task with it.

import { besideQuickJs, loadEngine } from "../engines/index.mjs";
import { libraryScript, taskOf } from "../npm-libraries.mjs";
import { check, expectationOf, timeOf } from "../support.mjs";

/** How often a task calls its program's `main`, so that QuickJS needs 0.3 to 2 s for it. */
const ROUNDS = {
  marked: 5,
  acorn: 4,
  "js-yaml": 6,
  handlebars: 16,
  lodash: 10,
  "crypto-js": 7,
  moment: 7,
  zod: 12,
  papaparse: 15,
  "babel-parser": 6,
  decimal: 14,
  diff: 8,
  fuse: 5,
  pako: 4,
};

function loadAndUse(createSandbox, program) {
  const [library, task] = [libraryScript(program), taskOf(program)];
  const use = `(() => {${task}\nreturn Array.from({ length: ${ROUNDS[program]} }, main).pop(); })()`;
  return timeOf(async () => {
    const box = createSandbox();
    box.run(library);
    check(await box.run(use), expectationOf(task));
    box.dispose();
  });
}

const inOneProcess = { programs: Object.keys(ROUNDS), sharesProcess: true, ...besideQuickJs };

export const cold = {
  name: "cold",
  title: "npm libraries, each loaded and used once, one after another in a process, in milliseconds",
  ...inOneProcess,
  repeats: 3,
  measure: async (program, variant) => loadAndUse(await loadEngine(variant), program),
  targets: [
    { label: "Geometric mean", of: "vs quickjs", atLeast: 1.2 },
    { label: "The slowest", of: "vs quickjs", statistic: "least", atLeast: 0.7 },
  ],
};

export const fifth = {
  name: "fifth",
  title: "The same in the fifth new sandbox, in milliseconds",
  ...inOneProcess,
  async measure(program, variant) {
    const createSandbox = await loadEngine(variant);
    for (let i = 1; i < 5; i++) await loadAndUse(createSandbox, program);
    return loadAndUse(createSandbox, program);
  },
  targets: [
    { label: "Geometric mean", of: "vs quickjs", atLeast: 2.5 },
    { label: "The slowest", of: "vs quickjs", statistic: "least", atLeast: 1.3 },
  ],
};
