const { AsyncLocalStorage, AsyncResource } = require("node:async_hooks");
const { setTimeout: sleep, setInterval: every, setImmediate: soon } = require("node:timers/promises");
const { promisify } = require("node:util");
const fs = require("node:fs");

Promise.resolve().then(() => {
  console.log("promise");
  process.nextTick(() => console.log("tick from a promise"));
  queueMicrotask(() => console.log("microtask from a promise"));
});
process.nextTick((word) => {
  console.log(word);
  queueMicrotask(() => console.log("microtask from a tick"));
  process.nextTick(() => console.log("tick from a tick"));
}, "tick");
console.log("main");

async function order() {
  await sleep(1);
  await new Promise((done) => {
    setTimeout(() => {
      setTimeout(() => done(console.log("timeout")), 0);
      setImmediate(() => console.log("immediate"));
      clearImmediate(setImmediate(() => console.log("cleared")));
      Promise.resolve().then(() => console.log("promise in a timer"));
      process.nextTick(() => console.log("tick in a timer"));
    }, 1);
  });
  await new Promise((done) => {
    fs.stat(".", () => {
      setTimeout(done, 0);
      setImmediate(() => console.log("immediate after I/O"));
    });
  });
}

async function timers() {
  const idle = setInterval(() => {}, 1e6).unref();
  console.log(idle.hasRef(), typeof +idle, idle.constructor.name);
  clearTimeout(+setTimeout(() => console.log("cleared by number"), 1));
  let count = 0;
  await new Promise((done) => {
    const timer = setTimeout(() => (++count < 3 ? timer.refresh() : done()), 1);
  });
  for await (const word of every(1, "again")) {
    console.log(word, count);
    if (--count === 0) break;
  }
  console.log(await soon("soon"), await promisify(setTimeout)(1, "later"));
  const control = new AbortController();
  const waiting = sleep(1e6, 0, { signal: control.signal });
  control.abort("enough");
  await waiting.catch((error) => console.log(error.name, error.code, error.cause));
}

async function contexts() {
  const storage = new AsyncLocalStorage();
  const gate = Promise.resolve().then(() => sleep(2));
  const request = (id) =>
    storage.run(id, async () => {
      const seen = [];
      const note = () => seen.push(storage.getStore());
      await gate;
      note();
      await gate.then(note);
      await new Promise((done) => setTimeout(() => done(note()), 1));
      await new Promise((done) => process.nextTick(() => done(note())));
      await new Promise((done) => fs.stat(".", () => done(note())));
      for await (const _ of (async function* () {
        yield note();
      })()) {
        storage.exit(note);
      }
      return seen;
    });
  console.log(await Promise.all([request("a"), request("b")]), storage.getStore());
  const bound = storage.run("kept", () => AsyncResource.bind(() => storage.getStore()));
  console.log(storage.run("other", bound));
}

process.on("unhandledRejection", (reason) => console.log("unhandled:", reason.message));
process.on("uncaughtException", (error, origin) => console.log("uncaught:", error.message, origin));
process.once("beforeExit", () => setTimeout(() => console.log("one more thing"), 1));
process.on("exit", (code) => console.log("exit", code));

order()
  .then(timers)
  .then(contexts)
  .then(async () => {
    Promise.reject(new Error("nobody listens"));
    const late = Promise.reject(new Error("caught in time"));
    await null;
    late.catch(() => {});
    await sleep(1);
    setTimeout(() => {
      throw new Error("in a timer");
    }, 1);
  });
