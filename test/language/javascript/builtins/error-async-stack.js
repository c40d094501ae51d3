// The expected values are V8's.
const callers = ({ stack }) =>
  stack.split("\n").slice(1).map((line) => line.trim().replace(/^at /, "").replace(/ \(\S*stack\.js.*|\S*stack\.js.*/, ""))
    .filter((name) => !/^(async )?(main)?$/.test(name)).join(", ");
const show = (promise) => promise.then(() => print("no error"), (error) => print(callers(error.errors?.[0] ?? error)));

async function fail() { await null; throw new Error("none"); }
function check() { null.x; }
async function load() { await null; check(); }
async function report() { await load(); }
async function daily() { try { await report(); } finally { await null; } }

async function all() { await Promise.all([1, new Promise(() => {}), fail()]); }
async function any() { await Promise.any([fail()]); }
async function race() { await Promise.race([fail()]); }
async function settled() { throw (await Promise.allSettled([0, fail()]))[1].reason; }
async function chained() { await fail().then((value) => value).finally(() => {}); }
async function handler() { await Promise.resolve().then(function inThen() { check(); }); }
async function wrapped() { await new Promise((resolve, reject) => fail().then(resolve, reject)); }
async function* rows() { yield 1; await fail(); }
async function loop() { for await (const row of rows()); }
async function returned() { return fail(); }
async function outer() { await returned(); }
async function shared() { const promise = fail(); promise.catch(() => {}); await promise; }
async function deep(n) { await (n === 0 ? fail() : deep(n - 1)); }

(async function main() {
  await show(daily()); // expect: check, load, async report, async daily
  await show(all()); // expect: fail, async Promise.all (index 2), async all
  await show(any()); // expect: fail, async Promise.any (index 0), async any
  await show(race()); // expect: fail, async race
  await show(settled()); // expect: fail, async Promise.allSettled (index 1), async settled
  await show(chained()); // expect: fail, async chained
  await show(handler()); // expect: check, inThen, async handler
  await show(wrapped()); // expect: fail, async wrapped
  await show(loop()); // expect: fail, async rows, async loop
  await show(outer()); // expect: fail
  await show(shared()); // expect: fail
  print((await deep(50).catch((error) => error)).stack.split("\n").length); // expect: 11
})();
