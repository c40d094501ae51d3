/** How a Context gets into the engine and back out: limits, calls in both directions, and the way of errors. */

import { asFunction } from "../apfl/builtins/checks.ts";
import { Bytes, type Cell, type Value } from "../heap/cell.ts";
import { Halt } from "../heap/meter.ts";
import { makeString } from "../heap/strings.ts";
import { apflError } from "../objects/apfl/errors.ts";
import { isError, Thrown } from "../objects/js/errors/errors.ts";
import { makeNativeClosure } from "../objects/js/kinds/function.ts";
import { defineClosure } from "../objects/js/library/library.ts";
import { runAsync } from "../sandbox/drivers/async.ts";
import { requireFree, runNow } from "../sandbox/drivers/sync.ts";
import type { Engine } from "../sandbox/engine.ts";
import { raise } from "../sandbox/marshal/guest-errors.ts";
import { isHostPromise } from "../sandbox/marshal/host-kind.ts";
import type { Task } from "../sandbox/scheduler/run-loop.ts";
import { frameText } from "../sandbox/types/error-report.ts";
import { LimitError, ScriptError } from "../sandbox/types/errors.ts";
import type { InvokeOptions } from "../sandbox/types/options.ts";
import { ValueStack } from "./value-stack.ts";

const STEPS_PER_CALL = 8;

/** The state of a function whose body is the host's. */
class HostBody implements Cell {
  mark = 0;

  constructor(readonly call: (args: Value[]) => Value) {}

  bytes(): number {
    return Bytes.Cell + 16 * Bytes.Word;
  }

  traceChildren(): void {}
}

const stackFunction = defineClosure("stackFunction", (_realm, _receiver, args, callee) =>
  (callee.s0 as HostBody).call(args),
);

export class Session {
  readonly stack: ValueStack;
  /** Gets the errors that nothing protects against. */
  onPanic: ((error: ScriptError | LimitError) => void) | undefined = undefined;
  /** How many protected calls are under way, a running panic handler included. */
  private protections = 0;

  constructor(readonly engine: Engine) {
    this.stack = new ValueStack(engine.meter);
    engine.state.transient.push(this.stack);
    engine.origins = new WeakMap();
  }

  /** Does an operation that only moves or looks at values. */
  look<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      return this.fail(error);
    }
  }

  /** Does an operation under the limits. What it makes must be on the stack when it ends. */
  operate<T>(work: () => T): T {
    const { engine } = this;
    const { meter } = engine;
    let result: T;
    try {
      result = engine.scheduler.withOwnBudget("apfl", work);
    } catch (error) {
      throw this.reported(error);
    }
    // Inside a host function, the run sees to that.
    const isFull = !engine.scheduler.isExecuting && meter.censusDue && engine.machine.census() > meter.memoryLimit;
    return isFull ? this.fail(new Halt("memory")) : result;
  }

  /** Throws at the host what the engine threw. */
  private fail(error: unknown): never {
    return this.operate(() => {
      throw error;
    });
  }

  /** Calls the function under so many arguments: as a run, or inside a host function as a part of the current one. */
  call(count: number, options: InvokeOptions): void {
    const { engine, stack } = this;
    if (!engine.scheduler.isExecuting) requireFree(engine, "call", false);
    const [callee, ...args] = this.takeCall(count);
    let value: Value;
    try {
      if (engine.scheduler.isExecuting)
        value = engine.scheduler.withRunBudget("apfl", () => this.reenter(callee, args));
      else value = runNow(engine, taskOf(callee, args), options);
    } catch (error) {
      throw this.reported(error);
    }
    stack.push(value);
  }

  async callAsync(count: number, options: InvokeOptions): Promise<void> {
    const { engine, stack } = this;
    requireFree(engine, "callAsync", false);
    const [callee, ...args] = this.takeCall(count);
    try {
      stack.push(await runAsync(engine, taskOf(callee, args), options));
    } catch (error) {
      throw this.reported(error);
    }
  }

  private takeCall(count: number): Value[] {
    const { engine, stack } = this;
    return this.look(() => {
      stack.requireCall(count);
      const values = stack.take(count + 1);
      asFunction(engine.realm, "call", values[0]);
      return values;
    });
  }

  private reenter(callee: Value, args: Value[]): Value {
    const { machine, meter } = this.engine;
    try {
      return machine.call(callee, undefined, args);
    } catch (error) {
      // The machine refuses one more re-entry with an error of JavaScript.
      if (!(error instanceof Thrown && isError(error.value))) throw error;
      throw apflError(meter, "depth-error", "calls between the host and apfl are nested too deep");
    }
  }

  /** If `work` fails, cuts the stack back to `size`, pushes what was raised, and gives the error. */
  protect(size: number, work: () => void): { error: unknown } | undefined {
    const { engine, stack } = this;
    let failure: { error: unknown } | undefined;
    this.protections++;
    try {
      work();
    } catch (error) {
      failure = { error };
    }
    this.protections--;
    if (failure === undefined) return undefined;
    const { error } = failure;
    stack.cutTo(stack.base + size);
    if (error instanceof LimitError) throw this.reported(error);
    this.operate(() => stack.push((this.originOf(error) ?? raise(engine.realm, error, "apfl")).value));
    return failure;
  }

  /** Tells the panic handler of an error that is about to leave the context unprotected. */
  private reported(error: unknown): unknown {
    const isPanic = error instanceof ScriptError || error instanceof LimitError;
    if (!isPanic || this.protections > 0 || this.engine.scheduler.isExecuting) return error;
    this.protections++;
    try {
      this.onPanic?.(error);
    } finally {
      this.protections--;
    }
    return error;
  }

  /** What was raised, for an error that this context has thrown. */
  private originOf(error: unknown): Thrown | undefined {
    if (!(error instanceof ScriptError)) return undefined;
    const { origins, meter } = this.engine;
    if (error.kind !== "syntax-error" || origins?.has(error)) return origins?.get(error);
    return apflError(meter, "syntax-error", [...error.frames.map(frameText), error.message].join(": "));
  }

  /** A function that runs `body` on a stack of its arguments, and gives what is then on top. */
  makeFunction(name: string, body: () => unknown): Value {
    const { meter, realm } = this.engine;
    const state = new HostBody((args) => this.callHost(body, args));
    meter.allocate(state.bytes());
    return makeNativeClosure(realm, stackFunction, state, 0, makeString(meter, name));
  }

  private callHost(body: () => unknown, args: Value[]): Value {
    const { engine, stack } = this;
    const { base, slots } = stack;
    const height = slots.length;
    engine.meter.charge(STEPS_PER_CALL + args.length / 4);
    const passingErrors = (): unknown => {
      try {
        return body();
      } catch (error) {
        throw this.originOf(error) ?? error;
      }
    };
    stack.base = height;
    for (const arg of args) slots.push(arg);
    try {
      const result = engine.scheduler.callOut(passingErrors, undefined, [], "apfl");
      if (!isHostPromise(result)) return stack.size === 0 ? null : stack.read(-1);
      throw apflError(engine.meter, "host-error", "a function that works on the stack cannot be async: use pushValue");
    } finally {
      stack.cutTo(height);
      stack.base = base;
    }
  }
}

const taskOf = (callee: Value, args: Value[]): Task<Value> => ({
  begin({ run, machine }) {
    run.language = "apfl";
    machine.begin(callee, undefined, args);
  },
  present: (_engine, value) => value,
});
