import { Bytes, type Cell, type Tracer, type Value } from "../heap/cell.ts";
import type { Meter } from "../heap/meter.ts";
import { apflError } from "../objects/apfl/errors.ts";
import { share } from "../objects/apfl/ownership.ts";
import { describeHostValue } from "../sandbox/types/validation.ts";

/**
 * The values that a Context works on. Like a variable, a slot may own its list or dict, so that changing it again and
 * again copies it only once: see objects/apfl/ownership.ts.
 */
export class ValueStack implements Cell {
  mark = 0;
  readonly slots: Value[] = [];
  /** The slots below it belong to the callers of the host function that is running. */
  base = 0;

  constructor(private readonly meter: Meter) {}

  get size(): number {
    return this.slots.length - this.base;
  }

  /** Where an index from either end is in `slots`. */
  position(index: number): number {
    const { size } = this;
    if (Number.isInteger(index) && index >= -size && index < size)
      return this.base + (index < 0 ? size + index : index);
    throw apflError(this.meter, "key-error", `a stack of size ${size} has no index ${describeHostValue(index)}`);
  }

  /** To look at, and not to keep. */
  peek(index: number): Value {
    return this.slots[this.position(index)];
  }

  read(index: number): Value {
    return share(this.peek(index));
  }

  push(value: Value): void {
    this.meter.allocate(Bytes.Word);
    this.slots.push(value);
  }

  /** The topmost values, which stay. */
  top(count: number): Value[] {
    return this.slots.slice(this.heightWithout(count)).map(share);
  }

  drop(count: number): void {
    this.cutTo(this.heightWithout(count));
  }

  take(count: number): Value[] {
    const values = this.top(count);
    this.drop(count);
    return values;
  }

  /** Puts a value in the place of the topmost ones. */
  exchange(count: number, value: Value): void {
    this.drop(count);
    this.push(value);
  }

  cutTo(height: number): void {
    while (this.slots.length > height) this.slots.pop();
  }

  requireCount(count: number): void {
    const { size } = this;
    if (Number.isInteger(count) && count >= 0 && count <= size) return;
    throw apflError(this.meter, "key-error", `cannot take ${describeHostValue(count)} from a stack of size ${size}`);
  }

  /** So many arguments, and a function under them. */
  requireCall(count: number): void {
    this.requireCount(count);
    this.requireCount(count + 1);
  }

  private heightWithout(count: number): number {
    this.requireCount(count);
    return this.slots.length - count;
  }

  bytes(): number {
    return this.slots.length * Bytes.Word;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values(this.slots);
  }
}
