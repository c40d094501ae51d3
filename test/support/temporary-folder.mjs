import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** An empty folder that goes when the current test ends. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "cordon-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
