import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** An empty folder that goes when the current test ends, or with another hook such as `afterAll`. */
export function temporaryFolder(whenDone = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), "cordon-"));
  whenDone(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
