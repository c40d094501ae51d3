/**
 * Guest values that the host holds by identity: callbacks, mostly. A script must not hoard through a host function that
 * keeps them, and must not be refused because of those that the host has dropped. Only the host's collector can tell the
 * two apart, and only between tasks of the event loop.
 *
 * So a run holds on to all that it gives out, and a census counts that apart from the script's own data. When the sum is
 * over the limit, the run waits for a collection, and what survives it counts as the script's. A run that cannot wait
 * has an allowance as large as the limit, beyond which the guest's side of some handles is released. That goes unnoticed
 * if the host had dropped them, and is a LimitError when it uses one that it had kept.
 *
 * The result of a run, and what runs that are over gave out, is the host's to keep. It is marked but not counted, so
 * that weak collections keep its entries.
 */

import type { Cell, Tracer } from "../../heap/cell.ts";
import type { HeapMarker } from "../../heap/census.ts";
import type { Engine } from "../engine.ts";
import { canCollect, collect, collectorRest } from "./collector.ts";
import type { Handle } from "./handle.ts";

/** In limits. It only comes into play if the run does not reach a place where it can wait. */
const ALLOWANCE_WHILE_WAITING = 4;
/** Less than this share of the limit is not worth a collection. */
const NEGLIGIBLE_SHARE = 1 / 4;
/** Milliseconds for which a run sleeps before the collector is asked whether it sleeps in vain. */
const PATIENCE = 250;
const FIRST_PRUNING = 1024;
const WEAK_CLASSES = ["WeakMap", "WeakSet", "WeakRef", "FinalizationRegistry"];

/** Strong until a collection is due: a weak reference is slow to make, and keeps its target for the task just the same. */
type Ref = Handle | WeakRef<Handle>;

const handleOf = (ref: Ref): Handle | undefined => ("deref" in ref ? ref.deref() : ref);

/** What one run has given out. */
export class Loans {
  /** By the host function that got them, if any, and oldest first. */
  readonly groups = new Map<unknown, Ref[]>();
  /** The host may call back, and so settle what the run waits for. */
  hasCallbacks = false;
  /** How many of the callbacks the host has not called yet. */
  uncalled = 0;
  /** How often a callback has been given out: in all, and when the collector was last asked about them. */
  revision = 0;
  checkedRevision = 0;
  sleepTimer: ReturnType<typeof setTimeout> | undefined = undefined;

  handles(): Handle[] {
    return [...this.groups.values()].flatMap((refs) => refs.flatMap((ref) => handleOf(ref) ?? []));
  }

  weaken(): void {
    for (const refs of this.groups.values()) {
      for (let i = 0; i < refs.length; i++) if (!("deref" in refs[i])) refs[i] = new WeakRef(refs[i] as Handle);
    }
  }

  /** Forgets what has been collected or released. */
  prune(): void {
    for (const [taker, refs] of this.groups) {
      const left = refs.filter((ref) => handleOf(ref)?.isReleased === false);
      if (left.length === 0) this.groups.delete(taker);
      else this.groups.set(taker, left);
    }
  }
}

/** The order in which handles are kept: a host function that is given many is most likely to keep the first or the last. */
function likeliestFirst(all: Iterable<Loans>): Handle[] {
  const groups = [...all].flatMap((loans) => [...loans.groups.values()]).sort((a, b) => a.length - b.length);
  const handles: Handle[] = [];
  for (const refs of groups) {
    for (let turn = 0; turn < refs.length; turn++) {
      const handle = handleOf(refs[turn % 2 === 0 ? turn / 2 : refs.length - (turn + 1) / 2]);
      if (handle !== undefined) handles.push(handle);
    }
  }
  return handles;
}

export class HostHeldRefs implements Cell {
  mark = 0;
  private readonly open = new Set<Loans>();
  /** The uncounted ones: those that have crossed or been called since a run last ended, and the rest. */
  private recent: Set<Handle> | undefined = undefined;
  private older: WeakRef<Handle>[] = [];
  private pruneAt = FIRST_PRUNING;
  private collection: Promise<void> | undefined = undefined;
  /** A collection has just run, so the host really holds all that is left. */
  private isCertain = false;
  private hasCollectorFailed = false;

  constructor(private readonly engine: Engine) {}

  /** Counts the handle against the run. `taker` is the host function that got it. */
  lend(handle: Handle, loans: Loans, taker: unknown): void {
    if (handle.mayRunGuestCode) {
      loans.hasCallbacks = true;
      loans.revision++;
      if (handle.loans !== loans && !handle.wasCalled) loans.uncalled++;
    }
    if (handle.loans === loans) return;
    handle.loans = loans;
    this.open.add(loans);
    if (loans.groups.get(taker)?.push(handle) === undefined) loans.groups.set(taker, [handle]);
  }

  noteCalled(handle: Handle): void {
    if (!handle.wasCalled && handle.loans !== undefined) handle.loans.uncalled--;
    handle.wasCalled = true;
    this.keepUncounted(handle);
  }

  keepUncounted(handle: Handle): void {
    if (handle.isKeptWeakly || handle.loans !== undefined) return;
    this.recent ??= new Set();
    this.recent.add(handle);
  }

