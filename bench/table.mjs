// Works out a group's ratios, compares them with its targets, and prints both.

import { geometricMean, shortNumber } from "./support.mjs";

const MIN_WIDTH = 9;

/** By label. A ratio of which one figure is missing is left out. */
export function ratiosOf(group, figures) {
  const ratios = group.ratios.map(({ label, of, to }) => [label, figures[of] / figures[to]]);
  return Object.fromEntries(ratios.filter(([, ratio]) => Number.isFinite(ratio)));
}

/** The targets for which all the figures are there. */
export function summarise(group, rows) {
  return group.targets.flatMap(({ label, of, programs = group.programs, statistic = "mean", atLeast, atMost }) => {
    const numbers = programs.map((name) => {
      const row = rows.find(({ program }) => program === name);
      return row?.ratios[of] ?? row?.figures[of];
    });
    if (numbers.includes(undefined)) return [];
    const value = { mean: geometricMean(numbers), least: Math.min(...numbers), most: Math.max(...numbers) }[statistic];
    return [{ label, value, atLeast, atMost, isMet: atMost === undefined ? value >= atLeast : value <= atMost }];
  });
}

export class Table {
  constructor(group) {
    this.columns = group.columns ?? group.variants;
    this.ratios = group.ratios.map(({ label }) => label);
    this.nameWidth = Math.max(...group.programs.map((program) => program.length));
    this.printLine("", [...this.columns, ...this.ratios]);
  }

  printRow({ program, figures, ratios, failures }) {
    this.printLine(program, [
      ...this.columns.map((column) => (column in figures ? shortNumber(figures[column]) : "-")),
      ...this.ratios.map((label) => (label in ratios ? `${shortNumber(ratios[label])}×` : "-")),
    ]);
    for (const [variant, message] of Object.entries(failures)) console.log(`    FAILED on ${variant}: ${message}`);
  }

  printSummaries(summaries) {
    for (const { label, value, atLeast, atMost, isMet } of summaries) {
      const target = atMost === undefined ? `at least ${atLeast}` : `at most ${atMost}`;
      console.log(`  ${label}: ${shortNumber(value)} (target ${target}: ${isMet ? "met" : "MISSED"})`);
    }
  }

  printLine(name, cells) {
    const headings = [...this.columns, ...this.ratios];
    const padded = cells.map((cell, i) => cell.padStart(Math.max(headings[i].length, MIN_WIDTH)));
    console.log(`  ${name.padEnd(this.nameWidth)}  ${padded.join("  ")}`);
  }
}
