/** The pending timers of a sandbox, in a binary heap for each run. The sandbox decides when the next one is due. */

import { Bytes, blank, type Cell, type Tracer, type Value } from "../heap/cell.ts";
import { field, registerCell } from "../heap/fields.ts";
import { JsObject } from "../objects/js/model/object.ts";
import type { RunScope } from "../objects/js/realm/host.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { defineState } from "../objects/js/realm/realm-state.ts";

const STEPS_PER_CHANGE = 8;

class Timer implements Cell {
  mark = 0;
  due = 0;
  /** Orders timers that are due at the same time. */
  serial = 0;
  /** If not, it fires only while its run has other things to wait for. */
  keepsRunOpen = true;
  heap: TimerHeap = blank;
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
    return Bytes.Cell + Bytes.MapEntry + Bytes.Array + (12 + this.args.length) * Bytes.Word;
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
    keepsRunOpen: field.boolean,
    callback: field.cell(JsObject),
    args: field.values,
  }),
);

class TimerHeap {
  readonly timers: Timer[] = [];
  /** How many of them keep the run open. */
  holding = 0;

  constructor(readonly scope: RunScope) {}

  add(timer: Timer): void {
    timer.heap = this;
    if (timer.keepsRunOpen) this.holding++;
    this.place(timer, this.timers.push(timer) - 1);
  }

  remove(timer: Timer): void {
    if (timer.keepsRunOpen) this.holding--;
    const last = this.timers.pop() as Timer;
    if (last !== timer) this.place(last, timer.index);
  }

  /** Fills the gap at `start` with the timer, moved up or down to where it belongs. */
  private place(timer: Timer, start: number): void {
    const heap = this.timers;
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
    this.timers[gap] = this.timers[from];
    this.timers[gap].index = gap;
    return from;
  }
}

class Timers implements Cell {
  mark = 0;
  lastId = 0;
  private lastSerial = 0;
  readonly byId = new Map<number, Timer>();

  schedule(timer: Timer, heap: TimerHeap, due: number): void {
    timer.due = due;
    timer.serial = ++this.lastSerial;
    heap.add(timer);
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    for (const timer of this.byId.values()) tracer.value(timer);
  }
}
registerCell(
  "Timers",
  Timers,
  () => new Timers(),
  () => ({
    lastId: field.number,
    lastSerial: field.number,
    heap: field.late(
      field.list(field.cell(Timer)),
      ({ byId }) => [...byId.values()],
      ({ byId }, timers) => {
        for (const timer of timers) byId.set(timer.id, timer);
        if (byId.size !== timers.length) throw new Error("Two timers have the same id");
      },
    ),
  }),
);

const pendingTimers = defineState("timers", Timers, () => new Timers());

function heapOf(scope: RunScope): TimerHeap {
  scope.timers ??= new TimerHeap(scope);
  return scope.timers as TimerHeap;
}

const timersIfAny = (realm: Realm): Timers | undefined => realm.runtime.realm.stateIfAny(pendingTimers);

/** Gives the timer's id. A timer that repeats does so every millisecond at most. */
export function addTimer(realm: Realm, callback: JsObject, args: Value[], delay: number, repeats: boolean): number {
  const interval = repeats ? Math.max(delay, 1) : 0;
  return addTimerAt(realm, callback, args, realm.runtime.host.timerClock() + delay, interval);
}

/** `due` is by the host's `timerClock`, and may have passed. */
export function addTimerAt(realm: Realm, callback: JsObject, args: Value[], due: number, interval = 0): number {
  const { runtime, meter } = realm;
  const timers = runtime.realm.state(pendingTimers);
  const timer = new Timer(timers.lastId + 1, callback, args, interval);
  meter.charge(STEPS_PER_CHANGE);
  meter.reserve(timer.bytes());
  timers.byId.set(timer.id, timer);
  timers.schedule(timer, heapOf(runtime.host.scope), due);
  return ++timers.lastId;
}

/** A timer of another run may have been all that it waited for. */
function changeTimer(realm: Realm, id: number, change: (timer: Timer) => void): void {
  realm.meter.charge(STEPS_PER_CHANGE);
  const timer = timersIfAny(realm)?.byId.get(id);
  if (timer === undefined) return;
  change(timer);
  if (timer.heap.scope !== realm.runtime.host.scope) timer.heap.scope.wake();
}

export function cancelTimer(realm: Realm, id: number): void {
  changeTimer(realm, id, (timer) => {
    timersIfAny(realm)?.byId.delete(id);
    timer.heap.remove(timer);
  });
}

/** As Node's `ref` and `unref`. */
export function setTimerRef(realm: Realm, id: number, keepsRunOpen: boolean): void {
  changeTimer(realm, id, (timer) => {
    timer.heap.holding += Number(keepsRunOpen) - Number(timer.keepsRunOpen);
    timer.keepsRunOpen = keepsRunOpen;
  });
}

const heapIfAny = (realm: Realm, scope = realm.runtime.host.scope): TimerHeap | undefined =>
  scope.timers as TimerHeap | undefined;

/** When the first timer of a run, by default the current one, is due by the host's `timerClock`. */
export const nextTimerAt = (realm: Realm, scope?: RunScope): number | undefined =>
  heapIfAny(realm, scope)?.timers[0]?.due;

export const hasTimersToWaitFor = (realm: Realm): boolean => (heapIfAny(realm)?.holding ?? 0) > 0;

/** Makes a job of the current run's first timer, due or not. There must be one. */
export function enqueueNextTimer(realm: Realm): void {
  const timers = timersIfAny(realm) as Timers;
  const heap = heapIfAny(realm) as TimerHeap;
  const [timer] = heap.timers;
  const nextDue =
    timer.interval > 0 ? Math.max(realm.runtime.host.timerClock(), timer.due) + timer.interval : undefined;
  heap.remove(timer);
  if (nextDue === undefined) timers.byId.delete(timer.id);
  else timers.schedule(timer, heap, nextDue);
  realm.runtime.enqueueTick(timer.callback, [...timer.args]);
}

export function dropTimers(realm: Realm): void {
  const heap = heapIfAny(realm);
  if (heap === undefined) return;
  const { byId } = timersIfAny(realm) as Timers;
  for (const { id } of heap.timers) byId.delete(id);
  heap.scope.timers = undefined;
}

export const timerIdsOf = (realm: Realm, scope: RunScope): number[] =>
  heapIfAny(realm, scope)?.timers.map(({ id }) => id) ?? [];

/** Gives the timers of a restored sandbox to their runs. */
export function assignTimers(realm: Realm, scopeOf: (id: number) => RunScope): void {
  const timers = timersIfAny(realm);
  if (timers !== undefined) for (const timer of timers.byId.values()) heapOf(scopeOf(timer.id)).add(timer);
}
