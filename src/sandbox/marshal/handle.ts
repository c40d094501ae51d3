/**
 * What crosses the border by identity, and not as a copy, has a handle. A handle stands for one original, and has a
 * wrapper on each other side, made when it first gets there. Only the engine reads a handle: no script can get from a
 * wrapper to the host's value.
 */

import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { Executable } from "../../objects/js/kinds/executable.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import type { Shape } from "../../objects/js/model/shape.ts";
import type { RunScope } from "../../objects/js/realm/host.ts";
import { LimitError } from "../types/errors.ts";
import { type Calling, callingOf, type Exposed, type ExposedClass } from "../types/markers.ts";
import type { Language } from "../types/options.ts";
import type { Loans } from "./host-held-refs.ts";
import type { HostIteration } from "./host-iterators.ts";
import { globalName, Path } from "./path.ts";
import type { RunResources } from "./run-resources.ts";

/** Whose the original is. A host's promise counts as JavaScript's, since a guest promise takes its place. */
export type Origin = "host" | Language;

/** What each kind of the host's is called in messages. The names of the kinds are stored. */
export const hostKinds = {
  function: "a host function",
  token: "an opaque token",
  external: "an external function",
  object: "a live object",
  class: "an exposed class",
  instance: "a live instance of a class",
  iterable: "an async iterable",
} as const;

/** A guest's value is a function, a promise or a token. */
export type HandleKind = keyof typeof hostKinds | "promise";

/** What the host gets for a guest value that has no copy. It can be passed back in. */
export class Token {}

/** With the host's side of it, and the entries of the tables that find it. */
export const HANDLE_BYTES = Bytes.Cell + 40 * Bytes.Word;

export class Handle implements Cell {
  mark = 0;
  javascript: Cell | undefined = undefined;
  apfl: Cell | undefined = undefined;
  /** From `globals` or `set`. A restored sandbox finds the host's value again by it. */
  path: Path | undefined = undefined;
  name = "";
  /** For an external: a script waits for the answer. */
  blocks = false;
  /** Of an instance its class, and of a class the nearest exposed one that it extends. */
  ofClass: Handle | undefined = undefined;
  /** For an iterable that needs the host no more: "done" if it ran out or was left, "cut" if its run ended first. */
  ending: "" | "done" | "cut" = "";

  // No snapshot holds the rest.
  /** The original, or the host's wrapper. */
  host: unknown = undefined;
  /** A host function's `this`, or what `opaque` gave for a token. */
  owner: unknown = undefined;
  /** The handles of the same function in other objects. */
  byOwner: WeakMap<object, Handle> | undefined = undefined;
  /** What the host has granted of a live object or a class. */
  grant: Exposed | ExposedClass | undefined = undefined;
  iteration: HostIteration | undefined = undefined;
  /** It stands for one iterator of an iterable that has any number. */
  isOneLoop = false;
  /** For a guest's generator or stream that the host goes through: what must stay open until it has finished. */
  inherited: Set<RunResources> | undefined = undefined;
  /** The host can make guest code run through its wrapper. */
  mayRunGuestCode = false;
  /** The host has made the guest object with `new`, and reaches it live. */
  isConstructed = false;
  /** The run that last gave it to the host, which a call of it joins. */
  lender: RunScope | undefined = undefined;
  private knownLabel: string | undefined = undefined;

  // For host-held-refs.ts.
  loans: Loans | undefined = undefined;
  wasCalled = false;
  isKeptWeakly = false;
  /** Takes the place of `host` once the collector has been asked whether the host still has the wrapper. */
  weakHost: WeakRef<object> | undefined = undefined;
  /** The guest's side has been dropped, to keep to the memory limit. */
  isReleased = false;

  // For idle-wrappers.ts.
  isWatched = false;
  /** What a function's JavaScript wrapper was made with. */
  wrapperShape: Shape | undefined = undefined;

