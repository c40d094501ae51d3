const kept = {};
const map = new WeakMap([[kept, { inner: "kept" }], [Symbol.asyncDispose, "well known"]]);
const registered = Symbol.for("held");
let dropped = {};
map.set(dropped, dropped);
const reference = new WeakRef(dropped);
const registry = new FinalizationRegistry((held) => print("finalized", held));
registry.register(dropped, "dropped");
registry.register(map, "withdrawn", kept);
print(registry.unregister(kept), registry.unregister(kept)); // expect: true false
dropped = undefined;
$262.gc();
print(typeof reference.deref()); // expect: object

setTimeout(() => {
  $262.gc();
  print(reference.deref(), map.get(kept).inner, map.get(Symbol.asyncDispose), Symbol.for("held") === registered);
}, 0);
// expect: undefined kept well known true
// expect: finalized dropped
