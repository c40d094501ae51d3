import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.mjs";

// Each way in is tried at every depth from the end of the host's stack up to where it first works.
test.for(["interpreter", "compiled"])(
  "a call with little of the host's stack left fails, and leaves the sandbox usable (%s)",
  async (tier) => {
    const outcomes = await inProcess(`
      const { blocking } = await import("cordon");
      const source = \`
        const down = (n) => (n ? down(n - 1) + 1 : 0);
        function work() { setTimeout(work, 1e6); return JSON.stringify([down(500), apply(() => [3, 1, 2].sort()), Math.abs({ valueOf: () => -1 })]) }
        var holder = { get value() { return down(500) } };
        (...args) => down(500)\`;
      const outcomes = new Set();
      for (let shift = 0; shift < 4; shift++) {
        const globals = { apply: (callback) => callback(), wait: blocking(async () => "waited") };
        const box = new Sandbox({ tier: "${tier}", globals, limits: { time: 2000 } });
        const exported = box.runSync(source);
        const step = () => { box.cancel(); box.start("down(500)"); box.advance() };
        for (const enter of [() => box.callSync("work"), () => box.runSync("work()"), () => box.get("holder"), exported, step]) {
          enter();
          let successes = 0, failures = 0;
          const descend = () => {
            try { descend() } catch {}
            if (successes < 3) try { enter(); successes++ } catch (error) { failures++; outcomes.add(error.name) }
          };
          descend(...Array(shift).fill(0));
          outcomes.add(failures > 0 && box.callSync("work") + (await box.run("wait()")));
        }
        Sandbox.restore(box.snapshot(), { globals });
      }
      return [...outcomes].sort();`);
    expect(outcomes).toEqual(["RangeError", "[500,[1,2,3],1]waited"]);
  },
);
