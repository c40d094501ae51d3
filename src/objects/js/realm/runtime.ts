import type { Cell, Value } from "../../../heap/cell.ts";
import type { Meter } from "../../../heap/meter.ts";
import type { ErrorData } from "../errors/errors.ts";
import type { Executable } from "../kinds/executable.ts";
import type { JsObject } from "../model/object.ts";
import type { Host } from "./host.ts";
import type { Journal } from "./journal.ts";
import type { Realm } from "./realm.ts";

/**
 * Long work of a native, as data, so that a run can stop in it. `resume` does pieces of the work until it has the native's
 * result, or until `shouldYield`: then it returns `suspend(realm, this)`. Its steps must not depend on where that is.
 */
export interface Task extends Cell {
  resume(realm: Realm): Value;
}

/** What objects and built-ins need of the machine. There is one for each sandbox. */
export interface Runtime extends Cell {
  readonly meter: Meter;
  readonly host: Host;
  /** The first realm. State of the whole sandbox is kept in it. */
  readonly realm: Realm;
  /** Some prototype has, or may have, indexed properties. Until then a hole reads as undefined and can be filled. */
  indexedPrototypes: boolean;
  hasSeveralRealms: boolean;
  /** False on the interpreter tier, and where the host forbids `new Function`. */
  readonly mayGenerateCode: boolean;

  /** Of the native that is at work. */
  readonly journal: Journal;
  /** How many internal methods of proxies are under way on the host's stack. */
  nestedTraps: number;

  /**
   * Re-enters the machine and gives the result. If the run stops meanwhile, the native is replayed afterwards: see
   * journal.ts. `isLast` says that the result is that of the property access around the call.
   */
  call(callee: Value, receiver: Value, args: Value[], isLast?: boolean): Value;
  construct(callee: Value, args: Value[], newTarget?: Value): Value;
  /** A call that can be paused. The native must return the result at once and untouched, outside any `try`. */
  invoke(callee: Value, receiver: Value, args: Value[]): Value;
  /**
   * Like `invoke`, for the guest-language function of this name in the realm of the code that called the native, or with
   * `skipsFrame` of the code that called that.
   */
  invokeForCaller(name: string, args: Value[], skipsFrame?: boolean): Value;
  invokeConstruct(callee: Value, args: Value[], newTarget: Value): Value;
  /**
   * Stops the run until the host answers with `Machine.unblock`. The native must return the result, as for `invoke`.
   * Only if `canBlock`.
   */
  block(): Value;
  /** Whether a task should let the machine pause, count the heap or give the event loop a turn. */
  shouldYield(): boolean;
  /** Has the machine do that, and then resume the task. The native must return the result, as for `invoke`. */
  suspend(realm: Realm, task: Task): Value;
  /** False inside a native that cannot be replayed. */
  readonly canBlock: boolean;
  /** Adds a job. */
  enqueue(callee: JsObject, args: Value[]): void;
  /** Adds a job that resumes a suspended frame. */
  enqueueResumption(frame: Cell, mode: number, value: Value): void;
  /** Adds a job that runs before the promise jobs, or after them if they have begun. */
  enqueueTick(callee: JsObject, args: Value[]): void;
  /** What jobs and promise reactions carry with them from where they were added, for `AsyncLocalStorage`. */
  asyncContext: Value;
  /** Keeps a WeakRef's target alive until the jobs have run out. */
  keepAlive(target: Cell): void;
  /** Fills in the error's frames once the current native returns, leaving out those from the call of `below` inward. */
  captureTrace(error: ErrorData, below?: Value): void;
  /** Runs a complete census once the current native returns. The native may return the result for the live bytes. */
  collect(): Value;
  /** Gives an executable its entries. */
  link(executable: Executable): void;
}