  /** At the end of a run. */
  letGo(loans: Loans | undefined): void {
    if (this.recent !== undefined && this.hasWeakData) this.keepWeakly(this.recent);
    this.recent = undefined;
    if (loans === undefined) return;
    clearTimeout(loans.sleepTimer);
    this.forget(loans);
    this.open.delete(loans);
  }

  /** Without it no script can tell what is marked, so a handle need not be kept track of until it is next used. */
  private get hasWeakData(): boolean {
    return WEAK_CLASSES.some((name) => this.engine.realm.intrinsics.has(name));
  }

  /** Leaves them to the host, uncounted. */
  private forget(loans: Loans): void {
    if (loans.groups.size === 0) return;
    const handles = loans.handles();
    for (const handle of handles) if (handle.loans === loans) handle.loans = undefined;
    if (this.hasWeakData) this.keepWeakly(handles);
    loans.groups.clear();
    // Nothing can show any more that the host has dropped them.
    loans.uncalled = Infinity;
  }

  private keepWeakly(handles: Iterable<Handle>): void {
    if (typeof WeakRef !== "function") return;
    for (const handle of handles) {
      if (!handle.isKeptWeakly) this.older.push(new WeakRef(handle));
      handle.isKeptWeakly = true;
    }
    if (this.older.length < this.pruneAt) return;
    this.older = this.older.filter((ref) => ref.deref() !== undefined);
    this.pruneAt = Math.max(2 * this.older.length, FIRST_PRUNING);
  }

  /** The part of a census after the script's own data. `finish` marks what has been visited, and gives the total. */
  count(census: HeapMarker, finish: () => number): number {
    const own = census.total;
    const { isCertain, engine } = this;
    this.isCertain = false;
    if (this.open.size === 0) return own;
    const limit = engine.meter.memoryLimit;
    const { scheduler } = engine;
    const isSync = scheduler.isExecuting && engine.meter.turnAt === Infinity;
    const mayWait = !isSync && !this.hasCollectorFailed && canCollect();
    if (limit === Infinity) {
      for (const loans of this.open) {
        if (mayWait) loans.weaken();
        else this.forget(loans);
      }
    }
    const total = this.markUpTo(census, finish, own + limit * (mayWait ? ALLOWANCE_WHILE_WAITING : 1));
    if (isCertain) return total;
    const isInDoubt = own <= limit && total > limit && total - own > limit * NEGLIGIBLE_SHARE;
    if (isInDoubt && mayWait && scheduler.isExecuting) {
      this.collection ??= this.askCollector();
      scheduler.holdFor(this.collection);
    }
    return own;
  }

  private markUpTo(census: HeapMarker, finish: () => number, ceiling: number): number {
    const doubtful: Handle[] = [];
    for (const handle of likeliestFirst(this.open)) {
      if (census.isLive(handle.original ?? handle)) census.value(handle);
      else doubtful.push(handle);
    }
    let total = finish();
    for (const handle of doubtful) {
      if (total <= ceiling) {
        census.value(handle);
        total = finish();
      }
      if (total > ceiling) this.engine.border.release(handle);
    }
    for (const loans of this.open) loans.prune();
    return total;
  }

  private async askCollector(): Promise<void> {
    // The run may give out more before it gets to a place where it can stop.
    await Promise.resolve();
    for (const loans of this.open) loans.weaken();
    this.isCertain = await collect();
    this.hasCollectorFailed = !this.isCertain;
    this.collection = undefined;
    this.engine.meter.requestCensus();
  }

  /**
   * For a run that sleeps only because the host may call back: wakes it if the host turns out to have dropped all the
   * callbacks. A collection is not free, so one is asked for only once the host has called each of them.
   */
  wakeIfNoCallbackIsLeft(loans: Loans, wake: () => void): void {
    clearTimeout(loans.sleepTimer);
    if (loans.uncalled > 0 || loans.revision === loans.checkedRevision || !canCollect()) return;
    const check = async (): Promise<void> => {
      const { revision } = loans;
      loans.checkedRevision = revision;
      const wrappers = weakenWrappers(loans);
      if (!(await collect()) || loans.revision !== revision || wrappers.some((wrapper) => wrapper.deref())) return;
      loans.hasCallbacks = false;
      wake();
    };
    const checkWhenRested = (): void => {
      const rest = collectorRest();
      if (rest > 0) loans.sleepTimer = setTimeout(checkWhenRested, rest);
      else void check();
    };
    loans.sleepTimer = setTimeout(checkWhenRested, PATIENCE);
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    this.keepWeakly(this.recent ?? []);
    this.recent = undefined;
    for (const ref of this.older) tracer.value(ref.deref());
    for (const loans of this.open) tracer.values(loans.handles());
  }
}

/** The script may still have a function whose wrapper the host has dropped, so the handle must let go of that as well. */
function weakenWrappers(loans: Loans): WeakRef<object>[] {
  return loans.handles().flatMap((handle) => {
    if (!handle.mayRunGuestCode) return [];
    if (handle.host !== undefined) handle.weakHost = new WeakRef(handle.host as object);
    handle.host = undefined;
    return handle.weakHost ?? [];
  });
}
