/** What a prompt needs of a run that is being debugged. */

import type { Value } from "../heap/cell.ts";
import type { ValueMirror } from "../sandbox/debugger/mirror.ts";
import { engineBehind, type Sandbox } from "../sandbox/sandbox.ts";
import type { Debugger, Mirror } from "../sandbox/types/debugging.ts";
import type { Locals } from "./dialects/dialect.ts";

const valueBehind = (sandbox: Sandbox, mirror: Mirror): Value =>
  (mirror as ValueMirror).reveal(engineBehind(sandbox))[0];

export const isGlobalObject = (sandbox: Sandbox, mirror: Mirror): boolean =>
  valueBehind(sandbox, mirror) === engineBehind(sandbox).realm.global;

export function localsOf(sandbox: Sandbox, index: number): Locals {
  const frame = (sandbox.debugger as Debugger).frames()[index];
  const variables = frame.scopes().flatMap((scope) => scope.variables);
  const locals = new Map(variables.toReversed().map(({ name, value }) => [name, value && valueBehind(sandbox, value)]));
  return frame.source.language === "apfl" ? locals : locals.set("this", valueBehind(sandbox, frame.receiver()));
}
