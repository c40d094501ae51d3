/**
 * A shape tells what an object's slots mean, and holds its prototype and behaviour. Objects that gained the same keys in
 * the same order share one, so a cache that has seen the shape knows where a property is.
 *
 * An object in dictionary mode has a shape of its own, with the properties in a Map. Prototypes, built-ins, objects
 * without a prototype, and objects used as hash tables are in that mode.
 *
 * Shapes are caches: no step count depends on them, and no snapshot holds them.
 */

import { Bytes, type Cell, type Marks, type Tracer, type Value, type WeakHolder } from "../../../heap/cell.ts";
import type { Meter } from "../../../heap/meter.ts";
import { SteadyMap } from "../../../heap/steady-map.ts";
import { GuestSymbol, SymbolKind } from "../../../heap/symbols.ts";
import type { BuiltinLink } from "../library/intrinsics.ts";
import { type Behaviour, Indexing } from "./behaviour.ts";
import type { Key } from "./keys.ts";
import type { JsObject } from "./object.ts";
import { Attribute, PROPERTY_BYTES, Property } from "./property.ts";

/** An object whose keys are written out in the code is no hash table, even with many. */
export const MAX_SLOTS = 1024;
const MAX_TRANSITIONS = 256;
/** A computed key suggests a hash table, which is soon better off as a dictionary. */
const MAX_COMPUTED_SLOTS = 32;
const MAX_COMPUTED_TRANSITIONS = 64;
const LONGEST_KEY = 256;
const SHAPE_BYTES = Bytes.Cell + 15 * Bytes.Word + Bytes.MapEntry;
const TABLE_BYTES = Bytes.Map + 2 * Bytes.Array;
const ROW_BYTES = Bytes.MapEntry + 2 * Bytes.Word;
/** Unused shapes are kept until so many bytes of new ones have been made, as programs tend to come back to them. */
const PRUNING_INTERVAL = 2 ** 20;

/** Takes the first slot of a function, which holds its state. */
const STATE_KEY = new GuestSymbol(undefined, SymbolKind.Private);

let bytesSincePruning = 0;
let pruningCensus = 0;
let lastShapeId = 0;

function nextShapeId(): number {
  lastShapeId = (lastShapeId + 1) & 0xfffffff;
  return lastShapeId;
}

/** The rows of a chain of shapes. Each shape uses the first `count`. */
export class SlotTable {
  readonly slots = new Map<Key, number>();
  readonly keys: Key[] = [];
  readonly attributes: Attribute[] = [];

  add(key: Key, attributes: Attribute): void {
    this.slots.set(key, this.keys.length);
    this.keys.push(key);
    this.attributes.push(attributes);
  }
}

const NO_ROWS = new SlotTable();
const STATE_ROW = new SlotTable();
STATE_ROW.add(STATE_KEY, Attribute.None);

/** What only an object in dictionary mode has. */
export class Dictionary {
  readonly properties = new SteadyMap<Key, Property>(true);
  /** Indexed properties are here, and `elements` is empty. */
  sparse = false;
  /** How many of the keys are indices. */
  indexCount = 0;
  /** Lets `for…in` see that all its keys are still there. */
  removals = 0;
  /** Set once the object is a prototype: the empty shapes of the objects that inherit from it. */
  heirs: Map<Behaviour, Shape> | undefined = undefined;
  /** The heir for ordinary objects, which `new` wants at once. */
  ordinaryHeir: Shape | undefined = undefined;
  /** On the last object of a prototype chain: what caches hold for a key that is nowhere on it. */
  absences: Map<Key, Property> | undefined = undefined;
  /** Set on a built-in, whose properties are made on first touch. */
  builtin: BuiltinLink | undefined = undefined;
  /** Of a frozen array, once they have been needed in a row. See `frozenElements`. */
  frozen: Value[] | undefined = undefined;
  /** False only if no property is enumerable. Those of a built-in's table are left aside. */
  mayEnumerate = false;
  /** The same for accessors and read-only properties, which have a say in stores to heirs. */
  mayRefuse = false;

