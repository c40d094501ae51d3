const [small, large] = [new Set([1, 2]), new Set([1, 2, 3, 4])];
for (const name of ["intersection", "difference", "union", "symmetricDifference"]) {
  print(name, [...small[name](large)], [...large[name](small)]);
}
for (const name of ["isSubsetOf", "isSupersetOf", "isDisjointFrom"]) print(name, small[name](large), large[name](small));
small.forEach((n) => print(n));
print(new WeakMap().getOrInsertComputed(small, (key) => key.size));

function* upTo(end) {
  try {
    for (let n = 1; n <= end; n++) yield n;
  } finally {
    print("closed", end);
  }
}
const show = (iterator) => print(JSON.stringify(iterator.toArray()));
print(upTo(3).includes(2));
show(upTo(5).chunks(2));
show(upTo(6).windows(3).take(2));
show(Iterator.zip([upTo(1), upTo(3)], { mode: "longest", padding: ["pad"] }));
show(Iterator.zip([upTo(4), upTo(5)]).take(2));
try {
  show(Iterator.zip([upTo(1), upTo(2)], { mode: "strict" }));
} catch (error) {
  print(error.name);
}
const wrapped = Iterator.from({ next: () => ({ value: 1 }), return: () => ({ value: "left", done: true }) });
print(wrapped.next().value, wrapped.return().value);
const heir = Object.create(Iterator.prototype);
heir.constructor = "made";
heir[Symbol.toStringTag] = "Heir";
print(heir.constructor, String(heir));
for (const match of "a1b22".matchAll(/\d+/g)) print(match[0], match.index);
class Loud extends RegExp {
  exec(text) {
    return super.exec(text.toUpperCase());
  }
}
print([..."abab".matchAll(new Loud("B", "g"))]);
print(new Intl.ListFormat("en").formatToParts(new Set(["a", "b"])).length);
