class Account {
  static #made = 0;
  #balance = 10n ** 400n;
  constructor() { Account.#made++ }
  get digits() { return `${this.#balance}`.length }
  static made() { return Account.#made }
}
class Savings extends Account {}
const account = new Savings();
const unique = Symbol("unique");
const frozen = Object.freeze({ b: 1, a: -0, 7: "\ud800", [unique]: NaN, [Symbol.for("shared")]: 1.5 });
const sparse = Object.assign([1, , 3], { 4e9: "far" });
const queue = Array(9000).fill(0);
queue[2] = "third";
queue.shift();
const long = "ab".repeat(200) + "é";
const proxy = new Proxy({ kept: 1 }, { get: (target, key) => target[key] ?? `no ${key}` });
const bound = new Proxy(((a, b) => a + b).bind(null, 40), {});
const boxed = [new String("text"), Object(2n)];
const error = new RangeError("too far", { cause: "distance" });
const [tied, setFirst] = (function (first) { return [arguments, (value) => { first = value }] })("old");
const untied = (function () { "use strict"; return arguments })(1, 2);
const other = $262.createRealm().global;
Array.prototype.second = function () { return this[1] };
delete Math.hypot;

const keys = [];
for (const key in { x: 1, y: 2 }) {
  keys.push(key);
  if (key === "x") stop();
}

print(keys); // expect: x,y
print(account.digits, Account.made(), account instanceof Account); // expect: 401 1 true
print(Object.keys(frozen), Object.isFrozen(frozen), 1 / frozen.a); // expect: 7,b,a true -Infinity
print(frozen[7].charCodeAt(0), frozen[unique], frozen[Symbol.for("shared")]); // expect: 55296 NaN 1.5
print(sparse.length, 1 in sparse, sparse[4e9]); // expect: 4000000001 false far
print(queue.shift(), queue.shift(), queue.length); // expect: 0 third 8997
print(long.length, long.slice(-3)); // expect: 401 abé
print(proxy.kept, proxy.other, bound(2)); // expect: 1 no other 42
print(boxed[0][1], boxed[1] + 1n); // expect: e 3
print(error.cause, error.stack.match(/objects.js:\d+/)); // expect: distance objects.js:20
setFirst("new");
print(tied[0], untied.length); // expect: new 2
print(other.Array === Array, other.Array.isArray([])); // expect: false true
print([1, 2].second(), typeof Math.hypot); // expect: 2 undefined
