// Snapshots beside those of quickjs-wasi, which are copies of its whole WebAssembly memory.

import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { limits } from "../engines/limits.mjs";
import { check, packagePath, readText, timeOf, warmTimeOf } from "../support.mjs";

const ROUNDS = 30;
const RECORDS = 5000;
const KILOBYTE = 1024;

/** What the sandbox has run, a question for the restored one, and its answer. */
const states = {
  idle: () => ["var count = 41", "count + 1", 42],
  loaded: () => [
    `${readText(packagePath("lodash/lodash.js"))};
    var orders = _.times(${RECORDS}, (id) => ({ id, customer: "customer " + (id % 700), total: id / 4, tags: ["tea", id % 7] }));
    var byCustomer = _.groupBy(orders, "customer");`,
    `_.sumBy(byCustomer["customer 4"], "total")`,
    4908,
  ],
};

/** Each gives `create()` and `restore(bytes)`. A sandbox has `run(source)`, `store()` and `dispose()`. */
const engines = {
  async cordon() {
    const { Sandbox } = await import("cordon");
    const wrap = (box) => ({
      run: (source) => box.runSync(source),
      store: () => box.snapshot(),
      dispose: () => box.dispose(),
    });
    return { create: () => wrap(new Sandbox({ limits })), restore: (bytes) => wrap(Sandbox.restore(bytes)) };
  },
  async "quickjs-wasi"() {
    const { QuickJS } = await import("quickjs-wasi");
    // Its manual says to compile the module once.
    const wasm = await WebAssembly.compile(readFileSync(packagePath("quickjs-wasi/quickjs.wasm")));
    const deadline = Date.now() + limits.time;
    const options = { wasm, memoryLimit: limits.memory, interruptHandler: () => Date.now() > deadline };
    const wrap = (vm) => ({
      run: (source) => vm.evalCode(source).consume((handle) => vm.dump(handle)),
      store: () => QuickJS.serializeSnapshot(vm.snapshot()),
      dispose: () => vm.dispose(),
    });
    return {
      create: async () => wrap(await QuickJS.create(options)),
      restore: async (bytes) => wrap(await QuickJS.restore(QuickJS.deserializeSnapshot(bytes), options)),
    };
  },
};

/** `store()` gives the bytes. `restore()` restores the latest, and checks the answer to the question. */
const figures = {
  size: (store) => store().length / KILOBYTE,
  gzipped: (store) => gzipSync(store()).length / KILOBYTE,
  "first-store": (store) => timeOf(store),
  store: (store) => warmTimeOf(ROUNDS, store),
  "first-restore": (store, restore) => store() && timeOf(restore),
  restore: (store, restore) => store() && warmTimeOf(ROUNDS, restore),
};

export const snapshotCosts = {
  name: "snapshot-costs",
  title: `A snapshot of an idle sandbox, and of one with lodash and ${RECORDS} records, in kilobytes or milliseconds`,
  programs: Object.keys(states).flatMap((state) => Object.keys(figures).map((figure) => `${state}:${figure}`)),
  variants: Object.keys(engines),
  ratios: [{ label: "vs quickjs-wasi", of: "quickjs-wasi", to: "cordon" }],
  async measure(program, variant) {
    const [state, figure] = program.split(":");
    const [source, question, answer] = states[state]();
    const engine = await engines[variant]();
    const box = await engine.create();
    box.run(`${source};0`);
    let bytes;
    const store = () => {
      bytes = box.store();
      return bytes;
    };
    const restore = async () => {
      const restored = await engine.restore(bytes);
      check(restored.run(question), answer);
      restored.dispose();
    };
    const result = await figures[figure](store, restore);
    await restore();
    return result;
  },
  targets: [],
};
