/** Flags are declared in a table, from which both parsing and the help derive. */

import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import type { Language } from "../index.ts";
import { CommandError } from "./status.ts";
import { writeOutput } from "./streams.ts";

/** What follows a flag. */
export interface Argument<T> {
  /** For the help. */
  readonly placeholder: string;
  /** For the message if `parse` gives undefined. */
  readonly wanted: string;
  parse(text: string): T | undefined;
  /** If set, the argument may be left out, and must otherwise follow an equals sign. */
  readonly usual?: T;
}

interface Flag {
  readonly short?: string;
  readonly help: string;
  readonly takes?: Argument<unknown>;
}

type FlagTable = Record<string, Flag>;

export type FlagValues<Table extends FlagTable> = {
  [Name in keyof Table]?: Table[Name] extends { takes: Argument<infer T> } ? T : true;
};

export interface Call<Table extends FlagTable> {
  /** The last of each. */
  readonly flags: FlagValues<Table>;
  /** The flags that have a value, and the words that are no flags, in order. */
  readonly words: { readonly flag?: keyof Table; readonly text: string }[];
  /** What follows `--`. */
  readonly rest: string[];
}

export const anyText = (placeholder: string, wanted: string): Argument<string> => ({
  placeholder,
  wanted,
  parse: (text) => text,
});

export const oneOf = <T extends string>(placeholder: string, ...choices: T[]): Argument<T> => ({
  placeholder,
  wanted: `one of ${choices.join(", ")}`,
  parse: (text) => choices.find((choice) => choice === text),
});

const languages = oneOf<Language>("NAME", "javascript", "typescript", "apfl");

export const aLanguage: Argument<Language> = {
  ...languages,
  parse: (text) => (text === "js" ? "javascript" : text === "ts" ? "typescript" : languages.parse(text)),
};

export const aNumber: Argument<number> = {
  placeholder: "N",
  wanted: "a number",
  parse: (text) => (text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : undefined),
};

/** A positive number with one of the units or none, or Infinity. */
export const anAmount = (
  placeholder: string,
  wanted: string,
  units: Record<string, number> = {},
): Argument<number> => ({
  placeholder,
  wanted,
  parse(text) {
    if (text.toLowerCase() === "infinity") return Infinity;
    const [, digits, unit = ""] = /^(\d*\.?\d+(?:e\d+)?) ?([a-z]*)$/.exec(text.toLowerCase()) ?? [];
    const amount = Number(digits) * (unit === "" ? 1 : units[unit]);
    return amount > 0 ? amount : undefined;
  },
});

const commonFlags = {
  help: { short: "h", help: "Show this help." },
  version: { short: "v", help: "Show the version." },
} satisfies FlagTable;

export interface Manual {
  readonly command: string;
  readonly usage: string;
  readonly notes: string;
}

/** Undefined if the call asked for the help or the version, which has then been shown. */
export function parseCall<Table extends FlagTable>(
  manual: Manual,
  own: Table,
  args: string[],
): Call<Table> | undefined {
  const table: FlagTable = { ...own, ...commonFlags };
  const { flags, words, rest } = readWords(manual.command, table, args);
  if (flags.help) writeOutput(`${manual.usage}\n\n${flagLines(table)}\n${manual.notes}\n`);
  else if (flags.version) writeOutput(`${packageVersion()}\n`);
  else return { flags: flags as FlagValues<Table>, words, rest };
  return undefined;
}

function readWords(command: string, table: FlagTable, args: string[]): Call<FlagTable> {
  const options = Object.fromEntries(
    Object.entries(table).map(([name, { short, takes }]) => [
      name,
      {
        type: takes && takes.usual === undefined ? ("string" as const) : ("boolean" as const),
        ...(short && { short }),
      },
    ]),
  );
  const flags: Record<string, unknown> = {};
  const call: Call<FlagTable> = { flags: flags as FlagValues<FlagTable>, words: [], rest: [] };
  // The strict mode would refuse a source that starts with a minus.
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === "option-terminator") return { ...call, rest: args.slice(token.index + 1) };
    if (token.kind === "positional") call.words.push({ text: token.value });
    else if (!Object.hasOwn(table, token.name)) {
      throw new CommandError(`unknown flag ${token.rawName}. Try ${command} --help`);
    } else {
      flags[token.name] = flagValue(table[token.name], token.rawName, token.value);
      if (token.value !== undefined) call.words.push({ flag: token.name, text: token.value });
    }
  }
  return call;
}

function flagValue({ takes }: Flag, name: string, text: string | undefined): unknown {
  if (takes === undefined && text !== undefined) throw new CommandError(`${name} takes no value`);
  if (takes === undefined) return true;
  const value = text === undefined ? takes.usual : takes.parse(text);
  if (value !== undefined) return value;
  throw new CommandError(`${name} needs ${takes.wanted}${text === undefined ? "" : `, not ${JSON.stringify(text)}`}`);
}

function flagLines(table: FlagTable): string {
  const rows = Object.entries(table).map(([name, { short, takes, help }]) => {
    const argument = takes && (takes.usual === undefined ? ` ${takes.placeholder}` : `[=${takes.placeholder}]`);
    return [`  ${short ? `-${short},` : "   "} --${name}${argument ?? ""}`, help];
  });
  const width = Math.max(...rows.map(([spelling]) => spelling.length)) + 2;
  return rows.map(([spelling, help]) => `${spelling.padEnd(width)}${help}\n`).join("");
}

export const packageVersion = (): string =>
  JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version;
