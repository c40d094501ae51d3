/** The sandbox's one sequence of random numbers, for both languages. The generator is the "small fast counting" one. */

import { Bytes, type Cell } from "../heap/cell.ts";
import { field, registerCell } from "../heap/fields.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import { defineState } from "../objects/js/realm/realm-state.ts";

/** Enough for seeds that differ in one bit to give unrelated sequences. */
const WARM_UP_ROUNDS = 16;

class RandomSequence implements Cell {
  mark = 0;
  private a = 0;
  private b = 0;
  private c = 0;
  private counter = 1;

  startFrom(seed: number): this {
    const bits = new DataView(new ArrayBuffer(8));
    bits.setFloat64(0, seed + 0);
    this.a = 0;
    this.b = bits.getInt32(0);
    this.c = bits.getInt32(4);
    this.counter = 1;
    for (let round = 0; round < WARM_UP_ROUNDS; round++) this.nextWord();
    return this;
  }

  nextWord(): number {
    const { a, b, c, counter } = this;
    const word = (a + b + counter) | 0;
    this.a = b ^ (b >>> 9);
    this.b = (c + (c << 3)) | 0;
    this.c = (((c << 21) | (c >>> 11)) + word) | 0;
    this.counter = (counter + 1) | 0;
    return word;
  }

  bytes(): number {
    return Bytes.Cell + 4 * Bytes.Word;
  }

  traceChildren(): void {}

  restored(): void {
    this.a |= 0;
    this.b |= 0;
    this.c |= 0;
    this.counter |= 0;
  }
}
registerCell(
  "RandomSequence",
  RandomSequence,
  () => new RandomSequence(),
  () => ({
    a: field.number,
    b: field.number,
    c: field.number,
    counter: field.number,
  }),
);

const randomState = defineState("random", RandomSequence, (realm) =>
  new RandomSequence().startFrom(realm.runtime.host.seed),
);

export const hasDrawnRandom = (realm: Realm): boolean => realm.stateIfAny(randomState) !== undefined;

/** Call it when the host's seed has changed. */
export function restartRandom(realm: Realm): void {
  realm.stateIfAny(randomState)?.startFrom(realm.runtime.host.seed);
}

/** From 0 up to but not including 1, with 53 random bits. */
export function nextRandom(realm: Realm): number {
  const sequence = realm.runtime.realm.state(randomState);
  return ((sequence.nextWord() >>> 5) * 2 ** 26 + (sequence.nextWord() >>> 6)) / 2 ** 53;
}
