// Each place in the code first meets its usual case many times, and then the others.
function after(usual, f, ...others) {
  for (let i = 0; i < 60; i++) f(...usual);
  return others.map((args) => {
    try {
      const result = f(...args);
      return Object.is(result, -0) ? "-0" : String(result);
    } catch (error) {
      return error.name;
    }
  }).join(" ");
}
const long = "ab".repeat(200);
const rope = long + "c".repeat(300);

console.log(after([7, 2], (a, b) => a % b, [-4, 2], [4, -3], [0, 3], [-0, 3], [5, 0], [5.5, 2], [2 ** 32 + 1, 2]));
// expect: -0 1 0 -0 NaN 1.5 1
console.log(after([1], (a) => a == null, [null], [undefined], [0], [""], [{}], [long]));
// expect: true true false false false false
console.log(after(["a", "a"], (a, b) => a == b, ["1", 1], ["a", "b"], [long, "ab".repeat(200)], [NaN, NaN]));
// expect: true false true false
console.log(after([1, 1], (a, b) => a === b, [long, "ab".repeat(200)], [long, null], [2n ** 999n, 2n ** 999n], [null, {}]));
// expect: true false true false
console.log(after([1], (a) => [a === 0, a === "0", a === null, a === undefined].map(Number).join(""), [-0], ["0"], [null], [], [0n]));
// expect: 1000 0100 0010 0001 0000
console.log(after([1], (a) => [typeof a === "string", typeof a === "function", typeof a === "object"].map(Number).join(""), [rope], [null], [Map], [Symbol()]));
// expect: 100 001 010 000

console.log(after(["abc", 1], (s, i) => s[i], ["abc", 3], ["abc", -1], ["abc", -0], ["abc", 0.5], [rope, 699], [5, 0], [null, 0]));
// expect: undefined undefined a undefined c undefined TypeError
console.log(after(["abc"], (s) => s.length, [rope], [[1, 2]], [Symbol()], [2n ** 999n], [undefined]));
// expect: 700 2 undefined undefined TypeError
console.log(after(["abc", 1], (s, i) => s.charCodeAt(i), ["abc", 3], ["abc", 1.5], ["abc", "2"], [rope, 400], [new String("x"), 0]));
// expect: NaN 98 99 99 120
console.log(after([1, 2], (a, b) => Math.max(a, b), [NaN, 1], [-0, -0], ["3", 1], [1, { valueOf: () => 4 }]));
// expect: NaN -0 3 4
console.log(after([[], 1], (a, x) => a.push(x), [Object.freeze([]), 1], [{ push: Array.prototype.push, length: 4 }, 1], [{ push: () => "own" }]));
// expect: TypeError 5 own
console.log(after([0, [1]], (k, a) => k in a, [1, [1, , 3]], [0, [undefined]], [-0, [1]], [0.5, [1]], [0, "a"]));
// expect: false true true false TypeError
console.log(after([new Uint8Array(1), 0, 1], (a, i, x) => ((a[i] = x), a[i]), [new Uint8Array(1), 0, 257], [new Uint8ClampedArray(1), 0, 257], [new Uint8Array(1), 1, 1], [new Uint8Array(1), 0, "7"], [new BigInt64Array(1), 0, 1]));
// expect: 1 255 undefined 7 TypeError

// Arguments beyond the parameters reach no variable, and missing ones are undefined.
function none() { var a, b; return [a, b].join(); }
function two(a, b) { var c; return [a, b, c].join(); }
function rest(a, ...others) { return `${a}:${others}`; }
console.log(after([two], (f) => f(1, 2, 3, 4), [none], [two], [rest], [class {}], [{}]));
// expect: , 1,2, 1:2,3,4 TypeError TypeError
console.log(after([two], (f) => f.call(null, 1), [none], [two], [rest], [class {}], [Math.abs], [{ call: two }]));
// expect: , 1,, 1: TypeError 1 ,1,

class Box {
  #value = 1;
  get next() { return ++this.#value; }
  static read(box) { return box.#value; }
}
console.log(after([new Box()], (box) => box.next, [new Box()], [Object.create(new Box())], [{ set next(_) {} }]));
// expect: 2 TypeError undefined
console.log(after([new Box()], Box.read, [{}], [1], [new Box()]));
// expect: TypeError TypeError 1

// A generator goes back to whoever resumed it last.
function* count() { for (let i = 0; ; i++) if ((yield i) === "again") numbers.next(); }
const numbers = count();
const skip = () => numbers.next().value + 100;
console.log(after([], (sent) => (skip(), numbers.next(sent).value), [], ["again"], []));
// expect: 121 TypeError undefined
