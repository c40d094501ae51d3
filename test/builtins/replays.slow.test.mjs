// A blocking call in the code that a built-in calls has the built-in dropped and replayed. That must not show.

import { readFileSync } from "node:fs";
import { external, Sandbox } from "cordon";
import { expect, test } from "vitest";

const source = `${readFileSync(new URL("replays/probe.js", import.meta.url), "utf8")}; probeAll()`;
const options = { now: () => 0, console: () => {}, limits: { time: 120_000 } };

test.each(["interpreter", "compiled"])(
  "every built-in can wait in every call that it makes, on tier %s",
  { timeout: 120_000 },
  (tier) => {
    const expected = new Sandbox({ ...options, globals: { stop() {} } }).runSync(source);
    expect(expected.length).toBeGreaterThan(1000);

    let box = new Sandbox({ ...options, tier, globals: { stop: external({ blocking: true }) } });
    box.start(source);
    let state = box.advance();
    for (let stops = 0; state.status === "waiting"; stops++) {
      if (stops % 499 === 0) box = Sandbox.restore(box.snapshot(), { ...options, tier });
      box.resolve(state.calls[0].id, undefined);
      state = box.advance();
    }
    expect(state.value).toEqual(expected);
  },
);
