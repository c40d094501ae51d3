/** The border of one sandbox: copies values across it, and knows what has crossed it by identity. */

import type { Cell, Tracer, Value } from "../../heap/cell.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import { ownContent } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { isPromise } from "../../runtime/promise.ts";
import type { Engine } from "../engine.ts";
import { External, isBlocking, Opaque } from "../types/markers.ts";
import type { Language } from "../types/options.ts";
import { isHostPromise } from "./host-kind.ts";
import type { Globals, Inbound } from "./inbound.ts";
import { IntoApfl } from "./into-apfl.ts";
import { IntoJavaScript } from "./into-javascript.ts";
import { guestOriginal, LINK_BYTES, Link, LinkKind, languageOfKind, linkOfFace, Token } from "./link.ts";
import { Loans } from "./loans.ts";
import { Outbound } from "./outbound.ts";

/** The same in both languages and for the host. */
const isSimple = (value: unknown): value is number | boolean | null =>
  typeof value === "number" || typeof value === "boolean" || value === null;

const isObjectLike = (value: unknown): value is object =>
  typeof value === "function" || (typeof value === "object" && value !== null);

/** A function that cannot tell which object it came from is the same function in all of them. */
const mayUseThis = (hostFunction: object): boolean =>
  /\b(this|super)\b|\[native code\]/.test(Function.prototype.toString.call(hostFunction));

const WEAK_CLASSES = ["WeakMap", "WeakSet", "WeakRef", "FinalizationRegistry"];

/** What has crossed by identity. */
class Tables {
  readonly byHost = new WeakMap<object, Link>();
  readonly byOpaqueValue = new WeakMap<object, Link>();
  readonly byGuest = new WeakMap<Cell, Link>();
  /** The guest objects that copies with methods were made from. */
  readonly receivers = new WeakMap<object, JsObject>();
  readonly lent = new WeakSet<Cell>();
}

export class Border implements Cell {
  mark = 0;
  readonly realm: Realm;
  /** Cells that only host code refers to just now. */
  readonly held: Value[][] = [];
  readonly lentNow = new Loans();
  readonly lentBefore = new Loans();
  /** While a host function runs: the guest functions and tokens that it was given and has not called. */
  offered: Link[] | undefined = undefined;

  private madeTables: Tables | undefined = undefined;

  constructor(readonly engine: Engine) {
    this.realm = engine.realm;
  }

  /** Weak tables are slow to make and to collect, and many sandboxes need none. */
  private get tables(): Tables {
    this.madeTables ??= new Tables();
    return this.madeTables;
  }

  /** `label` names the value in messages. */
  inbound(language: Language, label: string, globals?: Globals): Inbound {
    return language === "apfl" ? new IntoApfl(this, label, globals) : new IntoJavaScript(this, label, globals);
  }

