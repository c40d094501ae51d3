import { readFileSync } from "node:fs";

/** The paths in expected-failures.txt. */
export const expectedFailures = new Set(
  readFileSync(new URL("./expected-failures.txt", import.meta.url), "utf8")
    .split(/\r?\n/)
    .filter((line) => line !== "" && !line.startsWith("#")),
);
