/**
 * Keeps `shift`, `unshift` and `splice` at the front in constant time on a long array, where the host would move every
 * element. Such an array turns into a queue: its elements move to a payload, whose start moves instead.
 *
 * Turning back copies the elements. So a queue turns back only for work that takes as long anyway, or once enough reads
 * and writes of elements, which are slower on a queue, have paid for the copy.
 */

import { Bytes, type Cell, type Tracer, type Value } from "../../../heap/cell.ts";
import { field, registerCell } from "../../../heap/fields.ts";
import type { Meter } from "../../../heap/meter.ts";
import { type Behaviour, Indexing } from "../model/behaviour.ts";
import { makeHoles, storeElement } from "../model/elements.ts";
import type { Key } from "../model/keys.ts";
import { emptyShape, toDictionary } from "../model/layout.ts";
import { ELEMENT_BYTES, JsObject, NO_ELEMENTS } from "../model/object.ts";
import { Attribute, type Descriptor, descriptorOf } from "../model/property.ts";
import { Shape } from "../model/shape.ts";
import { MAX_ELEMENTS } from "../model/storage.ts";
import type { Realm } from "../realm/realm.ts";
import { arrayBehaviour } from "./array.ts";
import { defineBehaviour, ordinaryDelete, ordinaryGet, ordinaryGetOwnProperty } from "./ordinary.ts";

/** Up to about this length the host shifts by moving the array's start. */
export const SHORTEST_QUEUE = 8192;
/** Reading from a queue takes as long as moving so many elements. */
const MOVES_PER_READ = 256;
const MOVES_PER_STEP = 32;

export class Queue implements Cell {
  mark = 0;
  head = 0;
  /** Reads and writes of elements since the front last moved. */
  reads = 0;

  constructor(public items: Value[]) {}

  get length(): number {
    return this.items.length - this.head;
  }

  bytes(): number {
    return Bytes.Cell + 3 * Bytes.Word + Bytes.Array + this.items.length * ELEMENT_BYTES;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values(this.items);
  }

  restored(): void {
    this.head = Math.min(this.head >>> 0, this.items.length);
  }
}
registerCell(
  "Queue",
  Queue,
  () => new Queue([]),
  () => ({
    items: field.values,
    head: field.number,
    reads: field.number,
  }),
);

export const queueOf = (value: Value): Queue | undefined =>
  value instanceof JsObject && value.payload instanceof Queue ? value.payload : undefined;

function changeBehaviour(meter: Meter, array: JsObject, behaviour: Behaviour): void {
  const { prototype, count, dictionary } = array.shape;
  if (count === 0 && dictionary === undefined) array.shape = emptyShape(meter, prototype, behaviour);
  else array.shape = new Shape(prototype, behaviour, true, toDictionary(meter, array));
}

/** The array must be dense. */
export function becomeQueue(meter: Meter, array: JsObject): Queue {
  const queue = new Queue(array.elements);
  changeBehaviour(meter, array, queueBehaviour);
  array.payload = queue;
  array.elements = NO_ELEMENTS;
  return queue;
}

/** Makes a queue a dense array again. False if the value is no queue. */
export function leaveQueue(meter: Meter, value: Value): boolean {
  const queue = queueOf(value);
  if (queue === undefined) return false;
  meter.charge(queue.length / MOVES_PER_STEP);
  const array = value as JsObject;
  changeBehaviour(meter, array, arrayBehaviour);
  array.payload = undefined;
  array.elements = queue.items.slice(queue.head);
  return true;
}

export function shiftQueue(meter: Meter, array: JsObject, queue: Queue): Value {
  const first = queue.items.at(queue.head);
  // The number keeps the host's array of numbers unboxed.
  queue.items[queue.head++] = 0;
  frontMoved(meter, array, queue);
  return first;
}

