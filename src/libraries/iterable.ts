/** https://webidl.spec.whatwg.org/#js-iterable */

import { defineInterface } from "./services.ts";
import { type Any, defineHidden, type Pair, wrongType } from "./webidl.ts";

/** Gives a class `entries`, `keys`, `values` and `forEach`. `pairsOf` must throw for an object of another class. */
export function makeIterable(maker: Any, pairsOf: (object: Any) => readonly Pair<unknown>[]): void {
  class PairIterator {
    #index = 0;
    readonly #source: object;
    /** 0 for names, 1 for values, and undefined for both. */
    readonly #half: number | undefined;

    constructor(source: object, half?: number) {
      pairsOf(source);
      this.#source = source;
      this.#half = half;
    }

    next(): IteratorResult<unknown> {
      const pair = pairsOf(this.#source)[this.#index];
      if (pair === undefined) return { value: undefined, done: true };
      this.#index++;
      return { value: this.#half === undefined ? [pair[0], pair[1]] : pair[this.#half], done: false };
    }
  }
  Object.setPrototypeOf(PairIterator.prototype, Iterator.prototype);
  Reflect.deleteProperty(PairIterator.prototype, "constructor");
  defineInterface(PairIterator, `${maker.name} Iterator`);

  const { prototype } = maker;
  Object.assign(prototype, {
    entries() {
      return new PairIterator(this);
    },
    keys() {
      return new PairIterator(this, 0);
    },
    values() {
      return new PairIterator(this, 1);
    },
    forEach(callback: Any, receiver: unknown = undefined) {
      if (typeof callback !== "function") throw wrongType("The callback", "a function");
      for (let index = 0; index < pairsOf(this).length; index++) {
        const [name, value] = pairsOf(this)[index];
        Reflect.apply(callback, receiver, [value, name, this]);
      }
    },
  });
  defineHidden(prototype, Symbol.iterator, prototype.entries);
}

declare const Iterator: { prototype: object };
