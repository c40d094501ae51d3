// A variable's register serves as an operand, so a later assignment must not reach back into an earlier read.
function operators() {
  let a = 1;
  print(a + (a = 10), a); // expect: 11 10
  print(a++ + a++ + a, a); // expect: 33 12
  a += a *= 2;
  print(a); // expect: 36
  print([a, (a = 0), a].join(), JSON.stringify({ first: a, second: ++a })); // expect: 36,0,0 {"first":0,"second":1}
  print(`${a}${(a = 7)}${a}`); // expect: 177
}
operators();

function targets() {
  let x = 0;
  x = x || x + 5;
  print(x); // expect: 5
  x = [x, ...[x], x].join();
  print(x); // expect: 5,5,5
  x = { before: x, ["key"]: x }.key;
  print(x); // expect: 5,5,5
  let node = { name: "old" };
  const old = node;
  node = node.next = { name: "new" };
  print(old.next === node, node.next); // expect: true undefined
  let i = 0;
  const list = [];
  list[i] = i = 2;
  list[i++] = i;
  print(JSON.stringify(list), i); // expect: [2,null,3] 3
}
targets();

function calls() {
  let f = () => "first";
  print(f((f = () => "second")), f()); // expect: first second
  let object = { name: "a", who() { return this.name; } };
  print(object.who((object = { name: "b" }))); // expect: a
  let value = 1;
  switch (value) {
    case (value = 2):
      throw new Error("the subject changed");
    default:
      print(value); // expect: 2
  }
}
calls();

function failedAssignment() {
  let kept = "kept";
  try {
    kept = "" || null.x;
  } catch {}
  try {
    kept = `${"part"}${Symbol()}`;
  } catch {}
  try {
    kept = [1, ...null];
  } catch {}
  print(kept); // expect: kept
}
failedAssignment();

function keysConvertOnce() {
  let conversions = 0;
  const key = { toString: () => (conversions++, "n") };
  const object = { [key]: 1 };
  object[key] += 1;
  object[key]++;
  object[key] &&= 9;
  return [object.n, conversions];
}
print(keysConvertOnce().join()); // expect: 9,4
