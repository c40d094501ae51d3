// Runs benchmarks, each measurement in a fresh process, and prints a table of ratios for each group.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { whyMissing } from "./engines/index.mjs";
import { groups } from "./groups/index.mjs";
import { benchPath, median } from "./support.mjs";
import { ratiosOf, summarise, Table } from "./table.mjs";

const USAGE = `Usage: npm run bench -- [options] [GROUP | GROUP/PROGRAM]…

  --only A,B    Measure only these columns, such as cordon,quickjs
  --repeat N    Take the median of N processes for each measurement
  --json FILE   Also write the results to a file, for bench/chart.mjs
  --list        List the groups and their programs
  --help

To profile one measurement: node --cpu-prof --expose-gc bench/measure.mjs GROUP/PROGRAM COLUMN`;

const LONGEST_MEASUREMENT_MS = 180_000;

function refuse(message) {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const text = { type: "string" };
  const flag = { type: "boolean" };
  try {
    return parseArgs({
      allowPositionals: true,
      options: { only: text, repeat: text, json: text, list: flag, help: flag },
    });
  } catch (error) {
    return refuse(error.message);
  }
}

/** The chosen programs of each group that has any. */
function choose(selectors) {
  const matches = (selector, group, program) => selector === group.name || selector === `${group.name}/${program}`;
  for (const selector of selectors) {
    const isKnown = groups.some((group) => group.programs.some((program) => matches(selector, group, program)));
    if (!isKnown) refuse(`There is no benchmark named "${selector}". --list shows them all.`);
  }
  const isChosen = (group, program) =>
    selectors.length === 0 || selectors.some((each) => matches(each, group, program));
  return groups
    .map((group) => ({ group, programs: group.programs.filter((program) => isChosen(group, program)) }))
    .filter(({ programs }) => programs.length > 0);
}

/** Gives each program's figures by column. */
function measureOnce(path, variant) {
  const { status, signal, stdout, stderr } = spawnSync(
    process.execPath,
    ["--expose-gc", benchPath("measure.mjs"), path, variant],
    { encoding: "utf8", timeout: LONGEST_MEASUREMENT_MS },
  );
  if (status !== 0) throw new Error(stderr.trim().split("\n").slice(0, 6).join("\n    ") || `ended by ${signal}`);
  return JSON.parse(stdout.trim().split("\n").at(-1));
}

/**
 * Gives a row for each of the programs, which share a process. The variants take turns, so that a slow spell of the
 * machine hits them alike.
 */
function measurePrograms(group, programs, variants, repeats) {
  const processes = [];
  const failures = {};
  for (let round = 0; round < repeats; round++) {
    for (const variant of variants.filter((each) => !(each in failures))) {
      try {
        processes.push(measureOnce(`${group.name}/${programs}`, variant));
      } catch (error) {
        failures[variant] = error.message;
      }
    }
  }
  return programs.map((program, i) => {
    const samples = {};
    for (const [column, figure] of processes.flatMap((all) => Object.entries(all[i]))) {
      samples[column] = [...(samples[column] ?? []), figure];
    }
    const figures = Object.fromEntries(Object.entries(samples).map(([column, all]) => [column, median(all)]));
    return { program, figures, ratios: ratiosOf(group, figures), failures };
  });
}

function runGroup({ group, programs }, options) {
  console.log(`\n${group.name}: ${group.title}`);
  const variants = group.variants.filter((variant) => {
    if (options.only !== undefined && !options.only.split(",").includes(variant)) return false;
    const reason = whyMissing(variant);
    if (reason !== undefined) console.log(`  ${variant} is skipped: ${reason}`);
    return reason === undefined;
  });
  const table = new Table(group);
  const batches = group.sharesProcess ? [programs] : programs.map((program) => [program]);
  const rows = batches.flatMap((batch) => {
    const measured = measurePrograms(group, batch, variants, Number(options.repeat ?? group.repeats ?? 1));
    for (const row of measured) table.printRow(row);
    return measured;
  });
  const summaries = summarise(group, rows);
  table.printSummaries(summaries);
  return { name: group.name, title: group.title, rows, summaries };
}

const { values: options, positionals } = readArguments();
if (options.repeat !== undefined && !/^[1-9]\d*$/.test(options.repeat)) refuse("--repeat needs a whole number from 1.");
for (const variant of options.only?.split(",") ?? []) {
  if (!groups.some(({ variants }) => variants.includes(variant))) refuse(`There is no column named "${variant}".`);
}

if (options.help) console.log(USAGE);
else if (options.list) for (const { name, programs } of groups) console.log(`${name}: ${programs.join(" ")}`);
else {
  const chosen = choose(positionals);
  const machine = `Node ${process.versions.node} on ${cpus().length} × ${cpus()[0]?.model.trim()}`;
  console.log(machine);
  const results = chosen.map((each) => runGroup(each, options));
  if (options.json !== undefined)
    writeFileSync(options.json, `${JSON.stringify({ machine, groups: results }, null, 2)}\n`);
  const failed = results.flatMap(({ rows }) => rows).filter(({ failures }) => Object.keys(failures).length > 0);
  if (failed.length > 0) process.exitCode = 1;
  console.log(`\nTook ${Math.round(process.uptime())} s. Programs that failed: ${failed.length}.`);
}
