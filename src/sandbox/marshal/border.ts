/**
 * The border of one sandbox: copies values across it, and knows what has crossed it by identity.
 *
 * Data is copied, by inbound.ts and outbound.ts. Everything else has a handle, and the tables here find it again from
 * either side, so that what crosses twice is the same. The tables are weak: they keep nothing alive by themselves.
 */

import type { Cell, Tracer, Value } from "../../heap/cell.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { ownContent } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { isPromise } from "../../runtime/promise.ts";
import type { Engine } from "../engine.ts";
import type { Run } from "../state/run.ts";
import { Exposed, ExposedClass, External, mayUseThis, Opaque } from "../types/markers.ts";
import type { Language } from "../types/options.ts";
import { Refusal } from "./guest-errors.ts";
import { HANDLE_BYTES, Handle, type HandleKind, handleOfWrapper, type Origin } from "./handle.ts";
import { HostHeldRefs } from "./host-held-refs.ts";
import { noteDeparture } from "./host-iterators.ts";
import { isAsyncIterable, isHostPromise, isObjectLike, ownText } from "./host-kind.ts";
import { HostSignals } from "./host-signals.ts";
import { type Gate, makeHostWrapper } from "./host-wrappers.ts";
import { IdleWrappers, type PromiseLink } from "./idle-wrappers.ts";
import type { Inbound, InboundOptions, Label } from "./inbound.ts";
import { IntoApfl } from "./into-apfl.ts";
import { IntoJavaScript } from "./into-javascript.ts";
import { type ExposedClasses, exposedClasses } from "./live-objects.ts";
import { FOR_GUEST, FOR_RESULT, Outbound } from "./outbound.ts";
import { RunResources } from "./run-resources.ts";

/** The same in both languages and for the host. */
const isSimple = (value: unknown): value is number | boolean | null =>
  typeof value === "number" || typeof value === "boolean" || value === null;

const grantsTheSame = (a: Exposed | ExposedClass, b: Exposed | ExposedClass | undefined): boolean =>
  a === b || JSON.stringify({ ...a, target: 0 }) === JSON.stringify({ ...b, target: 0 });

class Tables {
  readonly byHost = new WeakMap<object, Handle>();
  readonly byPromise = new WeakMap<object, PromiseLink>();
  readonly byOpaqueValue = new WeakMap<object, Handle>();
  /** The live objects that stand for a host object: one for each list of members that it was exposed with. */
  readonly byExposed = new WeakMap<object, Handle[]>();
  readonly byGuest = new WeakMap<Cell, Handle>();
  /** The guest objects that copies with methods were made from. */
  readonly receivers = new WeakMap<object, Handle>();
  /** What the host threw, by the guest's error for it. */
  readonly causes = new WeakMap<Cell, unknown>();
}

export class Border implements Cell {
  mark = 0;
  readonly realm: Realm;
  /** Cells that only host code refers to just now. */
  readonly held: Value[][] = [];
  readonly hostHeld: HostHeldRefs;
  readonly idleWrappers: IdleWrappers;
  /** Some object crosses live, so one that looks like data may not be. */
  hasLiveObjects = false;
  hasConstructed = false;

  private madeGate: Gate | undefined = undefined;
  private madeTables: Tables | undefined = undefined;
  private madeSignals: HostSignals | undefined = undefined;
  private classes: ExposedClasses | undefined = undefined;
  /** What has been opened between runs, and what runs have left to their heirs. */
  private ownResources: RunResources | undefined = undefined;
  private inheritances: Set<RunResources> | undefined = undefined;
  private readonly closings: (() => void)[] = [];

  constructor(readonly engine: Engine) {
    this.realm = engine.realm;
    this.hostHeld = new HostHeldRefs(engine);
    this.idleWrappers = new IdleWrappers(engine.meter);
  }

  /** Weak tables are slow to make and to collect, and many sandboxes need none. */
  private get tables(): Tables {
    this.madeTables ??= new Tables();
    return this.madeTables;
  }

  get signals(): HostSignals {
    this.madeSignals ??= new HostSignals(this.engine);
    return this.madeSignals;
  }

  // Copying.

  inbound(language: Language, label: Label, options?: InboundOptions): Inbound {
    return language === "apfl" ? new IntoApfl(this, label, options) : new IntoJavaScript(this, label, options);
  }

  /** `label` names the value in messages. */
  toGuest(value: unknown, language: Language, label: Label, options?: InboundOptions): Value {
    if (value === undefined) return language === "apfl" ? null : undefined;
    return isSimple(value) ? value : this.inbound(language, label, options).copy(value);
  }