  toGuest(value: unknown, language: Language, label: string): Value {
    if (value === undefined) return language === "apfl" ? null : undefined;
    return isSimple(value) ? value : this.inbound(language, label).copy(value);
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

  toHost(value: Value, language: Language, keepsLinks = false): unknown {
    return typeof value !== "object" || value === null ? value : new Outbound(this, language, keepsLinks).copy(value);
  }

  argumentsToHost(args: readonly Value[], language: Language, keepsLinks = false): unknown[] {
    let outbound: Outbound | undefined;
    return args.map((arg) => {
      if (typeof arg !== "object" || arg === null) return arg;
      outbound ??= new Outbound(this, language, keepsLinks);
      return outbound.copy(arg);
    });
  }

  /** Copies between the languages by the same table, or within one. */
  across(value: Value, from: Language, to: Language): Value {
    return this.toGuest(this.toHost(value, from, true), to, "The value");
  }

  argumentsAcross(args: readonly Value[], from: Language, to: Language): Value[] {
    return this.argumentsToGuest(this.argumentsToHost(args, from, true), to);
  }

  /** Undefined if the value is refused. `holder` is what it came from. */
  linkOfHost(value: object, holder: object | undefined): Link | undefined {
    if (value instanceof Link) return value;
    if (value instanceof Opaque) return this.linkOfOpaque(value);
    if (value instanceof External)
      return this.newLink(value.blocking ? LinkKind.BlockingExternal : LinkKind.External, value);
    let link = this.tables.byHost.get(value);
    if (typeof value === "function") {
      if (link === undefined) return this.linkOfNewFunction(value, holder, this.tables.byHost, value);
      if (!link.needsHostValue || holder === undefined || holder === link.owner || !mayUseThis(value)) return link;
      link.byOwner ??= new WeakMap();
      return link.byOwner.get(holder) ?? this.linkOfNewFunction(value, holder, link.byOwner, holder);
    }
    link ??= this.tables.byOpaqueValue.get(value);
    if (link !== undefined || !isHostPromise(value)) return link;
    link = this.newLink(LinkKind.Promise, undefined);
    link.javascript = this.engine.scheduler.adopt(value);
    this.tables.byGuest.set(link.javascript, link);
    this.setHostFace(link, value);
    return link;
  }

  private linkOfNewFunction(value: object, holder: unknown, table: WeakMap<object, Link>, key: object): Link {
    const link = this.newLink(isBlocking(value) ? LinkKind.BlockingFunction : LinkKind.HostFunction, value);
    link.owner = holder;
    table.set(key, link);
    return link;
  }

  private linkOfOpaque(wrapper: Opaque): Link {
    const key = isObjectLike(wrapper.value) ? wrapper.value : wrapper;
    const link = this.tables.byOpaqueValue.get(key) ?? this.newLink(LinkKind.Opaque, wrapper.value);
    this.tables.byOpaqueValue.set(key, link);
    return link;
  }

  private newLink(kind: LinkKind, host: unknown): Link {
    this.realm.meter.allocate(LINK_BYTES);
    const link = new Link(kind);
    link.host = host;
    return link;
  }

  linkOfGuest(cell: Cell, language: Language): Link {
    let link = linkOfFace(cell) ?? this.tables.byGuest.get(cell);
    if (link === undefined) {
      const isApfl = language === "apfl";
      const functionKind = isApfl ? LinkKind.ApflFunction : LinkKind.JavaScriptFunction;
      const tokenKind = isApfl ? LinkKind.ApflToken : LinkKind.JavaScriptToken;
      link = this.newLink(isCallable(cell) ? functionKind : isPromise(cell) ? LinkKind.Promise : tokenKind, undefined);
      link[language] = cell;
      if (isCallable(cell)) link.name = this.nameOf(cell);
      this.tables.byGuest.set(cell, link);
    }
    return link;
  }

  private nameOf(callee: JsObject): string {
    const name = ownContent(callee, "name");
    return typeof name === "string" ? name : "";
  }

  hostFaceOf(link: Link): unknown {
    if (link.kind < LinkKind.Promise) return link.host;
    if (link.kind === LinkKind.Promise) return link.host ?? this.toHost(link.javascript, "javascript");
    const isFunction = link.kind <= LinkKind.ApflFunction;
    if (link.host === undefined)
      this.setHostFace(link, isFunction ? this.hostFunction(link) : Object.freeze(new Token()));
    link.lender = this.engine.scheduler.lender ?? link.lender;
    if (this.offered !== undefined) this.offered.push(link);
    else this.lend(link);
    return link.host;
  }

  setHostFace(link: Link, face: object | undefined): void {
    link.host = face;
    if (face !== undefined) this.tables.byHost.set(face, link);
  }

  /** The host's side of a promise holds a copy of the outcome, which a script must not keep alive uncounted. */
  releaseSettled(promise: JsObject): void {
    const link = this.tables.byGuest.get(promise);
    if (link !== undefined) link.host = undefined;
  }

  private hostFunction(link: Link): object {
    const border = this;
    return {
      [link.name](this: unknown, ...args: unknown[]): unknown {
        border.noteCalled(link);
        const receiver = border.tables.receivers.get(this as object);
        const callee = { value: guestOriginal(link), language: languageOfKind(link.kind), receiver };
        return border.engine.scheduler.callGuest(callee, args, link.lender);
      },
    }[link.name];
  }

  /** Only then does it matter to a script whether a census finds what the host holds. */
  private get hasWeakData(): boolean {
    return WEAK_CLASSES.some((name) => this.realm.intrinsics.has(name));
  }

  /**
   * A weak reference keeps its target until the host's stack is empty, which a loop of calls such as `each(callback)`
   * could not afford. So a callback that the host function calls at once is taken to be dropped afterwards.
   */
  private noteCalled(link: Link): void {
    const index = this.offered?.lastIndexOf(link) ?? -1;
    if (this.hasWeakData) this.lend(link);
    if (index >= 0) this.offered?.splice(index, 1);
  }

  /** Copies what a run ends with. It need not be counted, as no script of this run is left to hoard. */
  resultToHost(value: Value, language: Language): unknown {
    if (typeof value !== "object" || value === null || this.hasWeakData) return this.toHost(value, language);
    const outer = this.offered;
    this.offered = [];
    try {
      return this.toHost(value, language);
    } finally {
      this.offered = outer;
    }
  }

  lend(cell: Cell): void {
    if (this.tables.lent.has(cell)) return;
    this.tables.lent.add(cell);
    this.lentNow.add(cell);
  }

  /** Lets a method that the host calls on a copy work on the original. */
  noteReceiver(copy: object, original: JsObject): void {
    this.tables.receivers.set(copy, original);
    if (this.offered === undefined) this.lend(original);
  }

  /** Takes in a link from a snapshot. `host` is what its path leads to now. */
  relink(link: Link, host: unknown, holder: unknown): void {
    const original = guestOriginal(link);
    if (original !== undefined) this.tables.byGuest.set(original, link);
    else if (!link.needsHostValue) link.host = new External(link.kind === LinkKind.BlockingExternal);
    else if (host instanceof Opaque) {
      link.host = host.value;
      this.tables.byOpaqueValue.set(isObjectLike(host.value) ? host.value : host, link);
    } else {
      link.kind = isBlocking(host as object) ? LinkKind.BlockingFunction : LinkKind.HostFunction;
      link.owner = holder;
      this.setHostFace(link, host as object);
    }
  }

  /** Takes in a link of a fork, which has the same host value as its original. */
  relinkCopy(link: Link): void {
    const { tables } = this;
    const { host, owner } = link;
    const original = guestOriginal(link);
    if (original !== undefined) tables.byGuest.set(original, link);
    else if (!link.needsHostValue || !isObjectLike(host)) return;
    else if (link.kind === LinkKind.Opaque) tables.byOpaqueValue.set(host, link);
    else {
      const first = tables.byHost.get(host);
      if (first === undefined) tables.byHost.set(host, link);
      else if (isObjectLike(owner)) first.byOwner = (first.byOwner ?? new WeakMap()).set(owner, link);
    }
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    for (const cells of this.held) tracer.values(cells);
    tracer.value(this.lentNow);
  }
}
