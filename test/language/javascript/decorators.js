const seen = [];
const note = (label) => (seen.push(`evaluate ${label}`), (_, { kind, name }) => void seen.push(`${kind} ${String(name)}`));
@note("class")
class Order {
  @note("field") field;
  @note("method") [(seen.push("key"), "method")]() {}
  @note("static") static #secret = 1;
  @note("accessor") static accessor count = 0;
}
console.log(seen.splice(0).join(", "));
// expect: evaluate class, evaluate field, evaluate method, key, evaluate static, evaluate accessor, accessor count, method method, field #secret, field field, class Order

// A decorator can replace a member, transform a field's first value, and reach what is private.
let access;
const double = (method) => function () { return 2 * method.call(this); };
const plus = (n) => () => (value) => value + n;
const expose = (_, context) => void (access = context.access);
const clamp = ({ set }) => ({ set(value) { set.call(this, Math.min(value, 10)); }, init: (value) => -value });
class Box {
  @plus(1) @plus(10) size = 100;
  @expose #hidden = "hidden";
  @clamp accessor #level = 3;
  accessor plain = () => {};
  @double #twice() { return this.size; }
  raise(level) { const before = this.#level; this.#level = level; return [before, this.#level, this.#twice()]; }
}
const box = new Box();
console.log(box.raise(99), Object.keys(box), box.plain.name); // expect: [ -3, 10, 222 ] [ 'size' ] plain
access.set(box, "changed");
console.log(access.get(box), access.has(box), access.has({})); // expect: changed true false

// The class's name, inside and outside, is what its decorator gives. Initializers run around the static fields.
const tools = {
  wrap(value, { addInitializer }) {
    addInitializer(function () { seen.push(`class ${this.tag}`); });
    return class Wrapped extends value { static by = tools === this; };
  },
  bound(_, { name, addInitializer }) {
    seen.push(this === tools);
    addInitializer(function () { this[name] = this[name].bind(this); });
  },
};
@tools.wrap
class Service {
  static tag = Service.name;
  @tools.bound who() { return this instanceof Service; }
}
const { who } = new Service();
console.log(who(), seen); // expect: true [ true, 'class Wrapped' ]

// Methods that a decorator calls early still find the class's name without a value.
try {
  (@((value) => value.self()) class Early { static self() { return Early; } });
} catch (error) {
  console.log(error.name); // expect: ReferenceError
}

Symbol.metadata ??= Symbol("metadata");
const tag = (key) => (_, { metadata }) => void (metadata[key] = true);
class Parent { @tag("a") m() {} }
@tag("b") class Child extends Parent {}
console.log(Child[Symbol.metadata].a, Child[Symbol.metadata].b, Parent[Symbol.metadata].b); // expect: true true undefined

let late;
(class { @((_, context) => void (late = context.addInitializer)) m() {} });
for (const fail of [() => late(() => {}), () => class { @(() => 1) m() {} }, () => @(1) class {}]) {
  try { fail(); } catch (error) { console.log(error.message); }
}
// expect: addInitializer cannot be called after its decorator has returned
// expect: A decorator of the kind "method" must return a function or undefined
// expect: 1 is not a function, so it cannot be a decorator
