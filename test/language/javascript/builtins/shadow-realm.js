const realm = new ShadowRealm();
realm.evaluate("Array.prototype.extra = 1; var count = 0");
console.log([].extra, typeof count); // expect: undefined undefined

const repeat = realm.evaluate("(function repeat(times, action) { while (times-- > 0) count += action(); return count })");
console.log(repeat.name, repeat.length, repeat instanceof Function); // expect: repeat 2 true
console.log(repeat(20, () => 2)); // expect: 40

for (const text of ["[]", "throw new RangeError('far')", "("]) {
  try {
    realm.evaluate(text);
  } catch (error) {
    console.log(error instanceof SyntaxError || error instanceof TypeError, error.name === "TypeError" && error.message);
  }
}
// expect: true Only primitives and functions can pass between realms, not [object Array]
// expect: true Code in another realm threw RangeError: far
// expect: true false

const bounce = realm.evaluate("(back, count) => back(count)");
const dive = (count) => (count === 0 ? null.x : bounce(dive, count - 1));
try {
  dive(3);
} catch (error) {
  console.log(error instanceof TypeError, error.message.split(" of null")[0]);
}
// expect: true Code in another realm threw TypeError: Cannot read properties