  put(key: Key, content: Value, attributes: Attribute): void {
    if (attributes & Attribute.Enumerable) this.mayEnumerate = true;
    if ((attributes & Attribute.Writable) === 0) this.mayRefuse = true;
    this.properties.set(key, new Property(content, attributes));
  }
}

export class Shape implements Cell, WeakHolder {
  mark = 0;
  /** For hashing. It wraps around. */
  readonly id = nextShapeId();
  /** The behaviour's, or Exotic if the indexed properties are sparse or the object cannot be extended. */
  indexing: Indexing;
  count: number;
  table: SlotTable;
  parent: Shape | undefined = undefined;
  /** All its properties are plain data with names as keys. Meaningless for a dictionary. */
  isPlain: boolean;
  /** It was first reached through a computed key. */
  isComputed = false;
  /** The transition that was last taken. */
  private recent: Shape | undefined = undefined;
  /** Once there are two, by key. Shapes that differ only in that key's attributes are linked through `sibling`. */
  private transitions: Map<Key, Shape> | undefined = undefined;
  private sibling: Shape | undefined = undefined;
  private closedTwin: Shape | undefined = undefined;

  constructor(
    readonly prototype: JsObject | null,
    readonly behaviour: Behaviour,
    readonly extensible: boolean,
    readonly dictionary: Dictionary | undefined,
  ) {
    const isOpen = extensible && dictionary?.sparse !== true;
    this.indexing = isOpen || behaviour.indexing === Indexing.Typed ? behaviour.indexing : Indexing.Exotic;
    this.count = behaviour.callable ? 1 : 0;
    this.isPlain = !behaviour.callable;
    this.table = behaviour.callable ? STATE_ROW : NO_ROWS;
  }

  /** The first slot that holds a property. */
  get firstSlot(): number {
    return this.behaviour.callable ? 1 : 0;
  }

  /** -1 if there is none. */
  slotOf(key: Key): number {
    const slot = this.table.slots.get(key);
    return slot !== undefined && slot < this.count ? slot : -1;
  }

  /** The shape with one more property, if that was also the last to be added to this one. So the key is new. */
  expected(key: Key, attributes: Attribute): Shape | undefined {
    const { recent, count } = this;
    if (recent === undefined) return undefined;
    const { table } = recent;
    return table.keys[count] === key && table.attributes[count] === attributes ? recent : undefined;
  }

  /** The shape with one more property, or undefined if the object should become a dictionary. */
  with(meter: Meter, key: Key, attributes: Attribute, isComputed = false): Shape | undefined {
    const expected = this.expected(key, attributes);
    if (expected !== undefined) return expected;
    for (let shape = this.transitions?.get(key); shape !== undefined; shape = shape.sibling) {
      if (shape.table.attributes[this.count] !== attributes) continue;
      this.recent = shape;
      return shape;
    }
    const isMegamorphic =
      this.count >= (isComputed ? MAX_COMPUTED_SLOTS : MAX_SLOTS) ||
      (this.transitions?.size ?? 0) >= (isComputed ? MAX_COMPUTED_TRANSITIONS : MAX_TRANSITIONS);
    if (isMegamorphic || !this.extensible || (typeof key === "string" && key.length > LONGEST_KEY)) return undefined;
    const shape = this.branch(meter, key, attributes);
    shape.isComputed ||= isComputed;
    return shape;
  }

  /** A new shape with one more property, however many there are already. */
  branch(meter: Meter, key: Key, attributes: Attribute): Shape {
    const shape = new Shape(this.prototype, this.behaviour, true, undefined);
    shape.parent = this;
    shape.count = this.count + 1;
    shape.isPlain = this.isPlain && attributes === Attribute.Plain && typeof key === "string";
    shape.isComputed = this.isComputed;
    shape.table = this.growableTable();
    shape.table.add(key, attributes);
    let bytes = shape.bytes();
    if (this.recent !== undefined && this.transitions === undefined) {
      this.transitions = new Map();
      this.enter(this.transitions, this.recent);
      bytes += Bytes.Map;
    }
    if (this.transitions !== undefined) this.enter(this.transitions, shape);
    this.recent = shape;
    bytesSincePruning += bytes;
    meter.allocate(bytes);
    return shape;
  }

