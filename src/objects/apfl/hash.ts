/**
 * Equal values have equal hashes. The hash is a sum over the leaves of a value, each mixed with the path that leads to
 * it, so the order of the walk does not matter and no recursion is needed.
 */

import type { Cell, Value } from "../../heap/cell.ts";
import { lengthOf, unitOf } from "../../heap/host-strings.ts";
import type { Meter } from "../../heap/meter.ts";
import { hashOf, hashText, LongString } from "../../heap/strings.ts";
import { Dict, forEachEntry, sizeOf } from "./dict.ts";
import { isStructured, pay, type Work } from "./key-table.ts";
import { itemAt, List } from "./list.ts";
import { PairCell } from "./pair.ts";

const enum Salt {
  Left = -1,
  Right = -2,
  Key = -3,
  Value = -4,
  List = -5,
  Dict = -6,
  Nil = 0x3c6ef372,
  False = 0x510e527f,
  True = 0x1f83d9ab,
  NotANumber = 0x5be0cd19,
}

const LONGEST_FLAT_KEY = 16;
const LONGEST_WORD = 16;

/** A script cannot know it, and so cannot choose keys that collide. Nothing that a script sees depends on it. */
const seed = (Math.random() * 2 ** 32) | 0;
const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);
const identities = new WeakMap<Cell, number>();
let lastIdentity = 0;

function mix(state: number, word: number): number {
  const first = Math.imul(state ^ Math.imul(word, 0x9e3779b1), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 15), 0xc2b2ae35);
  return second ^ (second >>> 13);
}

/** For an integer or a word, and else undefined. The host remembers the hash of a longer string, which then pays. */
export function hashSmall(key: Value): number | undefined {
  if (typeof key === "number") return (key | 0) === key ? mix(seed, key) >> 1 : undefined;
  if (typeof key !== "string") return undefined;
  const length = lengthOf(key);
  if (length > LONGEST_WORD) return undefined;
  let hash = seed;
  for (let i = 0; i < length; i++) {
    hash = Math.imul(hash ^ unitOf(key, i), 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  return hash >> 1;
}

function hashSimple(value: Value): number {
  if (typeof value === "string") return hashText(value);
  if (typeof value === "number") {
    if ((value | 0) === value) return value | 0;
    double[0] = value;
    return Number.isNaN(value) ? Salt.NotANumber : mix(halves[0], halves[1]);
  }
  if (typeof value !== "object") return value ? Salt.True : Salt.False;
  if (value === null) return Salt.Nil;
  if (!identities.has(value)) identities.set(value, mix(seed, ++lastIdentity));
  return identities.get(value) as number;
}

/** The usual keys with parts, such as `[x y]`, need no walk. Undefined for any other. */
function hashNumbers(meter: Meter, root: Value, work: Work): number | undefined {
  if (root instanceof PairCell) {
    const { left, right } = root;
    if (typeof left !== "number" || typeof right !== "number") return undefined;
    pay(meter, work, 2);
    return (mix(mix(seed, Salt.Left), hashSimple(left)) + mix(mix(seed, Salt.Right), hashSimple(right))) >> 1;
  }
  if (!(root instanceof List) || root.length > LONGEST_FLAT_KEY) return undefined;
  let sum = 0;
  for (let i = 0; i < root.length; i++) {
    const item = itemAt(root, i);
    if (typeof item !== "number") return undefined;
    sum = (sum + mix(mix(seed, i), hashSimple(item))) | 0;
  }
  pay(meter, work, 1 + root.length);
  return sum >> 1;
}

export const hashValue = (meter: Meter, root: Value, work: Work): number =>
  hashNumbers(meter, root, work) ?? hashParts(meter, root, work);

function hashParts(meter: Meter, root: Value, work: Work): number {
  const pending: Value[] = [];
  const paths: number[] = [];
  let sum = 0;
  const add = (value: Value, path: number): void => {
    if (typeof value === "object" && isStructured(value)) {
      pending.push(value);
      paths.push(path);
    } else {
      if (typeof value === "string") pay(meter, work, value.length >> 3);
      sum = (sum + mix(path, hashSimple(value))) | 0;
    }
  };
  add(root, seed);
  while (pending.length > 0) {
    const value = pending.pop();
    const path = paths.pop() as number;
    if (value instanceof List) {
      pay(meter, work, 1 + value.length);
      add(value.length, mix(path, Salt.List));
      for (let i = 0; i < value.length; i++) add(itemAt(value, i), mix(path, i));
    } else if (value instanceof PairCell) {
      pay(meter, work, 2);
      add(value.left, mix(path, Salt.Left));
      add(value.right, mix(path, Salt.Right));
    } else if (value instanceof Dict) {
      pay(meter, work, 1 + 2 * sizeOf(value));
      add(sizeOf(value), mix(path, Salt.Dict));
      forEachEntry(value, (key, item) => {
        add(key, mix(path, Salt.Key));
        add(item, mix(mix(path, Salt.Value), isStructured(key) ? 0 : hashSimple(key)));
      });
    } else if (value instanceof LongString) {
      pay(meter, work, value.length / 64);
      add(hashOf(meter, value), path);
    }
  }
  return sum >> 1;
}
