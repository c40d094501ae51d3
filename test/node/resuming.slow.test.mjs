// The objects of every module survive in mid-use.

import { describe, expect, test } from "vitest";
import { SlicedSandbox, SteppedSandbox } from "../support/sliced-sandbox.mjs";
import { scriptsIn, standardOutputOf } from "./support.mjs";

/** Goes on in a fork of itself, every few steps. */
class ForkingSandbox extends SteppedSandbox {
  #slice = 50;

  advance() {
    this.box = this.box.fork();
    this.#slice *= 1.2;
    return this.box.advance({ steps: Math.floor(this.#slice) });
  }
}

describe.each([
  ["compiled", SteppedSandbox, "compiled"],
  ["through snapshots", SlicedSandbox, "interpreter"],
  ["through forks", ForkingSandbox, "interpreter"],
])("%s", (_, Kind, tier) => {
  test.for(scriptsIn("scripts"))("%s", { timeout: 120_000 }, async ([filename, source, expected]) => {
    const work = (options) => new Kind({ ...options, tier }).run(source, { filename });
    expect(await standardOutputOf(work)).toBe(expected);
  });
});
