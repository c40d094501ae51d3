/** The pending timers of a sandbox, in a binary heap. The sandbox decides when the next one is due. */

import { Bytes, blank, type Cell, type Tracer, type Value } from "../heap/cell.ts";
import { field, registerCell } from "../heap/fields.ts";
import { JsObject } from "../objects/js/model/object.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { defineState } from "../objects/js/realm/realm-state.ts";

const STEPS_PER_CHANGE = 8;

class Timer implements Cell {
  mark = 0;
  due = 0;
  /** Orders timers that are due at the same time. */
  serial = 0;
  /** In the heap. */
  index = 0;

  constructor(
    public id: number,
    public callback: JsObject,
    public args: Value[],
    /** 0 if it fires once. */
    public interval: number,
  ) {}

  precedes(other: Timer): boolean {
    return this.due < other.due || (this.due === other.due && this.serial < other.serial);
  }

  bytes(): number {
    return Bytes.Cell + Bytes.MapEntry + Bytes.Array + (10 + this.args.length) * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.callback);
    tracer.values(this.args);
  }
}
registerCell(
  "Timer",
  Timer,
  () => new Timer(0, blank, [], 0),
  () => ({
    id: field.number,
    due: field.number,
    serial: field.number,
    interval: field.number,
    callback: field.cell(JsObject),
    args: field.values,
  }),
);

class Timers implements Cell {
  mark = 0;
  lastId = 0;
  heap: Timer[] = [];
  readonly byId = new Map<number, Timer>();
  private lastSerial = 0;

  add(timer: Timer, due: number): void {
    timer.due = due;
    timer.serial = ++this.lastSerial;
    this.byId.set(timer.id, timer);
    this.place(timer, this.heap.push(timer) - 1);
  }

  remove(timer: Timer): void {
    this.byId.delete(timer.id);
    const last = this.heap.pop() as Timer;
    if (last !== timer) this.place(last, timer.index);
  }

  /** Fills the gap at `start` with the timer, moved up or down to where it belongs. */
  private place(timer: Timer, start: number): void {
    const { heap } = this;
    let index = start;
    while (index > 0 && timer.precedes(heap[(index - 1) >> 1])) index = this.fill(index, (index - 1) >> 1);
    for (let child = 2 * index + 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && heap[child + 1].precedes(heap[child])) child++;
      if (!heap[child].precedes(timer)) break;
      index = this.fill(index, child);
    }
    heap[index] = timer;
    timer.index = index;
  }

  private fill(gap: number, from: number): number {
    this.heap[gap] = this.heap[from];
    this.heap[gap].index = gap;
    return from;
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values(this.heap);
  }

  restored(): void {
    this.heap.forEach((timer, index) => {
      timer.index = index;
      this.byId.set(timer.id, timer);
    });
    if (this.byId.size !== this.heap.length) throw new Error("Two timers have the same id");
  }
}
registerCell(
  "Timers",
  Timers,
  () => new Timers(),
  () => ({
    lastId: field.number,
    lastSerial: field.number,
    heap: field.list(field.cell(Timer)),
  }),
);

const pendingTimers = defineState("timers", Timers, () => new Timers());

const timersIfAny = (realm: Realm): Timers | undefined => realm.runtime.realm.stateIfAny(pendingTimers);

/** Gives the timer's id. A timer that repeats does so every millisecond at most. */
export function addTimer(realm: Realm, callback: JsObject, args: Value[], delay: number, repeats: boolean): number {
  const { runtime, meter } = realm;
  const timers = runtime.realm.state(pendingTimers);
  const timer = new Timer(timers.lastId + 1, callback, args, repeats ? Math.max(delay, 1) : 0);
  meter.charge(STEPS_PER_CHANGE);
  meter.reserve(timer.bytes());
  timers.add(timer, runtime.host.timerClock() + Math.max(delay, timer.interval));
  return ++timers.lastId;
}

export function cancelTimer(realm: Realm, id: number): void {
  realm.meter.charge(STEPS_PER_CHANGE);
  const timers = timersIfAny(realm);
  const timer = timers?.byId.get(id);
  if (timer !== undefined) timers?.remove(timer);
}

/** When the first timer is due, by the host's `timerClock`. Undefined if there is none. */
export const nextTimerAt = (realm: Realm): number | undefined => timersIfAny(realm)?.heap[0]?.due;

/** Makes a job of the first timer, due or not. There must be one. */
export function enqueueNextTimer(realm: Realm): void {
  const timers = timersIfAny(realm) as Timers;
  const [timer] = timers.heap;
  timers.remove(timer);
  if (timer.interval > 0) timers.add(timer, Math.max(realm.runtime.host.timerClock(), timer.due) + timer.interval);
  realm.runtime.enqueue(timer.callback, [...timer.args]);
}

export function dropTimers(realm: Realm): void {
  const timers = timersIfAny(realm);
  if (timers === undefined) return;
  timers.heap = [];
  timers.byId.clear();
}
