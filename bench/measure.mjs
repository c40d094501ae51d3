// Takes measurements in this process, and prints a line of JSON: the figures of each program in a list.
// Arguments: GROUP/PROGRAM[,PROGRAM]… VARIANT. Without a program, all of the group's.

import { groups } from "./groups/index.mjs";

const [path, variant] = process.argv.slice(2);
const [name, list] = path.split("/");

const byColumn = (result) =>
  typeof result === "number"
    ? { [variant]: result }
    : Object.fromEntries(Object.entries(result).map(([part, figure]) => [`${variant} ${part}`, figure]));

try {
  const group = groups.find((each) => each.name === name);
  const figures = [];
  for (const program of list?.split(",") ?? group.programs)
    figures.push(byColumn(await group.measure(program, variant)));
  console.log(JSON.stringify(figures));
} catch (error) {
  console.error(error?.stack ?? String(error));
  process.exitCode = 1;
}
