/** The REPL's lines, kept between runs. History is a convenience: a file that cannot be used is not worth an error. */

import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

export const HISTORY_LINES = 1000;
const PRIVATE = { mode: 0o600 };

function withHistoryFile<T>(use: (path: string) => T): T | undefined {
  try {
    const path = process.env.CORDON_HISTORY ?? join(homedir(), ".cordon_history");
    return path === "" ? undefined : use(path);
  } catch {
    return undefined;
  }
}

/** The newest first, as readline wants it. */
export function readHistory(): string[] {
  const lines = withHistoryFile((path) => readFileSync(path, "utf8").split("\n").filter(Boolean)) ?? [];
  const kept = lines.slice(-HISTORY_LINES);
  if (lines.length > 2 * HISTORY_LINES) withHistoryFile((path) => writeFileSync(path, `${kept.join("\n")}\n`, PRIVATE));
  return kept.reverse();
}

/** Appending lets several terminals share the file. */
export function addToHistory(line: string): void {
  if (line.trim() !== "") withHistoryFile((path) => appendFileSync(path, `${line}\n`, PRIVATE));
}