  constructor(
    public origin: Origin,
    public kind: HandleKind,
  ) {}

  /** The guest value that it was made for. */
  get original(): Cell | undefined {
    return this.origin === "host" ? undefined : this[this.origin];
  }

  /** JavaScript sees it as a function that is not its own, and may change that. */
  get hasOpenWrapper(): boolean {
    return this.kind === "function" && this.origin !== "javascript";
  }

  get isTokenLike(): boolean {
    return this.kind === "token" || this.kind === "iterable";
  }

  get isLive(): boolean {
    return this.kind === "object" || this.kind === "class" || this.kind === "instance";
  }

  get needsHostValue(): boolean {
    return this.origin === "host" && this.kind !== "external" && this.ending === "";
  }

  get calling(): Calling | undefined {
    return this.kind === "function" && this.origin === "host" ? callingOf(this.host as object) : undefined;
  }

  /** What the host knows it by. */
  get label(): string {
    if (this.path === undefined) return this.name;
    this.knownLabel ??= globalName(this.path);
    return this.knownLabel;
  }

  requireKept(): void {
    if (!this.isReleased) return;
    throw new LimitError(
      "memory",
      `${this.name || "This value"} of the script is gone: a run that could not wait gave the host more than its memory limit holds`,
    );
  }

  bytes(): number {
    return HANDLE_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.javascript);
    tracer.value(this.apfl);
    tracer.value(this.path);
    tracer.value(this.ofClass);
  }

  checkStorable(): void {
    if (!this.needsHostValue) return;
    this.requireIdle("take a snapshot");
    if (this.path?.isComplete) return;
    const serves = this.calling?.serves;
    if (serves !== undefined) throw new Error(`Cannot take a snapshot: the guest holds ${serves} of the host`);
    const name =
      this.kind === "token" ? "" : ` (${(this.kind === "instance" ? this.ofClass : this)?.name || "unnamed"})`;
    throw new Error(
      `Cannot take a snapshot: the guest holds ${hostKinds[this.kind as keyof typeof hostKinds]}${name} that has no path from ` +
        "globals or set, so a restored sandbox could not find it again. Pass it in globals, or let the script drop it",
    );
  }

  copiedFrom(original: Handle): void {
    if (!original.needsHostValue) return;
    original.requireIdle("make a fork");
    const { calling } = original;
    if (calling?.isTied) throw new Error(`Cannot make a fork: the guest holds ${calling.serves} of the host`);
    this.host = original.host;
    this.owner = original.owner;
    this.grant = original.grant;
    this.isOneLoop = original.isOneLoop;
  }

  private requireIdle(action: string): void {
    if (this.iteration?.iterator === undefined) return;
    throw new Error(
      `Cannot ${action}: the guest is reading an async iterable of the host (${this.label || "unnamed"})`,
    );
  }

  restored(): void {
    const { origin, kind } = this;
    const isGuestKind =
      (origin === "javascript" || origin === "apfl") && ["function", "token", "promise"].includes(kind);
    if (origin === "host" ? !Object.hasOwn(hostKinds, kind) : !isGuestKind) throw new Error("A handle has no kind");
    if (this.ending !== "" && kind !== "iterable") throw new Error("A handle that is no iterable has ended");
  }
}
registerCell(
  "Handle",
  Handle,
  () => new Handle("host", "token"),
  () => ({
    origin: field.text,
    kind: field.text,
    javascript: field.value,
    apfl: field.value,
    path: field.optional(field.cell(Path)),
    name: field.text,
    blocks: field.boolean,
    ofClass: field.optional(field.cell(Handle)),
    ending: field.text,
  }),
);

/** The handle of a wrapper that a script holds. Where apfl needs no function, it holds the handle itself. */
export function handleOfWrapper(value: Value): Handle | undefined {
  const state = value instanceof JsObject ? (value.payload instanceof Executable ? value.s0 : value.payload) : value;
  return state instanceof Handle ? state : undefined;
}