  argumentsToGuest(args: readonly unknown[], language: Language): Value[] {
    let inbound: Inbound | undefined;
    const copies = args.slice() as Value[];
    for (let index = 0; index < copies.length; index++) {
      const arg = copies[index];
      if (isSimple(arg)) continue;
      inbound ??= this.inbound(language, "args");
      copies[index] = inbound.copy(arg, index);
    }
    return copies;
  }

  /** `taker` is the host function that gets it. */
  toHost(value: Value, language: Language, taker?: unknown): unknown {
    if (typeof value === "string") return ownText(value);
    return typeof value !== "object" || value === null ? value : new Outbound(this, language, taker).copy(value);
  }

  argumentsToHost(args: readonly Value[], language: Language, taker?: unknown): unknown[] {
    let outbound: Outbound | undefined;
    const copies: unknown[] = args.slice();
    for (let index = 0; index < args.length; index++) {
      const arg = args[index];
      if (typeof arg === "string") copies[index] = ownText(arg);
      else if (typeof arg === "object" && arg !== null) {
        outbound ??= new Outbound(this, language, taker);
        copies[index] = outbound.copy(arg);
      }
    }
    return copies;
  }

  /** Copies what a run ends with. It is not counted, as no script of this run is left to hoard. */
  resultToHost(value: Value, language: Language): unknown {
    return this.toHost(value, language, FOR_RESULT);
  }

  /** Copies between the languages by the same table, or within one. */
  across(value: Value, from: Language, to: Language): Value {
    return this.toGuest(this.toHost(value, from, FOR_GUEST), to, "The value");
  }

  argumentsAcross(args: readonly Value[], from: Language, to: Language): Value[] {
    return this.argumentsToGuest(this.argumentsToHost(args, from, FOR_GUEST), to);
  }

  // The handles of the host's values.

  newHandle(origin: Origin, kind: HandleKind, host: unknown): Handle {
    this.realm.meter.allocate(HANDLE_BYTES);
    const handle = new Handle(origin, kind);
    handle.host = host;
    return handle;
  }

  /** Undefined if the value is refused. `holder` is what it came from. */
  handleOfHost(value: object, holder: object | undefined): Handle | undefined {
    if (value instanceof Handle) return value;
    if (value instanceof Opaque) return this.handleOfOpaque(value);
    if (value instanceof Exposed) return this.handleOfExposed(value, holder);
    if (value instanceof ExposedClass) return this.handleOfClass(value);
    if (value instanceof External)
      return Object.assign(this.newHandle("host", "external", value), { blocks: value.blocking });
    const live = this.liveHandleOf(value);
    if (live !== undefined) return live;
    if (typeof value === "function") return this.handleOfFunction(value, holder);
    const { byHost, byPromise, byOpaqueValue, byGuest } = this.tables;
    const known = byHost.get(value) ?? byPromise.get(value)?.handle ?? byOpaqueValue.get(value);
    if (known !== undefined) return known;
    if (!isHostPromise(value))
      return isAsyncIterable(value) ? this.enter(this.newHandle("host", "iterable", value)) : undefined;
    const handle = this.newHandle("javascript", "promise", undefined);
    handle.javascript = this.engine.scheduler.adopt(value);
    byGuest.set(handle.javascript, handle);
    this.setHostWrapper(handle, value);
    return handle;
  }

  isOpaque(value: object): boolean {
    return this.madeTables?.byOpaqueValue.has(value) ?? false;
  }

  private handleOfFunction(value: object, holder: object | undefined): Handle {
    const first = this.tables.byHost.get(value);
    if (first !== undefined) {
      if (first.origin !== "host" || holder === undefined || holder === first.owner || !mayUseThis(value)) return first;
      const known = first.byOwner?.get(holder);
      if (known !== undefined) return known;
    }
    const handle = this.newHandle("host", "function", value);
    handle.owner = holder;
    return this.enter(handle);
  }

  private handleOfOpaque(wrapper: Opaque): Handle {
    const known = this.tables.byOpaqueValue.get(isObjectLike(wrapper.value) ? wrapper.value : wrapper);
    return known ?? this.enter(Object.assign(this.newHandle("host", "token", wrapper.value), { owner: wrapper }));
  }

  private handleOfExposed(grant: Exposed, holder: object | undefined): Handle {
    const known = this.tables.byExposed.get(grant.target)?.find((handle) => grantsTheSame(grant, handle.grant));
    return known ?? this.enter(Object.assign(this.newHandle("host", "object", grant.target), { grant, owner: holder }));
  }

  handleOfClass(grant: ExposedClass): Handle {
    const known = this.classes?.find(grant.target);
    if (known === undefined) {
      return this.enter(
        Object.assign(this.newHandle("host", "class", grant.target), { grant, name: `${grant.target.name}` }),
      );
    }
    if (grantsTheSame(grant, known.grant)) return known;
    throw new Refusal(`The class ${known.name} has crossed into this sandbox before, with other members`);
  }

