function sum() {
  let total = 0;
  for (let i = 0; i < arguments.length; i++) total += arguments[i];
  return total;
}
function forward() {
  return sum.apply(this, arguments);
}
print(sum(), forward(1, 2, 3)); // expect: 0 6

// Reads that a plain list cannot serve.
function read(key) {
  return arguments[key];
}
print(read("callee") === read, read("length"), read(5), read("push"), read("0")); // expect: true 1 undefined undefined 0

function keep(target) {
  return [target.apply(null, arguments), arguments.length].join();
}
print(keep({ apply: (_, given) => ((given.length = 9), Object.prototype.toString.call(given)) })); // expect: [object Arguments],9

function mapped(a, b) {
  a = "a";
  arguments[1] = "b";
  return [arguments[0], b, arguments.length].join();
}
print(mapped(1, 2), mapped(1)); // expect: a,b,2 a,,1

function untied(a) {
  delete arguments[0];
  arguments[0] = "new";
  return a;
}
function unmapped(a) {
  "use strict";
  a = "changed";
  return arguments[0];
}
function twice(a, a) {
  a = "last";
  return [...arguments].join();
}
function withRest(first, ...rest) {
  rest[0] = "changed";
  return [...arguments, rest.length].join();
}
print(untied("old"), unmapped("given"), twice(1, 2), withRest(1, 2, 3)); // expect: old given 1,last 1,2,3,2
