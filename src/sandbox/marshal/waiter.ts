import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import { makeNativeClosure } from "../../objects/js/kinds/function.ts";
import { defineClosure } from "../../objects/js/library/library.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { addReaction, PromiseState, promiseData } from "../../runtime/promise.ts";
import type { Engine } from "../engine.ts";
import { engineOf } from "../state/context.ts";
import type { Language } from "../types/options.ts";

const ignore = (): void => {};

/** A host promise that guest code will settle. In a restored sandbox nobody is listening any more. */
export class Waiter implements Cell {
  mark = 0;
  language: Language = "javascript";
  /** The guest promise that it stands for, if any. */
  watched: JsObject | undefined = undefined;
  promise: Promise<unknown> | undefined = undefined;
  resolve: (value: unknown) => void = ignore;
  reject: (error: unknown) => void = ignore;

  static make(language: Language): Waiter {
    const waiter = new Waiter();
    waiter.language = language;
    waiter.promise = new Promise((resolve, reject) => {
      waiter.resolve = resolve;
      waiter.reject = reject;
    });
    // A script must not be able to end the host's process with a rejection that the host never looked at.
    waiter.promise.catch(ignore);
    return waiter;
  }

  /** Hands over a copy of the value. A limit that copying reaches also goes on its way. */
  succeed(engine: Engine, value: Value): void {
    try {
      this.resolve(engine.machine.guarded(() => engine.border.toHost(value, this.language)));
    } catch (error) {
      this.fail(engine, error);
    }
  }

  fail(engine: Engine, error: unknown): void {
    this.reject(engine.hostError(error, this.language));
    engine.scheduler.passHalt();
  }

  bytes(): number {
    return Bytes.Cell + 48 * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.watched);
  }
}
registerCell(
  "HostWaiter",
  Waiter,
  () => new Waiter(),
  () => ({
    language: field.text,
    watched: field.value,
  }),
);

const tellWaiter = defineClosure("tellWaiter", (realm, _receiver, _args, callee) => {
  const engine = engineOf(realm);
  const waiter = callee.s0 as Waiter;
  const { state, result } = promiseData(waiter.watched as JsObject);
  engine.run.waits?.watchers.delete(waiter);
  engine.border.releaseSettled(waiter.watched as JsObject);
  if (state === PromiseState.Fulfilled) waiter.succeed(engine, result);
  else waiter.fail(engine, new Thrown(result));
  return undefined;
});

/** Settles the waiter when the pending guest promise settles. */
export function watch(engine: Engine, promise: JsObject, waiter: Waiter): void {
  const { realm, run } = engine;
  const reaction = makeNativeClosure(realm, tellWaiter, waiter);
  realm.meter.allocate(waiter.bytes());
  waiter.watched = promise;
  addReaction(realm, promise, reaction, reaction);
  run.needWaits().watchers.add(waiter);
}
