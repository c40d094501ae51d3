const log = [];
const flush = (...values) => print(...values, log.splice(0).join());
function* naturals(name = "closed") {
  try {
    for (let n = 0; ; n++) yield n;
  } finally {
    log.push(name);
  }
}
function failure(action) {
  try {
    action();
  } catch (error) {
    return error.name ?? error;
  }
}

flush(naturals().filter((n) => n % 2).map((n, i) => n * i).drop(1).take(3).toArray()); // expect: 3,10,21 closed
flush(naturals("outer").flatMap(() => naturals("inner")).find((n) => n === 2)); // expect: 2 inner,outer
flush(naturals().some((n) => n > 3), naturals().every((n) => n < 3)); // expect: true false closed,closed
flush(naturals().take(5).reduce((sum, n) => sum + n)); // expect: 10 closed
flush(failure(() => naturals().forEach(() => { throw "stop"; }))); // expect: stop closed
print(failure(() => naturals().take(-1)), failure(() => [].values().reduce(Math.max))); // expect: RangeError TypeError
print(failure(() => ["text"].values().flatMap((text) => text).next())); // expect: TypeError

const reentered = naturals().map(() => reentered.next());
flush(failure(() => reentered.next()), reentered.next().done); // expect: TypeError true closed

let left = 2;
const bare = { next: () => ({ value: left, done: left-- === 0 }) };
print(Iterator.from(bare).map(String).toArray(), Iterator.from("ab").toArray()); // expect: 2,1 a,b

class Ones extends Iterator {
  next() { return { value: 1, done: false }; }
  return() { log.push("returned"); return {}; }
}
const [first, second] = new Ones().map((n, i) => n + i);
flush(first, second); // expect: 1 2 returned

flush(Iterator.concat([7], naturals()).take(3).toArray()); // expect: 7,0,1 closed
flush(Iterator.zip([naturals(), ["a", "b"]]).toArray().join(" ")); // expect: 0,a 1,b closed
print(JSON.stringify([...Iterator.zipKeyed({ a: [1, 2], b: [3] }, { mode: "longest", padding: { b: 0 } })])); // expect: [{"a":1,"b":3},{"a":2,"b":0}]

// A helper reads `next` once, when it is made.
const source = [1, 2].values();
const doubled = source.map((n) => n * 2);
source.next = () => ({ done: true });
print([...doubled], [...source].length); // expect: 2,4 0
