import { FormatError, LimitError, ScriptError } from "../index.ts";
import type { FormatOptions } from "../tooling/index.ts";
import { CommandError, Exit, Status } from "./status.ts";
import { flushOutput, wantsColors, writeError } from "./streams.ts";

/** Reports what ended a script, and gives the exit status. Anything else is thrown on. */
export function reportFailure(error: unknown, { colors, excerpts }: FormatOptions): number {
  if (error instanceof Exit) return error.status;
  // From `process.exit`. An error that a script has only named so has no number as its value.
  if (error instanceof ScriptError && error.kind === "Exit" && typeof error.value === "number")
    return error.value & 255;
  if (!(error instanceof ScriptError || error instanceof LimitError)) throw error;
  writeError(`${error.format({ colors: colors && wantsColors("stderr"), excerpts })}\n`);
  return error instanceof LimitError ? Status.Limit : Status.ScriptError;
}

/** Runs a command, which gives its exit status. */
export async function main(name: string, command: () => number | Promise<number>): Promise<void> {
  try {
    process.exitCode = await command();
    flushOutput();
  } catch (error) {
    const isExpected = error instanceof CommandError || error instanceof FormatError;
    process.exitCode = isExpected ? Status.WrongCall : Status.Fault;
    writeError(
      `${name}: ${isExpected ? error.message : `a fault in Cordon itself: ${(error as Error)?.stack ?? error}`}\n`,
    );
  }
}