  /** The handle of an object that has been exposed, or is an instance of an exposed class or of a guest's. */
  liveHandleOf(value: object): Handle | undefined {
    if (!this.hasLiveObjects) return undefined;
    const { byHost, byExposed } = this.tables;
    const known = byHost.get(value);
    if (known !== undefined && (known.kind === "instance" || known.kind === "class" || known.isConstructed))
      return known;
    const ofClass = typeof value === "object" ? this.classes?.classOf(value) : undefined;
    if (ofClass === undefined) return byExposed.get(value)?.[0];
    return this.enter(Object.assign(this.newHandle("host", "instance", value), { ofClass }));
  }

  /** Puts a handle into the tables. One from a snapshot or a fork must have its host value by now. */
  enter(handle: Handle): Handle {
    const { kind, original, owner } = handle;
    const host = handle.host as object;
    const { byHost, byGuest, byOpaqueValue, byExposed } = this.tables;
    if (handle.hasOpenWrapper && handle.javascript !== undefined) this.idleWrappers.watchFunction(handle);
    if (original !== undefined) byGuest.set(original, handle);
    else if (kind === "external") handle.host = new External(handle.blocks);
    else if (!handle.needsHostValue) return handle;
    else if (kind === "token") byOpaqueValue.set(isObjectLike(host) ? host : (owner as Opaque), handle);
    else if (kind === "object") byExposed.set(host, [...(byExposed.get(host) ?? []), handle]);
    else {
      const first = kind === "function" ? byHost.get(host) : undefined;
      if (first === undefined) byHost.set(host, handle);
      else if (isObjectLike(owner)) first.byOwner = (first.byOwner ?? new WeakMap()).set(owner, handle);
    }
    if (kind === "class") {
      this.classes = this.realm.state(exposedClasses);
      this.classes.add(this.realm, handle);
    }
    this.hasLiveObjects ||= kind === "object" || kind === "class";
    return handle;
  }

  // The handles of the guest's values.

  handleOfGuest(cell: Cell, language: Language): Handle {
    const known = handleOfWrapper(cell) ?? this.tables.byGuest.get(cell);
    if (known !== undefined) return known;
    const kind = isCallable(cell) ? "function" : isPromise(cell) ? "promise" : "token";
    const handle = this.newHandle(kind === "promise" ? "javascript" : language, kind, undefined);
    const name = isCallable(cell) ? ownContent(cell, "name") : undefined;
    if (typeof name === "string") handle.name = ownText(name);
    handle[language] = cell;
    return this.enter(handle);
  }

  /** What the host gets for a handle. */
  hostValueOf(handle: Handle, taker: unknown): unknown {
    if (handle.kind === "iterable") noteDeparture(handle);
    if (handle.origin === "host") return handle.host;
    if (handle.kind === "promise") return handle.host ?? this.toHost(handle.javascript, "javascript", taker);
    if (handle.host === undefined)
      this.setHostWrapper(handle, handle.weakHost?.deref() ?? makeHostWrapper(this.engine, handle));
    handle.lender = this.engine.scheduler.lender ?? handle.lender;
    this.noteInUse(handle);
    this.lend(handle, taker);
    return handle.host;
  }

  get gate(): Gate {
    this.madeGate ??= { engine: this.engine };
    return this.madeGate;
  }

  handleOfHostWrapper(wrapper: object): Handle {
    return this.tables.byHost.get(wrapper) as Handle;
  }

  setHostWrapper(handle: Handle, wrapper: object): void {
    handle.host = wrapper;
    if (handle.kind === "promise") this.tables.byPromise.set(wrapper, this.idleWrappers.watchPromise(handle));
    else this.tables.byHost.set(wrapper, handle);
  }

  /** The host's side of a promise holds a copy of the outcome, which a script must not keep alive uncounted. */
  releaseSettled(promise: JsObject): void {
    const handle = this.tables.byGuest.get(promise);
    if (handle !== undefined) handle.host = undefined;
  }

  /** From now on the object leaves live, and not as a copy. */
  keepAsInstance(object: JsObject): void {
    const handle = this.handleOfGuest(object, "javascript");
    if (handle.kind !== "token" || handle.host !== undefined) return;
    handle.isConstructed = true;
    this.hasLiveObjects = this.hasConstructed = true;
  }

  isConstructed(object: JsObject): boolean {
    return this.hasConstructed && this.tables.byGuest.get(object)?.isConstructed === true;
  }

