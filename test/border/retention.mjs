// Prints by how many megabytes each use of the border makes the host's heap grow. It needs --expose-gc.

import { setTimeout as delay } from "node:timers/promises";
import { expose, exposeClass, run, Sandbox } from "cordon";

async function heap() {
  for (let i = 0; i < 2; i++) {
    await delay(1);
    globalThis.gc();
  }
  return process.memoryUsage().heapUsed / 2 ** 20;
}

const kept = [];
const PIECE = `("x".repeat(1e6) + i).slice(-20)`;
const slices = (options, use) => () => run(`var all = []; for (let i = 0; i < 40; i++) ${use}; () => all`, options);
const save = (value) => void kept.push(value);
let count = 0;
const preview = (length) => `${"x".repeat(1e6)}${count++}`.slice(-length);
const fail = () => {
  throw new Error(preview(20));
};

class Row {
  cells = new Array(20).fill(0);
  size() {
    return this.cells.length;
  }
}

function live(make) {
  const globals = {
    Row: exposeClass(Row, { construct: true, methods: ["size"] }),
    open: () => expose(new Row(), { methods: ["size"] }),
  };
  const box = new Sandbox({ globals, limits: { time: Infinity } });
  box.runSync(`function use() { for (let i = 0; i < 10_000; i++) ${make}.size() }`);
  return async () => {
    for (let round = 0; round < 10; round++) await box.call("use");
    return box;
  };
}

const uses = {
  "slices as arguments": slices({ globals: { save } }, `save(${PIECE})`),
  "slices in containers": slices({ globals: { save } }, `save([${PIECE}, ("y".repeat(1e6) + i).slice(-300)])`),
  "slices as the results of callbacks": slices(
    { globals: { save: (callback) => save(callback()) } },
    `save(() => ${PIECE})`,
  ),
  "slices as output": slices({ console: (_, text) => save(text) }, `console.log(${PIECE})`),
  "slices as results": slices({ globals: { preview } }, "all.push(preview(20), preview(300))"),
  "slices as messages": slices({ globals: { fail } }, "try { fail() } catch (error) { all.push(error.message) }"),
  async "slices as the values of runs"() {
    const box = new Sandbox();
    for (let i = 0; i < 40; i++) save(box.runSync(`{ const i = ${i}; ${PIECE} }`));
  },
  "3,000 nested globals with methods"() {
    let list = {};
    for (let i = 0; i < 3000; i++) list = { next: list, method() {} };
    const box = new Sandbox({ globals: { list } });
    return [box, Sandbox.restore(box.snapshot(), { globals: { list } })];
  },
  "100,000 instances": live("new Row()"),
  "100,000 exposed objects": live("open()"),
  async "300 signals in each direction"() {
    const box = new Sandbox({ globals: { fresh: () => new AbortController().signal, ignore() {} } });
    box.runSync(`function use() {
      for (const signal of [fresh(), new AbortController().signal]) ignore(Object.assign(signal, { data: new Array(1e4).fill(0) }));
    }`);
    for (let i = 0; i < 300; i++) await box.call("use");
    await heap();
    return [box, box.usage];
  },
  async "300 sandboxes that follow one signal"() {
    const { signal } = new AbortController();
    for (let i = 0; i < 300; i++) await run("var data = new Array(1e4).fill(signal)", { globals: { signal } });
    return signal;
  },
};

const growth = {};
for (const [name, use] of Object.entries(uses)) {
  const before = await heap();
  kept.push(await use());
  growth[name] = Math.round((await heap()) - before);
}
console.log(JSON.stringify(growth));
