function* noisy(...values) {
  try {
    for (const value of values) {
      if (value === "throw") throw new RangeError();
      yield value;
    }
  } finally {
    print("closed");
  }
}

(function () {
  const [a, b = 2, , c = [], d = () => {}] = [1, undefined, 3];
  print(a, b, c.length, d.name); // expect: 1 2 0 d
  const [e = 1, f = 2] = noisy(null, undefined, 3); // expect: closed
  print(e, f); // expect: null 2
  let [x, y] = [[1, 2], 0];
  [x, y] = x;
  print(x, y); // expect: 1 2
})();

// What was assigned before a failure stays assigned.
(function () {
  let first = "old", second = "old";
  try {
    [first, second] = noisy("new", "throw"); // expect: closed
  } catch {
    print(first, second); // expect: new old
  }
})();

// The iterator sees each assignment as it happens.
(function () {
  let first = "old", second;
  [first, second] = (function* () { yield "new"; yield first; })();
  print(second); // expect: new
})();

// A default may change the array that is being read.
(function () {
  const list = [undefined, "old"];
  const [first = (list[1] = "new"), second] = list;
  print(first, second); // expect: new new
})();

const { a: { length }, ["b"]: [head, ...tail], c = length, ...others } = { a: "xyz", b: "pqr", d: 4, 0: 5 };
print(length, head, tail.join(""), c, JSON.stringify(others)); // expect: 3 p qr 3 {"0":5,"d":4}

// Spreading fills holes, and copies.
const holey = [1, , 3], dense = [1, 2], copy = [...dense];
copy.push(3);
print(1 in [...holey], dense.length, Math.max(...dense, ...copy)); // expect: true 2 3

const readers = [];
for (let item of [1, 2]) {
  readers.push(() => item);
  item *= 10;
}
for (let key in { p: 1, q: 2 }) readers.push(String.bind(null, (key += "!")));
print(readers.map((read) => read()).join()); // expect: 10,20,p!,q!
