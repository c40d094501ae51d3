import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

export const MEGABYTE = 2 ** 20;

export const benchPath = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const packagePath = (specifier) => createRequire(import.meta.url).resolve(specifier);

export const readText = (path) => readFileSync(path, "utf8");

/** The names of the programs in a folder of bench/programs. */
export const programsIn = (folder, extension) =>
  readdirSync(benchPath(`programs/${folder}`))
    .filter((file) => file.endsWith(extension))
    .map((file) => file.slice(0, -extension.length))
    .sort();

/** What a program's comment says that it gives. */
export const expectationOf = (source) => /^(?:\/\/|#) expect: (.*)$/m.exec(source)[1];

export function check(actual, expected) {
  if (String(actual) !== String(expected)) throw new Error(`Wrong result: ${actual}, expected ${expected}`);
}

/** In milliseconds. */
export async function timeOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The milliseconds of one round, after as many rounds for warming up as are then timed. */
export async function warmTimeOf(rounds, round) {
  const all = async () => {
    for (let i = 0; i < rounds; i++) await round();
  };
  await all();
  return (await timeOf(all)) / rounds;
}

/** The milliseconds of a whole process, which must print what is expected. */
export const timeOfProcess = (command, args, expected) =>
  timeOf(() => {
    const { stdout, stderr } = spawnSync(command, args, { encoding: "utf8", cwd: benchPath(".") });
    check(stdout.trim() || stderr, expected);
  });

/** `process.memoryUsage()`, without garbage. */
export function settledMemory() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage();
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const geometricMean = (numbers) =>
  Math.exp(numbers.reduce((sum, number) => sum + Math.log(number), 0) / numbers.length);

export const shortNumber = (number) => (Math.abs(number) >= 100 ? number.toFixed(0) : number.toPrecision(3));

/** Makes the `measure` of programs that are each `[body, expected, rounds]`. `engines` has what runs a body, by variant. */
export const bodyMeasurer = (engines) => (programs, usualRounds) => (program, variant) => {
  const [body, expected, rounds = usualRounds] = programs[program];
  return warmTimeOf(rounds, async () => check(await engines[variant](body), expected));
};
