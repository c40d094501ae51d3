// A constant with a literal value is compiled into its uses, but never ahead of its declaration.
const attempt = (run) => {
  try {
    return run();
  } catch (error) {
    return error.name;
  }
};

(function () {
  const FIRST = 1, table = { size: [2] };
  const early = attempt(read);
  const LAST = -0;
  function read() { return [FIRST, table.size, 1 / LAST].join(); }
  print(early, read()); // expect: ReferenceError 1,2,-Infinity
  print(attempt(() => FIRST++), FIRST, typeof FIRST, delete FIRST); // expect: TypeError 1 number false
  with ({ FIRST: "shadowed" }) print(FIRST, LAST === 0); // expect: shadowed true
})();

(function () {
  const NAME = "kept";
  print(eval("NAME"), (() => eval("var NAME = 'own'; NAME") + NAME)()); // expect: kept ownown
})();

(function () {
  const ZERO = -0, ONE = 1, TWO = 2, MINUS = -3;
  const nameOf = (value) => {
    switch (value) {
      case ZERO: return "zero";
      case ONE: return "one";
      case TWO: return "two";
      case MINUS: return "minus";
      case 1: return "never";
      default: return "other";
    }
  };
  print([0, -0, 1, 2, -3, "1", 1.5].map(nameOf).join()); // expect: zero,zero,one,two,minus,other,other
})();

for (const round of [0, 1]) {
  switch (round) {
    case 0:
      const SKIPPED = 5;
    case 1:
      print(attempt(() => SKIPPED));
  }
}
// expect: 5
// expect: ReferenceError
