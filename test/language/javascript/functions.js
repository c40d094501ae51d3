const named = { arrow: () => {}, ["com" + "puted"]() {}, [Symbol("key")]: class {}, get value() {} };
const getter = Object.getOwnPropertyDescriptor(named, "value").get;
print(named.arrow.name, named.computed.name, named[Object.getOwnPropertySymbols(named)[0]].name, getter.name); // expect: arrow computed [key] get value
print(((a, b = 1, c) => {}).length, ((...rest) => {}).length, (({ a }, [b]) => {}).length); // expect: 1 0 2
print(String(class { static /* kept out */ async  m( a ) {} }.m)); // expect: async  m( a ) {}

// Defaults see the earlier parameters, and not the variables of the body.
var where = "outside";
function defaults(a, b = a + 1, read = () => where + a) {
  var where = "inside", a = 9;
  return [b, read(), a].join();
}
print(defaults(1)); // expect: 2,outside1,9

function sloppy() { return this; }
function strict() { "use strict"; return this; }
print(sloppy() === globalThis, typeof sloppy.call(1), strict(), typeof strict.call(1)); // expect: true object undefined number

function Maker(result) {
  this.target = (() => new.target)();
  return result;
}
print(new Maker(1).target === Maker, Array.isArray(new Maker([])), Reflect.construct(Maker, [], Map).target === Map); // expect: true true true

// A function expression's own name cannot be assigned.
print((function own() { own = 1; return typeof own; })(), typeof own); // expect: function undefined

// A function in a block is also a variable of sloppy code, once the block has run.
(function () {
  const before = typeof inner;
  { function inner() {} }
  print(before, typeof inner); // expect: undefined function
})();

print(new Function("a", "b = 2", "return a + b + typeof named")(1)); // expect: 3object
