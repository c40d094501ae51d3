const after = (rounds, value) => (rounds === 0 ? Promise.resolve(value) : after(rounds - 1, value).then((x) => x));
const failing = (rounds, reason) => after(rounds).then(() => { throw reason; });
const outcome = (promise) => promise.then(JSON.stringify, (error) => `rejected ${error?.errors ?? error?.name ?? error}`);

print(await outcome(Promise.all([after(3, "a"), "b", after(1, "c")]))); // expect: ["a","b","c"]
print(await outcome(Promise.all([failing(5, "late"), failing(1, "early")]))); // expect: rejected early
print(await outcome(Promise.race([after(3, "a"), after(1, "b")]))); // expect: "b"
print(await outcome(Promise.any([failing(0, "x"), after(4, "a")]))); // expect: "a"
print(await outcome(Promise.any([failing(3, "x"), failing(0, "y")]))); // expect: rejected x,y
print(await outcome(Promise.allSettled(new Set([1, failing(1, "x")])))); // expect: [{"status":"fulfilled","value":1},{"status":"rejected","reason":"x"}]
print(await outcome(Promise.all(5))); // expect: rejected TypeError
print(await outcome(Promise.try((a, b) => a + b, 1, 2))); // expect: 3

// A promise settles once, and never with itself.
const { promise, resolve, reject } = Promise.withResolvers();
resolve(after(2, "first"));
resolve("second");
reject("third");
print(await promise); // expect: first
const selfish = after(0).then(() => selfish);
print(await outcome(selfish)); // expect: rejected TypeError
print(await outcome(Promise.all([{ then(settle) { settle(1); settle(2); throw 3; } }]))); // expect: [1]

// What a script patches is called, also after the plain paths have run.
const calls = [];
const { then } = Promise.prototype;
Promise.prototype.then = function (...handlers) {
  calls.push("then");
  return then.apply(this, handlers);
};
await Promise.all([1, 2]);
await (async () => Promise.resolve())();
Promise.prototype.then = then;
print(calls.join()); // expect: then,then,then

const own = Object.assign(Promise.resolve("hidden"), { then: (settle) => settle("own") });
print(await Promise.all([own]), await own); // expect: own hidden

Object.prototype.then = function (settle) {
  delete Object.prototype.then;
  settle("inherited");
};
print(await Promise.all([1])); // expect: inherited

class Counted extends Promise {
  static made = 0;
  constructor(executor) {
    super(executor);
    Counted.made++;
  }
}
print(Counted.all([1, 2]).finally() instanceof Counted, Counted.made); // expect: true 6
