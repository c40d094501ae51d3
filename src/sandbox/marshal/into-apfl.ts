/** Copies host values into apfl. Its containers never change, so each is made after its parts. */

import type { Value } from "../../heap/cell.ts";
import { makeDict } from "../../objects/apfl/dict-edits.ts";
import { reserveList, wrapList } from "../../objects/apfl/list.ts";
import { makePair } from "../../objects/apfl/pair.ts";
import type { Pair } from "../types/markers.ts";
import { describeHostValue } from "../types/validation.ts";
import { HostKind, hostKindOf, isAsyncIterable } from "./host-kind.ts";
import { Inbound, keyOfMapEntry, type Place, STEPS_PER_CONTAINER } from "./inbound.ts";
import { Memo } from "./memo.ts";
import type { PathKey } from "./path.ts";

interface Container extends Place {
  readonly parent: Container | undefined;
  readonly kind: HostKind;
  /** A dict's values, followed by its keys. */
  parts: ArrayLike<unknown>;
  copiedParts: Value[];
  /** Undefined until all parts are copied. */
  copy: Value;
}

const NO_PARTS: Value[] = [];

export class IntoApfl extends Inbound {
  private containers = new Memo<object, Container>();
  private current: Container | undefined = undefined;

  copy(value: unknown, key?: PathKey): Value {
    if (this.current !== undefined) this.forgetRefusedCopy();
    let copy = this.start(value, key);
    for (let container = this.current; container !== undefined; container = this.current) {
      const { parts, copiedParts } = container;
      if (copy !== undefined) copiedParts.push(copy);
      this.meter.charge(1);
      const index = copiedParts.length;
      copy = index < parts.length ? this.start(parts[index], keyOfPart(container, index)) : this.finish(container);
    }
    return copy;
  }

  /** Its unfinished containers would look like cycles. */
  private forgetRefusedCopy(): void {
    this.containers = new Memo();
    this.current = undefined;
  }

  /** Gives the copy, or undefined if the value is a container that has become the current one. */
  private start(value: unknown, key: PathKey | undefined): Value {
    const parent = this.current;
    if (typeof value === "number" || typeof value === "boolean") return value;
    if (value === undefined || value === null) return null;
    if (typeof value === "string") return this.text(value, parent, key);
    if (typeof value === "bigint") throw this.refuse(parent, key, "is a BigInt, which apfl has no type for");
    if (typeof value !== "object") return this.wrapper(value, "apfl", parent, key);
    const known = this.containers.get(value);
    if (known?.copy !== undefined) return known.copy;
    if (known !== undefined) throw this.refuse(parent, key, "closes a cycle, which apfl's values cannot have");
    const kind = this.border.liveHandleOf(value) === undefined ? hostKindOf(value) : HostKind.Other;
    if (kind === HostKind.Other || (kind === HostKind.Record && isOnlyIterable(value)))
      return this.wrapper(value, "apfl", parent, key);
    const parts = partsOf(kind, value);
    if (parts === undefined)
      throw this.refuse(parent, key, `is ${describeHostValue(value)}, which apfl has no type for`);
    this.meter.charge(STEPS_PER_CONTAINER);
    if (isList(kind)) reserveList(this.meter, parts.length);
    this.current = { source: value, parent, key, path: undefined, kind, parts, copiedParts: [], copy: undefined };
    this.containers.add(value, this.current);
    return undefined;
  }

  private finish(container: Container): Value {
    const { kind, copiedParts: parts } = container;
    const half = parts.length / 2;
    if (isList(kind)) container.copy = wrapList(parts);
    else if (kind === HostKind.Pair) container.copy = makePair(this.meter, parts[0], parts[1]);
    else container.copy = makeDict(this.meter, parts.slice(half), parts.slice(0, half));
    container.parts = container.copiedParts = NO_PARTS;
    this.current = container.parent;
    return container.copy;
  }
}

/** A dict cannot be gone through as an async iterable too, so one with data stays a dict. */
const isOnlyIterable = (record: object): boolean =>
  isAsyncIterable(record) && Object.values(record).every((value) => typeof value === "function");

const isList = (kind: HostKind): boolean =>
  kind === HostKind.Array || kind === HostKind.Set || kind === HostKind.TypedArray;

function partsOf(kind: HostKind, source: object): ArrayLike<unknown> | undefined {
  switch (kind) {
    case HostKind.Array:
    case HostKind.TypedArray:
      return source as unknown[];
    case HostKind.Set:
      return [...(source as Set<unknown>)];
    case HostKind.Pair:
      return [(source as Pair).left, (source as Pair).right];
    case HostKind.Map:
      return [...(source as Map<unknown, unknown>).values(), ...(source as Map<unknown, unknown>).keys()];
    case HostKind.Record: {
      const names = Object.keys(source);
      return names.map((name) => (source as Record<string, unknown>)[name]).concat(names);
    }
    default:
      return undefined;
  }
}

function keyOfPart({ kind, parts }: Container, index: number): PathKey {
  if (isList(kind)) return index;
  if (kind === HostKind.Pair) return index === 0 ? "left" : "right";
  return keyOfMapEntry(parts[index + parts.length / 2]);
}
