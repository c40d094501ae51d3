// A fork must equal a restored snapshot. Both are made all along the run of every language script.

import { Sandbox } from "cordon";
import { expect, test } from "vitest";
import { cases, runCase } from "../support/script-cases.mjs";
import { SteppedSandbox } from "../support/sliced-sandbox.mjs";

const FIRST_SLICE = 5;
const SLICE_GROWTH = 2;

/** Goes on in a fork after each slice. A twin of that fork runs the slice first, beside a restored sandbox. */
class ForkingSandbox extends SteppedSandbox {
  #slice = FIRST_SLICE;

  advance() {
    const parent = this.box;
    const steps = this.#slice;
    this.#slice *= SLICE_GROWTH;
    const bytes = parent.snapshot();
    const silent = { ...this.options, console() {} };
    const restored = Sandbox.restore(bytes, silent);
    const twin = parent.fork(silent);
    this.box = parent.fork();
    expect(twin.usage).toEqual(restored.usage);
    expect(outcomeOfSlice(twin, steps)).toEqual(outcomeOfSlice(restored, steps));
    expect(Buffer.compare(parent.snapshot(), bytes), "the run of a fork changed its parent").toBe(0);
    return this.box.advance({ steps });
  }
}

function outcomeOfSlice(box, steps) {
  try {
    return { status: box.advance({ steps }).status, ...box.usage };
  } catch (error) {
    return { error: error.message, ...box.usage };
  }
}

for (const [index, each] of cases.entries()) {
  const tier = index % 2 === 0 ? "interpreter" : "compiled";
  test(`${each.path}, on tier ${tier}`, async () => {
    expect(await runCase(each, ForkingSandbox, { tier })).toEqual(await runCase(each, SteppedSandbox, { tier }));
  });
}
