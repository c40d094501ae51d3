const shared = new Int32Array(new SharedArrayBuffer(16));
const woken = Atomics.waitAsync(shared, 0, 0, 500).value;
const late = Atomics.waitAsync(shared, 1, 0, 20).value;
setTimeout(() => print("notified", Atomics.notify(shared, 0)), 10);
let ticks = 0;
const interval = setInterval((word) => ++ticks === 3 ? clearInterval(interval) : print(word, ticks), 7, "tick");
print(await woken, await late);
print(await Promise.all([ask("first"), ask("second")]), stop("third"), host.double(4), host.open(host.token));
await Promise.reject("refused").finally(() => print("finally")).catch(print);

const stack = new AsyncDisposableStack();
stack.adopt("held", async (value) => print("released", value, await ask("release")));
await stack.move().disposeAsync();

const delegating = (async function* () {
  yield* { [Symbol.iterator]: () => ({ next: () => ({ value: 1 }), throw: (value) => ({ value, done: false }) }) };
})();
await delegating.next();
print((await delegating.throw("thrown in")).value);
for (const example of [function* () {}, async function () {}, async function* () {}]) {
  print(String(new example.constructor("a", "return a")(1)));
}
console.trace("here");
class Even {
  static [Symbol.hasInstance](n) {
    return n % 2 === 0;
  }
}
print(2 instanceof Even, [] instanceof Array.bind(), Function.prototype[Symbol.hasInstance].call(Array.bind(), []));
print(new Proxy({}, { getPrototypeOf: () => Array.prototype }) instanceof Array);
