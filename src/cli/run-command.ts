/** `cordon` and `apfl`. */

import { type Language, LimitError, type Limits, type Sandbox, type SandboxOptions, ScriptError } from "../index.ts";
import { runAndPrint, shellSandbox, showBytecode, showView, sizeText, type View } from "../tooling/index.ts";
import { inspectAddress, profilePath, startInspector, writeProfile } from "./debugging.ts";
import { parseCall } from "./flags.ts";
import { type Defaults, type Input, inputOf, isScriptName, readInput, STANDARD_INPUT } from "./inputs.ts";
import { reportFailure } from "./main.ts";
import { nodeOptions } from "./node-project.ts";
import { runRepl, type TerminalOptions } from "./repl.ts";
import { type RunFlags, runFlags, runManual } from "./run-flags.ts";
import { CommandError, Status } from "./status.ts";
import { wantsColors, writeError, writeOutput } from "./streams.ts";
import { NodeSystem } from "./system.ts";

const OPEN_LIMITS: Limits = { time: Infinity, wall: Infinity, memory: Infinity, depth: 1_000_000 };
const ERROR_LEVELS = ["warn", "error", "trace", "assert"];

export async function runCommand(command: string, usualLanguage: Language, args: string[]): Promise<number> {
  const call = parseCall(runManual(command), runFlags, args);
  if (call === undefined) return Status.Success;
  const { flags, words, rest } = call;
  const defaults = { language: flags.language ?? usualLanguage, module: flags.module, isAbsolute: flags.node };
  const sources = words.filter(({ flag }) => flag === undefined || flag === "command" || flag === "eval");
  const onlyShows = flags.tokens || flags.parse;
  const wantsRepl = !onlyShows && (flags.repl || (sources.length === 0 && process.stdin.isTTY));
  if (sources.length === 0 && !wantsRepl) sources.push({ text: STANDARD_INPUT });

  const script = sources.find(({ flag }) => flag === undefined)?.text;
  const profileFile = profilePath(flags);
  const sandbox = makeSandbox(flags, rest, flags.node ? await nodeOptions(script, rest, flags.sandbox === true) : {});
  const inspector = inspectAddress(flags) && (await startInspector(sandbox, flags, script));
  const started = performance.now();
  let steps = 0;
  let status: number = Status.Success;
  let failure: unknown;
  try {
    for (const [index, { flag, text }] of sources.entries()) {
      // A file is read in its turn, as an earlier script may write it.
      const input = flag ? inputOf(text, "<command>", defaults) : readFile(text, defaults, index > 0);
      for (const view of viewsOf(flags)) writeOutput(`${viewOf(view, input)}\n`);
      if (onlyShows) continue;
      await runInput(sandbox, input, flags["print-last"] === true && index === sources.length - 1).finally(() => {
        steps += sandbox.steps;
      });
    }
    if (wantsRepl) steps += await runRepl(sandbox, replOptions(defaults.language, flags));
  } catch (error) {
    status = reportFailure(error, { colors: !flags["no-color"], excerpts: !flags["no-excerpts"] });
    if (isScriptFailure(error)) failure = error.format();
  } finally {
    if (profileFile !== undefined) writeProfile(sandbox, profileFile);
  }
  if (flags.stats) {
    const time = (performance.now() - started).toFixed(1);
    writeError(`steps: ${steps}\nmemory: ${sizeText(sandbox.usage.memory)}\ntime: ${time} ms\n`);
  }
  await inspector?.finish(failure);
  return status;
}

const isScriptFailure = (error: unknown): error is ScriptError | LimitError =>
  error instanceof ScriptError || error instanceof LimitError;

function readFile(path: string, defaults: Defaults, followsScript: boolean): Input {
  try {
    return readInput(path, defaults);
  } catch (error) {
    const mayBeArgument = followsScript && error instanceof CommandError && !isScriptName(path);
    throw mayBeArgument ? new CommandError(`${error.message}. A script's arguments go after --`) : error;
  }
}

function makeSandbox(flags: RunFlags, args: string[], forNode: SandboxOptions): Sandbox {
  const usual = flags.sandbox ? {} : OPEN_LIMITS;
  const system = flags.sandbox ? undefined : new NodeSystem(args);
  let zone: string | undefined;
  return shellSandbox({
    limits: {
      steps: flags["max-steps"],
      time: flags["max-time"] ?? usual.time,
      wall: usual.wall,
      memory: flags["max-memory"] ?? usual.memory,
      depth: flags["max-depth"] ?? usual.depth,
    },
    console: (level, text) => (ERROR_LEVELS.includes(level) ? writeError : writeOutput)(`${text}\n`),
    modules: system?.loadModule,
    tier: flags.interpreter ? "interpreter" : flags.tier,
    seed: flags.seed,
    debug: inspectAddress(flags) !== undefined,
    profile: flags["cpu-prof"],
    test262: flags["use-test262-global"],
    collectAlways: flags["collect-always"],
    ...forNode,
    system,
    systemZone: () => (zone ??= machineZone()),
  });
}

/** A `TZ` that the host does not know gives no name, or one that it would not accept. */
function machineZone(): string {
  const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  return timeZone && timeZone !== "Etc/Unknown" ? timeZone : "UTC";
}

function viewsOf(flags: RunFlags): View[] {
  const wanted = { tokens: flags.tokens, tree: flags.parse || flags["show-tree"], bytecode: flags["show-bytecode"] };
  return (["tokens", "tree", "bytecode"] as const).filter((view) => wanted[view]);
}

function viewOf(view: View, { source, options }: Input): string {
  if (typeof source === "string") return showView(view, source, options);
  if (view === "bytecode") return showBytecode(source);
  throw new CommandError(`cannot show the ${view} of ${options.filename}: it is compiled. Try -d`);
}

async function runInput(sandbox: Sandbox, { source, options }: Input, printsValue: boolean): Promise<void> {
  writeOutput(await runAndPrint(sandbox, source, options, printsValue));
}

function replOptions(language: Language, flags: RunFlags): TerminalOptions {
  const colors = !flags["no-color"] && wantsColors("stdout");
  return {
    language,
    colors,
    onInput(text, options) {
      for (const view of viewsOf(flags)) writeOutput(`${showView(view, text, options)}\n`);
    },
    describeError(error) {
      if (!isScriptFailure(error)) throw error;
      return `${error.format({ colors: colors && wantsColors("stderr"), excerpts: !flags["no-excerpts"] })}\n`;
    },
  };
}
