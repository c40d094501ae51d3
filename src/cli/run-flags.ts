import type { Tier } from "../index.ts";
import { type Argument, aLanguage, aNumber, anAmount, anyText, type FlagValues, type Manual, oneOf } from "./flags.ts";

const aSource = anyText("SOURCE", "a source text");
const aCount = anAmount("N", "a positive number, such as 5000 or 1e6");
const aTime = anAmount("TIME", "a time, such as 500ms, 2s or 1m", {
  ms: 1,
  s: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
});
const aSize = anAmount("SIZE", "a size, such as 512K, 64M or 1G", {
  b: 1,
  ...Object.fromEntries(
    [..."kmg"].flatMap((prefix, i) => ["", "b", "ib"].map((end) => [prefix + end, 1024 ** (i + 1)])),
  ),
});

const anAddress: Argument<{ host?: string; port?: number }> = {
  placeholder: "ADDR",
  wanted: "PORT, HOST or HOST:PORT",
  usual: {},
  parse(text) {
    const [whole, host, port] = /^(\[[^\]]+\]|[^:]+)?(?::(\d+))?$/.exec(/^\d+$/.test(text) ? `:${text}` : text) ?? [];
    return whole ? { host, port: port === undefined ? undefined : Number(port) } : undefined;
  },
};

export const runFlags = {
  command: { short: "c", takes: aSource, help: "Run this text." },
  eval: { short: "e", takes: aSource, help: "The same as -c." },
  "print-last": { short: "l", help: "Print the last value." },
  module: { short: "m", help: "Treat JavaScript as a module." },
  language: { takes: aLanguage, help: "javascript, typescript or apfl, if no extension says." },
  repl: { help: "Start the REPL after the files, also without a terminal." },
  node: { help: "Give Node's globals and modules, and the project's packages." },
  sandbox: { help: "Grant nothing but output, and apply the library's limits." },
  "max-steps": { takes: aCount, help: "Stop after so many steps." },
  "max-time": { takes: aTime, help: "Stop after so much running time, such as 2s or 500ms." },
  "max-memory": { takes: aSize, help: "Stop at so much live data, such as 64M." },
  "max-depth": { takes: aCount, help: "Allow so many nested calls. The default is 1000000." },
  seed: { takes: aNumber, help: "Seed the random numbers." },
  stats: { help: "Report steps, memory and time on standard error." },
  inspect: { takes: anAddress, help: "Let DevTools or VS Code attach, at 127.0.0.1:9229." },
  "inspect-wait": { takes: anAddress, help: "The same, and wait until one has." },
  "inspect-brk": { takes: anAddress, help: "The same, and stop at the first statement." },
  "cpu-prof": { help: "Write a profile that DevTools can open." },
  "cpu-prof-dir": { takes: anyText("DIR", "the name of a folder"), help: "The folder of that profile." },
  "cpu-prof-name": { takes: anyText("FILE", "the name of a file"), help: "Its name." },
  tier: { takes: oneOf<Tier>("NAME", "auto", "interpreter", "compiled"), help: "auto, interpreter or compiled." },
  interpreter: { short: "b", help: "Use the bytecode interpreter alone." },
  tokens: { short: "T", help: "Print the tokens, and stop." },
  parse: { short: "P", help: "Print the syntax tree, and stop." },
  "show-tree": { short: "A", help: "Print the syntax tree, then run." },
  "show-bytecode": { short: "d", help: "Print the bytecode, then run." },
  "collect-always": { short: "g", help: "Collect at every allocation. Very slow." },
  "no-color": { short: "i", help: "Use no colours." },
  "no-excerpts": { short: "s", help: "Show no source lines in errors." },
  "use-test262-global": { help: "Provide $262, for the standard's test suite." },
};

export type RunFlags = FlagValues<typeof runFlags>;

export const runManual = (command: string): Manual => ({
  command,
  usage: `Usage: ${command} [options] [file…] [-- args…]
       ${command === "apfl" ? "apflc" : "cordon compile"} file [-o out]${command === "apfl" ? "" : "\n       cordon mcp --config file"}

Runs the files in order in one sandbox, each in the language of its extension:
.js, .ts, .apfl, or compiled .cbc. With no file it reads standard input, as a
REPL if that is a terminal.`,
  notes: `Exit status: 0; 1 for an error in the script; 2 for a wrong call or an unreadable
file; 3 for a limit.`,
});
