const log = [];
const logged = () => log.splice(0).join();
function* source(name) {
  try {
    yield 1;
    yield 2;
  } finally {
    log.push(`closed ${name}`);
  }
}

outer: for (const a of source("outer")) {
  for (const b of source("inner")) {
    if (a === 1) continue outer;
    break outer;
  }
}
print(logged()); // expect: closed inner,closed inner,closed outer

try {
  for (const a of source("thrown")) throw new Error("mine");
} catch (error) {
  print(error.message, logged()); // expect: mine closed thrown
}

const [first, , third = "default", ...rest] = source("pattern");
print(first, third, rest.length, logged()); // expect: 1 default 0 closed pattern

function pairs(iterable) {
  const [, second] = iterable;
  return second;
}
print(pairs([1, 2]), pairs("ab"), pairs([1]), pairs(source("pair")), logged()); // expect: 2 b undefined 2 closed pair

const growing = [1, , 3];
for (const item of growing) if (log.push(item) === 1) growing.push(4);
print(logged()); // expect: 1,,3,4

const map = new Map([["a", 1]]);
for (const [key, value] of map) if (log.push(key + value) === 1) map.set("b", 2);
print(logged()); // expect: a1,b2

// An array's loop has no iterator object, until a script could tell.
const arrayIterator = Object.getPrototypeOf([][Symbol.iterator]());
for (const item of [1, 2, 3]) {
  arrayIterator.return = function () {
    log.push(`next would be ${this.next().value}`);
    return {};
  };
  break;
}
delete arrayIterator.return;
print(logged()); // expect: next would be 2

const original = Array.prototype[Symbol.iterator];
Array.prototype[Symbol.iterator] = () => source("patched");
const spread = [...["x"]];
const second = pairs(["x", "y"]);
Array.prototype[Symbol.iterator] = original;
print(spread.join(), second, logged()); // expect: 1,2 2 closed patched,closed patched

const child = Object.create({ inherited: 1, shadowed: 1 }, { shadowed: { value: 2 } });
Object.assign(child, { b: 1, 1: 1, doomed: 1 });
for (const key in child) {
  log.push(key);
  delete child.doomed;
}
print(logged()); // expect: 1,b,inherited
