// Takes one measurement, and prints its figures as a line of JSON. Arguments: GROUP/PROGRAM VARIANT.

import { groups } from "./groups/index.mjs";

const [path, variant] = process.argv.slice(2);
const [name, program] = path.split("/");

try {
  const result = await groups.find((group) => group.name === name).measure(program, variant);
  const figures =
    typeof result === "number"
      ? [[variant, result]]
      : Object.entries(result).map(([part, figure]) => [`${variant} ${part}`, figure]);
  console.log(JSON.stringify(Object.fromEntries(figures)));
} catch (error) {
  console.error(error?.stack ?? String(error));
  process.exitCode = 1;
}
