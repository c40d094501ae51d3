/** What the REPL and the command line need of a sandbox beyond the public API. */

import type { Value } from "../heap/cell.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { runAsync } from "./drivers/async.ts";
import { requireFree } from "./drivers/sync.ts";
import { sourceTask } from "./drivers/tasks.ts";
import type { Program } from "./program/program.ts";
import { engineBehind, type Sandbox } from "./sandbox.ts";
import type { RunOptions } from "./types/options.ts";

export const realmOf = (sandbox: Sandbox): Realm => engineBehind(sandbox).realm;

/**
 * Like `run`, but gives what `present` makes of the guest value, under the run's limits. Unless `awaitsValue`, a
 * promise that the script only ends with is a value like any other.
 */
export async function runWith<Result>(
  sandbox: Sandbox,
  source: string | Program,
  options: RunOptions & { awaitsValue?: boolean },
  present: (realm: Realm, value: Value) => Result,
): Promise<Result> {
  const engine = engineBehind(sandbox);
  requireFree(engine, "run", true);
  const { begin } = sourceTask(source, options, options.awaitsValue ?? false);
  return runAsync(engine, { begin, present: ({ realm }, value) => present(realm, value) }, options);
}