/** `splice`, by moving the `start` elements that come before. Gives those that it removed. */
export function spliceFront(meter: Meter, array: JsObject, start: number, count: number, added: Value[]): Value[] {
  const queue = queueOf(array) ?? becomeQueue(meter, array);
  if (queue.head + count < added.length) {
    const room = added.length + (queue.length >> 1);
    meter.reserve((room + queue.length) * ELEMENT_BYTES);
    queue.items = makeHoles(room).fill(0).concat(queue.items.slice(queue.head));
    queue.head = room;
  }
  const { items, head } = queue;
  const removed = items.slice(head + start, head + start + count);
  queue.head += count - added.length;
  if (start > 0) items.copyWithin(queue.head, head, head + start);
  for (let i = head; i < queue.head; i++) storeElement(items, i, 0);
  for (let i = 0; i < added.length; i++) storeElement(items, queue.head + start + i, added[i]);
  frontMoved(meter, array, queue);
  return removed;
}

function frontMoved(meter: Meter, array: JsObject, queue: Queue): void {
  queue.reads = 0;
  if (queue.length < SHORTEST_QUEUE / 2) leaveQueue(meter, array);
  else if (queue.head > queue.length) {
    queue.items = queue.items.slice(queue.head);
    queue.head = 0;
  }
}

/** What an assignment does: changes or appends an element, or cuts the length. False if it is anything else. */
function assign(meter: Meter, queue: Queue, key: Key, wanted: Descriptor): boolean {
  const { items, head, length } = queue;
  const { value, writable, enumerable, configurable } = wanted;
  if (!("value" in wanted) || writable === false) return false;
  if (typeof key !== "number") {
    if (typeof value !== "number" || value >>> 0 !== value || value > length || enumerable || configurable)
      return false;
    items.length = head + value;
    return true;
  }
  const isPlain =
    head + key in items ? enumerable !== false && configurable !== false : writable && enumerable && configurable;
  if (!isPlain || key > length || items.length >= MAX_ELEMENTS) return false;
  if (key === length) meter.allocate(ELEMENT_BYTES);
  storeElement(items, head + key, value);
  return true;
}

const isElementOrLength = (key: Key): boolean => typeof key === "number" || key === "length";

/** The behaviour to go on with, after the array has stopped being a queue. */
function asDense(realm: Realm, array: JsObject): Behaviour {
  leaveQueue(realm.meter, array);
  return arrayBehaviour;
}

export const queueBehaviour: Behaviour = defineBehaviour("queue", {
  indexing: Indexing.Exotic,
  intercepts: isElementOrLength,
  getOwnProperty(realm, array, key) {
    const queue = queueOf(array);
    if (queue === undefined) return arrayBehaviour.getOwnProperty(realm, array, key);
    if (key === "length") return descriptorOf(queue.length, Attribute.Writable);
    if (typeof key !== "number") return ordinaryGetOwnProperty(realm, array, key);
    if (++queue.reads * MOVES_PER_READ > queue.length) return asDense(realm, array).getOwnProperty(realm, array, key);
    const index = queue.head + key;
    return index in queue.items ? descriptorOf(queue.items.at(index), Attribute.Plain) : undefined;
  },
  get: (realm, array, key, receiver, via) =>
    (key === "length" ? queueOf(array)?.length : undefined) ?? ordinaryGet(realm, array, key, receiver, via),
  defineOwnProperty(realm, array, key, wanted) {
    if (!isElementOrLength(key)) return arrayBehaviour.defineOwnProperty(realm, array, key, wanted);
    const queue = queueOf(array);
    if (queue !== undefined && assign(realm.meter, queue, key, wanted)) return true;
    return asDense(realm, array).defineOwnProperty(realm, array, key, wanted);
  },
  delete(realm, array, key) {
    const queue = queueOf(array);
    if (queue === undefined || !isElementOrLength(key)) return ordinaryDelete(realm, array, key);
    return typeof key === "number" && delete queue.items[queue.head + key];
  },
  preventExtensions: (realm, array) => asDense(realm, array).preventExtensions(realm, array),
  ownKeys: (realm, array) => asDense(realm, array).ownKeys(realm, array),
});
