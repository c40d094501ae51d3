import { readFileSync } from "node:fs";

/** The host on which the list was made. */
const isListedHost = process.versions.node.startsWith("20.") && process.versions.icu === "78.2";

const groups = readFileSync(new URL("./expected-failures.txt", import.meta.url), "utf8").split(/(?:\r?\n){2,}/);

const pathsIn = (some) => new Set(some.flatMap((group) => group.match(/^[^#\s]\S*/gm) ?? []));

/** The paths in expected-failures.txt. */
export const expectedFailures = pathsIn(groups);

const dueToHost = pathsIn(groups.filter((group) => group.startsWith("# Host:")));

/** What the host's Intl causes may pass on another host. */
export const mustFail = (path) => expectedFailures.has(path) && (isListedHost || !dueToHost.has(path));
