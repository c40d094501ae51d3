/** Guest functions through which a library takes part in the life of every run, as Node's `process` does. */

import type { Cell, Tracer } from "../heap/cell.ts";
import { field, registerCell } from "../heap/fields.ts";
import { JsObject } from "../objects/js/model/object.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { defineState } from "../objects/js/realm/realm-state.ts";

class RunHooks implements Cell {
  mark = 0;
  /** Called when a run has its value and nothing left to do. If that leaves timers or host calls, it is called again after them. */
  idle: JsObject | undefined = undefined;
  /** Called with what a script, a job or a timer threw, instead of failing the run. What it throws does fail the run. */
  uncaught: JsObject | undefined = undefined;
  /** Called as a job whenever a promise that has no handler is rejected. */
  rejection: JsObject | undefined = undefined;

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.idle);
    tracer.value(this.uncaught);
    tracer.value(this.rejection);
  }
}
registerCell(
  "RunHooks",
  RunHooks,
  () => new RunHooks(),
  () => ({
    idle: field.optional(field.cell(JsObject)),
    uncaught: field.optional(field.cell(JsObject)),
    rejection: field.optional(field.cell(JsObject)),
  }),
);

type Hooks = Partial<Pick<RunHooks, "idle" | "uncaught" | "rejection">>;

const runHooks = defineState("runHooks", RunHooks, () => new RunHooks());

/** Replaces the hooks that are named. Undefined takes one away. */
export function setRunHooks(realm: Realm, hooks: Hooks): void {
  Object.assign(realm.runtime.realm.state(runHooks), hooks);
}

export const runHooksOf = (realm: Realm): Hooks | undefined => realm.stateIfAny(runHooks);
