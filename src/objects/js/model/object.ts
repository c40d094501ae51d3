import { Bytes, type Cell, type Slot, type Tracer, type Value } from "../../../heap/cell.ts";
import { Indexing } from "./behaviour.ts";
import type { Shape } from "./shape.ts";

export const INLINE_SLOTS = 4;
export const OBJECT_BYTES = Bytes.Cell + 8 * Bytes.Word;
/** An element, with its share of the room that the host keeps for growth. */
export const ELEMENT_BYTES = 10;

/** Shared by the objects that have no indexed properties or no further slots. Never written. */
export const NO_ELEMENTS: Value[] = [];
const NO_SLOTS: Value[] = [undefined].slice(1);

/**
 * Every JavaScript object: arrays, functions and exotic objects too, so that a field load in the engine meets one host
 * class. The shape says what the slots mean and chooses the behaviour; internal slots are in the payload.
 * stored-object.ts has its form in snapshots.
 */
export class JsObject implements Cell {
  shape: Shape;
  s0: Value;
  s1: Value;
  s2: Value;
  s3: Value;
  /** The slots from the fifth on. */
  rest: Value[];
  /** Dense indexed properties, all plain data, with the host's holes. */
  elements: Value[];
  payload: Cell | undefined;
  mark: number;

  constructor(shape: Shape, elements: Value[], payload?: Cell, s0?: Value, s1?: Value, s2?: Value, s3?: Value) {
    this.shape = shape;
    this.s0 = s0;
    this.s1 = s1;
    this.s2 = s2;
    this.s3 = s3;
    this.rest = NO_SLOTS;
    this.elements = elements;
    this.payload = payload;
    this.mark = 0;
  }

  bytes(): number {
    const { shape, rest, elements } = this;
    const own = shape.dictionary?.builtin === undefined ? OBJECT_BYTES : 0;
    const slots = rest === NO_SLOTS ? 0 : Bytes.Array + rest.length * Bytes.Word;
    if (elements === NO_ELEMENTS || shape.indexing === Indexing.Typed) return own + slots;
    return own + slots + Bytes.Array + elements.length * ELEMENT_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.shape);
    tracer.value(this.s0);
    tracer.value(this.s1);
    tracer.value(this.s2);
    tracer.value(this.s3);
    tracer.value(this.payload);
    if (this.rest !== NO_SLOTS) tracer.values(this.rest);
    if (this.elements !== NO_ELEMENTS && this.shape.indexing !== Indexing.Typed) tracer.values(this.elements);
  }
}

export const isObject = (value: Slot): value is JsObject => value instanceof JsObject;

export function readSlot(object: JsObject, slot: number): Value {
  if (slot < 2) return slot === 0 ? object.s0 : object.s1;
  if (slot < INLINE_SLOTS) return slot === 2 ? object.s2 : object.s3;
  return object.rest[slot - INLINE_SLOTS];
}

export function writeSlot(object: JsObject, slot: number, value: Value): void {
  if (slot === 0) object.s0 = value;
  else if (slot === 1) object.s1 = value;
  else if (slot === 2) object.s2 = value;
  else if (slot === 3) object.s3 = value;
  else object.rest[slot - INLINE_SLOTS] = value;
}

/** `rest` holds 4, 8, 16… slots, so the slot's number alone tells whether adding it needs a longer one. */
export function needsLongerRest(slot: number): boolean {
  const index = slot - INLINE_SLOTS;
  return index === 0 || (index >= 4 && (index & (index - 1)) === 0);
}

/** Makes room for a slot for which `needsLongerRest`, and gives the bytes that it takes. */
export function lengthenRest(object: JsObject, slot: number): number {
  const used = slot - INLINE_SLOTS;
  const { rest } = object;
  const u = undefined;
  if (used === 0) object.rest = [u, u, u, u];
  else if (used === 4) object.rest = [rest[0], rest[1], rest[2], rest[3], u, u, u, u];
  else if (used === 8)
    object.rest = [rest[0], rest[1], rest[2], rest[3], rest[4], rest[5], rest[6], rest[7], u, u, u, u, u, u, u, u];
  else if (rest.length === used) object.rest = rest.concat(rest).fill(u, used);
  return Bytes.Array + object.rest.length * Bytes.Word;
}

/** Empties the slots from `first` on. */
export function clearSlots(object: JsObject, first: number): void {
  if (first === 0) object.s0 = undefined;
  object.s1 = undefined;
  object.s2 = undefined;
  object.s3 = undefined;
  object.rest = NO_SLOTS;
}
