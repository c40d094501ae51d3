/** `using` and `await using`. */

import type { Operand } from "../../../../bytecode/builder.ts";
import { Op } from "../../../../bytecode/opcodes.ts";
import type { Scope } from "../../scopes/scope.ts";
import { withFinally } from "../control.ts";
import type { Emitter } from "../emitter.ts";
import { awaitValue } from "../functions/coroutines.ts";

/** Releases the resources of the current scope on every way out of `body`. */
export function withResources(g: Emitter, scope: Scope, body: () => void): void {
  if (scope.disposal === undefined) {
    body();
    return;
  }
  const resources = g.intrinsic("newResources", []);
  const noteError = (error: number): void => g.perform("noteResourceError", resources, error);
  scope.resources = resources;
  withFinally(
    g,
    body,
    () =>
      scope.disposal === "sync" ? g.perform("releaseResources", resources) : releaseAsync(g, resources, noteError),
    noteError,
  );
}

function releaseAsync(g: Emitter, resources: number, noteError: (error: number) => void): void {
  const [head, rejected, done] = [g.block(), g.block(), g.block()];
  g.enter(head);
  const pending = g.intrinsic("releaseResources", [resources]);
  g.jumpIf(Op.JumpIfUnset, pending, done);
  const outer = g.setHandler({ block: rejected, register: pending });
  awaitValue(g, pending);
  g.setHandler(outer);
  g.aside(rejected, () => noteError(pending));
  g.jump(head);
  g.enter(done);
}

/** Does nothing for other kinds of declaration. */
export function useResource(g: Emitter, kind: string, value: Operand): void {
  if (kind.endsWith("using")) g.perform("useResource", g.scope.resources, value, g.constant(kind !== "using"));
}
