// Every language script must do the same under the debugger, however it is stepped, looked at, stored and forked.

import { Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { cases, runCase } from "../support/script-cases.mjs";
import { SteppedSandbox } from "../support/sliced-sandbox.mjs";

const STEPS = ["into", "into", "into", "into", "over", "over", "out"];
const MAX_STOPS = 300;

/** Takes steps that a seed chooses. Now and then it looks at all frames, and goes on in a fork or from a snapshot. */
class SteppingSandbox extends SteppedSandbox {
  #stops = 0;
  #seed = 1;

  #random(count) {
    this.#seed = (Math.imul(this.#seed, 1103515245) + 12345) >>> 0;
    return (this.#seed >>> 16) % count;
  }

  run(source, options) {
    this.#seed = source.length;
    this.box.stopOnErrors(source.length % 2 === 0 ? "all" : "uncaught");
    return super.run(source, options);
  }

  advance() {
    if (++this.#stops > MAX_STOPS) return this.box.advance();
    if (this.#random(3 + (this.#stops >> 1)) === 0) {
      const frames = this.box.debugger.frames().slice(0, 3);
      for (const [index, frame] of frames.entries()) {
        expect(frame.line).toBeLessThanOrEqual(frame.source.text.split(/\r\n?|[\n\u2028\u2029]/).length);
        this.box.variables(index);
        frame.receiver();
        for (const { variables } of frame.scopes()) for (const { value } of variables) value?.properties(5);
      }
      const places = this.box.frames();
      this.box = this.#random(2) === 0 ? this.box.fork() : Sandbox.restore(this.box.snapshot(), this.options);
      expect(this.box.frames()).toEqual(places);
    }
    return this.box.advance({ step: STEPS[this.#random(STEPS.length)] });
  }
}

const withoutSteps = ({ steps, ...outcome }) => outcome;

describe.each(["interpreter", "compiled"])("tier %s", (tier) => {
  for (const each of cases.filter((_, index) => (index % 2 === 0) === (tier === "compiled") || process.env.CASES)) {
    test(each.path, async () => {
      const plain = await runCase(each, SteppedSandbox, { tier: "interpreter" });
      expect(withoutSteps(await runCase(each, SteppingSandbox, { tier, debug: true }))).toEqual(withoutSteps(plain));
    });
  }
});
