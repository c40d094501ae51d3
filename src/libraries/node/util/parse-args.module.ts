/** https://nodejs.org/api/util.html#utilparseargsconfig. The package does all but `allowNegative`. */

import { parseArgs as parseByPackage } from "@pkgjs/parseargs";
import { codedError } from "../errors.module.ts";
import process from "../process.module.ts";
import type { Any, Options } from "../types.ts";

function parse(config: Options): Options {
  try {
    return parseByPackage(config);
  } catch (error) {
    // The package's are plain errors.
    throw (error as Any).code ? codedError(TypeError, (error as Any).code, (error as Error).message) : error;
  }
}

export function parseArgs(given: Options = {}): Options {
  const config: Options = { ...given, args: given.args ?? process.argv.slice(2) };
  if (!config.allowNegative) return parse(config);
  const known: Options = config.options ?? {};
  const switches = Object.keys(known).filter((name) => known[name].type === "boolean");
  const options = { ...Object.fromEntries(switches.map((name) => [`no-${name}`, { type: "boolean" }])), ...known };
  const { values: found, positionals, tokens } = parse({ ...config, options, tokens: true });
  const values: Options = Object.create(null);
  const settings = new Map<string, boolean[]>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const isNegative =
      token.rawName.startsWith("--no-") && token.value === undefined && !Object.hasOwn(known, token.name);
    if (isNegative) {
      delete found[token.name];
      token.name = token.name.slice("no-".length);
    }
    values[token.name] = undefined;
    if (token.value === undefined) settings.set(token.name, [...(settings.get(token.name) ?? []), !isNegative]);
  }
  Object.assign(values, found);
  for (const [name, list] of settings) values[name] = known[name]?.multiple ? list : list.at(-1);
  return config.tokens ? { values, positionals, tokens } : { values, positionals };
}