  /** The same shape, but not extensible. */
  closed(): Shape {
    if (this.closedTwin === undefined) {
      this.closedTwin = new Shape(this.prototype, this.behaviour, false, undefined);
      this.closedTwin.parent = this;
      this.closedTwin.count = this.count;
      this.closedTwin.table = this.table;
      this.closedTwin.isPlain = this.isPlain;
    }
    return this.closedTwin;
  }

  /** Whether holding on to this shape would keep guest data alive that the census has not counted. */
  isWorthKeeping(marks: Marks): boolean {
    return this.dictionary === undefined ? marks.isLive(this.prototype) : marks.isLive(this);
  }

  bytes(): number {
    const { dictionary, parent } = this;
    if (dictionary !== undefined) {
      const { builtin, properties } = dictionary;
      if (builtin !== undefined) return builtin.addedCount * PROPERTY_BYTES;
      return SHAPE_BYTES + Bytes.Map + properties.size * PROPERTY_BYTES;
    }
    if (parent === undefined) return 0;
    const tableBytes = parent.table === this.table ? ROW_BYTES : TABLE_BYTES + this.count * ROW_BYTES;
    return SHAPE_BYTES + tableBytes + (this.transitions === undefined ? 0 : Bytes.Map);
  }

  traceChildren(tracer: Tracer): void {
    tracer.value(this.prototype);
    tracer.value(this.parent);
    if (this.count > this.firstSlot) tracer.value(this.table.keys[this.count - 1]);
    if (this.recent !== undefined || this.transitions !== undefined) tracer.weak(this);
    if (this.dictionary === undefined) return;
    const { properties, heirs, builtin } = this.dictionary;
    // It is not counted.
    this.dictionary.frozen = undefined;
    tracer.value(builtin?.realm);
    for (const [key, property] of properties.entries()) {
      if (builtin?.owns(key) !== true) tracer.value(key);
      tracer.value(property.value);
    }
    if (heirs !== undefined) for (const heir of heirs.values()) tracer.value(heir);
  }

  markWeakly(): void {}

  sweep(marks: Marks): void {
    if (bytesSincePruning > PRUNING_INTERVAL) {
      bytesSincePruning = 0;
      pruningCensus = this.mark;
    }
    if (pruningCensus !== this.mark) return;
    if (!marks.isLive(this.recent)) this.recent = undefined;
    if (this.transitions === undefined) return;
    for (const [key, first] of this.transitions) {
      let kept: Shape | undefined;
      for (let shape: Shape | undefined = first, next: Shape | undefined; shape !== undefined; shape = next) {
        next = shape.sibling;
        shape.sibling = kept;
        if (marks.isLive(shape)) kept = shape;
      }
      if (kept === undefined) this.transitions.delete(key);
      else this.transitions.set(key, kept);
    }
  }

  private enter(transitions: Map<Key, Shape>, next: Shape): void {
    const key = next.table.keys[this.count];
    next.sibling = transitions.get(key);
    transitions.set(key, next);
  }

  private growableTable(): SlotTable {
    const { table, count } = this;
    if (table.keys.length === count && this.parent !== undefined) return table;
    const copy = new SlotTable();
    for (let slot = 0; slot < count; slot++) copy.add(table.keys[slot], table.attributes[slot]);
    return copy;
  }
}

export function dictionaryShape(meter: Meter, prototype: JsObject | null, behaviour: Behaviour): Shape {
  meter.allocate(SHAPE_BYTES + Bytes.Map);
  return new Shape(prototype, behaviour, true, new Dictionary());
}
