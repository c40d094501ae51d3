import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.mjs";

test("10,000 plug-ins that are loaded and disposed of leave the host's heap flat", async () => {
  const { grown, handled, errors } = await inProcess(`
    const { EventEmitter } = await import("node:events");
    const bus = new EventEmitter();
    const source = \`
      const rows = new Array(1000).fill(0);
      on("save", () => note(rows.length));
      setInterval(() => rows.push(1), 5);
      never().then(() => rows.pop());
      export const count = async () => { await null; return rows.length };\`;
    let handled = 0, errors = 0;
    async function cycle(times) {
      for (let i = 0; i < times; i++) {
        const globals = { on: (name, f) => void bus.on(name, f), note: () => handled++, never: () => new Promise(() => {}) };
        const box = new Sandbox({ globals, onError: () => errors++ });
        const plugin = await box.run(source, { until: "value" });
        bus.emit("save");
        await plugin.count();
        if (i % 100 === 0) await delay(1);
        bus.removeAllListeners();
        box.dispose();
      }
    }
    await cycle(2000);
    const before = await heap();
    await cycle(10_000);
    return { grown: (await heap()) - before, handled, errors };`);
  expect([handled, errors]).toEqual([12_000, 0]);
  // A sandbox that stayed would hold over 20 kB.
  expect(grown).toBeLessThan(3e6);
});

test("a disposed sandbox lets go of the host's values, though the host still holds it and its exports", async () => {
  const isHeld = await inProcess(`
    async function load() {
      const granted = () => {};
      const box = new Sandbox({ globals: { granted }, console: granted });
      const plugin = await box.run("setInterval(granted, 1); export const use = () => granted()", { until: "value" });
      return { box, plugin, reference: new WeakRef(granted) };
    }
    globalThis.loaded = await load();
    await heap();
    const before = loaded.reference.deref() !== undefined;
    loaded.box.dispose();
    await heap();
    return [before, loaded.reference.deref() !== undefined];`);
  expect(isHeld).toEqual([true, false]);
});