  /** Lets a method that the host calls on a copy work on the original. */
  noteReceiver(copy: object, original: JsObject, taker: unknown): void {
    const { receivers } = this.tables;
    if (receivers.has(copy)) return;
    const handle = this.handleOfGuest(original, "javascript");
    receivers.set(copy, handle);
    this.lend(handle, taker);
  }

  /** What `this` is in the guest when the host calls a guest function on `self`. */
  receiverOf(self: unknown): Value {
    if (!isObjectLike(self)) return undefined;
    const { receivers, byHost } = this.tables;
    const handle = receivers.get(self) ?? (this.hasConstructed ? byHost.get(self) : undefined);
    if (handle === undefined || (!handle.isConstructed && !receivers.has(self))) return undefined;
    handle.requireKept();
    this.hostHeld.keepUncounted(handle);
    return handle.original;
  }

  // What the host holds.

  lend(handle: Handle, taker: unknown): void {
    if (taker === FOR_RESULT || !this.engine.run.scope.isOpen) this.hostHeld.keepUncounted(handle);
    else this.hostHeld.lend(handle, this.resources().loans, taker);
  }

  noteCalled(handle: Handle): void {
    handle.requireKept();
    this.hostHeld.noteCalled(handle);
  }

  /** For a guest's value that comes back in. */
  noteReturned(handle: Handle): void {
    // The host's promise does not keep the guest's alive.
    if (handle.kind !== "promise") this.hostHeld.keepUncounted(handle);
    this.noteInUse(handle);
  }

  private noteInUse(handle: Handle): void {
    if (handle.inherited === undefined || !this.engine.run.scope.isOpen) return;
    const resources = this.resources();
    resources.heirs.add(handle);
    handle.inherited.add(resources);
  }

  /** Drops the guest's side of what the host may or may not hold. */
  release(handle: Handle): void {
    if (handle.original !== undefined) this.tables.byGuest.delete(handle.original);
    handle.javascript = handle.apfl = undefined;
    handle.isReleased = true;
  }

  mayCallBack({ resources }: Run): boolean {
    return resources?.loans.hasCallbacks === true || (this.madeSignals?.globals.size ?? 0) > 0;
  }

  wakeIfNoCallbackIsLeft(run: Run): void {
    if (run.resources !== undefined) this.hostHeld.wakeIfNoCallbackIsLeft(run.resources.loans, () => run.wake());
  }

  // The host's errors.

  noteCause(error: Value, cause: unknown): void {
    if (typeof error === "object" && error !== null) this.tables.causes.set(error, cause);
  }

  /** What the host threw, if this is the guest's error for it. */
  causeOf(error: Value): { cause: unknown } | undefined {
    const causes = this.madeTables?.causes;
    return causes?.has(error as Cell) ? { cause: causes.get(error as Cell) } : undefined;
  }

  // The end of a run.

  /** Those of the current run. */
  resources(): RunResources {
    const { run } = this.engine;
    if (run.scope.isOpen) run.resources ??= new RunResources();
    else this.ownResources ??= new RunResources();
    return (run.scope.isOpen ? run.resources : this.ownResources) as RunResources;
  }

  /** `failure` is undefined if the run has succeeded. */
  endRun(run: Run, failure: { reason: unknown } | undefined): void {
    const { resources } = run;
    run.resources = undefined;
    this.hostHeld.letGo(resources?.loans);
    if (resources === undefined) return;
    if (failure !== undefined || !resources.isInherited) this.closings.push(() => resources.close(failure?.reason));
    else this.inheritances = (this.inheritances ?? new Set()).add(resources);
    if (!this.engine.scheduler.isExecuting) this.closeEnded();
  }

  /** Closing runs the host's code, which may use the sandbox, so it waits until the engine has left the host's stack. */
  closeEnded(): void {
    while (this.closings.length > 0) this.closings.shift()?.();
  }

  /** The host has come to the end of a guest's generator or stream, or has left it. */
  finishHeir(handle: Handle): void {
    const { inherited = [] } = handle;
    handle.inherited = undefined;
    for (const resources of inherited) {
      resources.heirs.delete(handle);
      if (resources.heirs.size === 0 && this.inheritances?.delete(resources)) resources.close(undefined);
    }
  }

  dispose(reason: unknown): void {
    this.gate.engine = undefined;
    this.idleWrappers.clear();
    for (const resources of [this.ownResources, ...(this.inheritances ?? [])]) resources?.close(reason);
    this.ownResources = this.inheritances = this.madeTables = this.madeSignals = this.classes = undefined;
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    for (const cells of this.held) tracer.values(cells);
    tracer.value(this.ownResources);
    for (const resources of this.inheritances ?? []) tracer.value(resources);
  }
}
