// Runs the files of web-platform-tests that expected.txt lists, or those whose paths start with the arguments.
//
//   --verbose   lists every subtest that fails
//   --update    writes the counts to expected.txt. An argument that names a new file adds it

import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { EXPECTED_FILE, expected, hasSuite, howToGetSuite, runFile } from "./suite.mjs";

const options = { verbose: { type: "boolean" }, update: { type: "boolean" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });

const isChosen = (path) => positionals.length === 0 || positionals.some((start) => path.startsWith(start));
const paths = [...new Set([...expected.keys(), ...positionals.filter((path) => path.endsWith(".any.js"))])].filter(
  isChosen,
);

if (!hasSuite || paths.length === 0) {
  console.error(hasSuite ? `No file of expected.txt starts with ${positionals.join(" or ")}` : howToGetSuite);
  process.exit(2);
}

const byFolder = new Map();
for (const path of paths) {
  const { passed, failures } = await runFile(path);
  const isWorse = passed < (expected.get(path) ?? 0);
  if (isWorse) console.log(`${path}: ${passed} pass, but ${expected.get(path)} should`);
  if (isWorse || values.verbose) for (const failure of failures) console.log(`  ${path}: ${failure}`);
  if (isWorse && !values.update) process.exitCode = 1;
  expected.set(path, passed);
  const [folder] = path.split("/");
  byFolder.set(folder, (byFolder.get(folder) ?? 0) + passed);
}
for (const [folder, passed] of byFolder) console.log(`${folder.padEnd(14)} ${passed} pass`);

if (values.update) {
  const rows = [...expected].map(([path, count]) => `${path} ${count}\n`);
  writeFileSync(EXPECTED_FILE, rows.sort().join(""));
}
