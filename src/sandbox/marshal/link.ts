import { Bytes, type Cell, type Tracer, type Value } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { Executable } from "../../objects/js/kinds/executable.ts";
import { JsObject } from "../../objects/js/model/object.ts";
import type { RunScope } from "../../objects/js/realm/host.ts";
import type { Language } from "../types/options.ts";
import type { Path } from "./path.ts";

/** Stored in snapshots. */
export const enum LinkKind {
  HostFunction,
  BlockingFunction,
  Opaque,
  External,
  BlockingExternal,
  /** The host's or JavaScript's. Either way, its JavaScript face is a guest promise. */
  Promise,
  JavaScriptFunction,
  ApflFunction,
  /** A guest value that has no copy. */
  JavaScriptToken,
  ApflToken,
}

/** What the host gets for a guest value that has no copy. It can only be passed back in. */
export class Token {}

/** With the host's side of it, and the entries of the tables that find it. */
export const LINK_BYTES = Bytes.Cell + 32 * Bytes.Word;

/**
 * What crosses the border by identity and not as a copy. It has one face on each side, made when it first gets there.
 * Only the engine reads a link: no script can get from a face to the host's value.
 */
export class Link implements Cell {
  mark = 0;
  /** The run that last handed this guest function out. */
  lender: RunScope | undefined = undefined;
  javascript: JsObject | Cell | undefined = undefined;
  apfl: Cell | undefined = undefined;
  /** From `globals` or `set`. A restored sandbox finds the host's value again by it. */
  path: Path | undefined = undefined;
  name = "";

  /** No snapshot holds the rest. */
  host: unknown = undefined;
  /** A host function's `this`. */
  owner: unknown = undefined;
  /** The links of the same method in other objects. */
  byOwner: WeakMap<object, Link> | undefined = undefined;

  constructor(public kind: LinkKind) {}

  get needsHostValue(): boolean {
    return this.kind <= LinkKind.Opaque;
  }

  bytes(): number {
    return LINK_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.javascript);
    tracer.value(this.apfl);
  }

  checkStorable(): void {
    if (this.needsHostValue && !isComplete(this.path)) throw this.unstorable();
  }

  /** What the host has of a guest value belongs to the parent. */
  copiedFrom({ host, owner }: Link): void {
    if (guestOriginal(this) !== undefined) return;
    this.host = host;
    this.owner = owner;
  }

  private unstorable(): Error {
    const what = this.kind === LinkKind.Opaque ? "an opaque token" : `a host function (${this.name || "unnamed"})`;
    return new Error(
      `Cannot take a snapshot: the guest holds ${what} that has no path from globals or set, ` +
        "so a restored sandbox could not find it again. Pass it in globals, or let the script drop it",
    );
  }
}
registerCell(
  "Link",
  Link,
  () => new Link(LinkKind.Opaque),
  () => ({
    javascript: field.value,
    apfl: field.value,
    kind: field.number,
    name: field.text,
    path: field.computed(
      field.text,
      ({ path }) => JSON.stringify(path ?? []),
      (link, text) => {
        link.path = parsePath(text);
      },
    ),
  }),
);

const isComplete = (path: Path | undefined): boolean => path !== undefined && !path.includes(null);

function parsePath(text: string): Path | undefined {
  const path: unknown = JSON.parse(text);
  if (!Array.isArray(path) || path.some((key) => typeof key === "object" && key !== null)) {
    throw new Error("a path is malformed");
  }
  return path.length === 0 ? undefined : path;
}

/** The link of a face that the border made. apfl takes a link itself for a symbol. */
export function linkOfFace(value: Value): Link | undefined {
  const state = value instanceof JsObject ? (value.payload instanceof Executable ? value.s0 : value.payload) : value;
  return state instanceof Link ? state : undefined;
}

/** The guest value that a link was made for, if it was made for one. */
export function guestOriginal({ kind, javascript, apfl }: Link): Cell | undefined {
  if (kind < LinkKind.Promise) return undefined;
  return languageOfKind(kind) === "apfl" ? apfl : javascript;
}

export const languageOfKind = (kind: LinkKind): Language =>
  kind === LinkKind.ApflFunction || kind === LinkKind.ApflToken ? "apfl" : "javascript";
