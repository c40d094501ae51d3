const tag = (strings) => strings;
const site = () => tag`a${1}\u`;
print(site() === site(), site() === tag`a${1}\u`, site()[1], site().raw[1], Object.isFrozen(site())); // expect: true false undefined \u true

let evaluated = 0;
const missing = null;
const present = { name: "present", who() { return this.name; } };
print(missing?.a.b[evaluated++].c(), evaluated, delete missing?.a, present.absent?.()); // expect: undefined 0 true undefined
print(present?.who(), (present?.who)(), present.who?.()); // expect: present present present

let a = null;
let b = 0;
a ??= () => {};
b ||= 5;
b &&= b + 1;
print(a.name, b); // expect: a 6

const symbol = Symbol("tag");
const named = { [symbol]: () => {}, get ["x" + 1]() {}, 5: class {} };
print(named[symbol].name, Object.getOwnPropertyDescriptor(named, "x1").get.name, named[5].name); // expect: [tag] get x1 5

const { name, ["wh" + "o"]: method, ...others } = { ...present, extra: 1, ...null };
print(name, typeof method, JSON.stringify(others)); // expect: present function {"extra":1}
