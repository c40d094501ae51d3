/** The ways in which a command ends. */

import { getSystemErrorMap } from "node:util";

export const enum Status {
  Success = 0,
  ScriptError = 1,
  WrongCall = 2,
  Limit = 3,
  /** sysexits.h's EX_SOFTWARE. */
  Fault = 70,
}

/** A wrong call, or a file that cannot be used. The message is one line for people. */
export class CommandError extends Error {}

/** The script asks to end the process. */
export class Exit {
  constructor(readonly status: number) {}
}

const PLAINER_REASONS: Record<string, string> = { EISDIR: "it is a folder", ENOENT: "no such file or folder" };

/** `action` is what failed, such as "read notes.txt". */
export function systemFailure(action: string, error: unknown): CommandError {
  const { code = "", errno = 0, message } = error as NodeJS.ErrnoException;
  return new CommandError(
    `cannot ${action}: ${PLAINER_REASONS[code] ?? getSystemErrorMap().get(errno)?.[1] ?? message}`,
  );
}
