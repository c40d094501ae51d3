// `super` follows every change to the prototypes, also from code that is hot.
class Base {
  name() { return "base"; }
  get self() { return this; }
}
class Middle extends Base {}
class Leaf extends Middle {
  name() { return super.name(); }
  isSelf() { return super.self === this; }
}
const leaf = new Leaf();

function settled(read) {
  let last;
  for (let i = 0; i < 2000; i++) last = read();
  return last;
}
const name = () => leaf.name();

print(settled(name), settled(() => leaf.isSelf())); // expect: base true
Base.prototype.name = () => "replaced";
print(settled(name)); // expect: replaced
Middle.prototype.name = () => "middle";
print(settled(name)); // expect: middle
Object.defineProperty(Middle.prototype, "name", { get() { return () => this === leaf; } });
print(settled(name)); // expect: true
Object.setPrototypeOf(Leaf.prototype, new Proxy({}, { get: (_, key, receiver) => () => key + (receiver === leaf) }));
print(settled(name)); // expect: nametrue
Object.setPrototypeOf(Leaf.prototype, null);
name(); // error: TypeError: Cannot read properties of null (reading 'name')
