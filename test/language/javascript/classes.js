const failure = (run) => {
  try {
    run();
  } catch (error) {
    return error.name;
  }
};

const log = [];
const note = (text) => (log.push(text), text);
class Ordered {
  [note("key")] = note("field");
  static [note("static key")] = note("static field");
  static {
    note(`block of ${this.name}`);
  }
  constructor(given = note("parameter")) {
    note("body");
  }
}
new Ordered();
print(log.join()); // expect: key,static key,static field,block of Ordered,field,parameter,body

// A field sees the class's surroundings, not the constructor's parameters.
const size = "outside";
class Sized {
  size = size;
  target = new.target;
  read = () => this.size;
  constructor(size) {}
}
print(new Sized("parameter").read(), new Sized().target, new Sized().read.name); // expect: outside undefined read

class Counter {
  #count = 0;
  static #made = 0;
  get #doubled() { return this.#count * 2; }
  set #doubled(value) { this.#count = value / 2; }
  #step() { return ++this.#count; }
  static #register() { return ++Counter.#made; }
  run() {
    this.#step();
    this.#doubled += 4;
    return [this.#count, Counter.#register(), #step in this, #count in {}].join();
  }
  overwrite() { this.#step = 1; }
}
print(new Counter().run(), failure(() => new Counter().overwrite()), failure(() => Counter.prototype.run.call({}))); // expect: 3,1,true,false TypeError TypeError

class Base {
  get who() { return this.name; }
  static make() { return new this(); }
}
class Branching extends Base {
  name = "branching";
  constructor(early) {
    if (early) super();
    else (() => super())();
  }
  get who() { return `${super.who}!`; }
}
class Plain extends Base {
  name = "plain";
}
print(new Branching(true).who, Branching.make().who, Plain.make().who); // expect: branching! branching! plain

print(failure(() => new (class extends Base { constructor() {} })())); // expect: ReferenceError
print(failure(() => new (class extends Base { constructor() { super(); super(); } })())); // expect: ReferenceError
print(failure(() => new (class extends Base { constructor() { try { return 1; } catch { super(); } } })())); // expect: TypeError
print(failure(() => class Self extends Self {}), failure(() => class { [(Object.freeze({}).x = 1)]() {} })); // expect: ReferenceError TypeError

const literal = { __proto__: { greet: () => "hello" }, greet() { return `${super.greet()} there`; } };
print(literal.greet()); // expect: hello there
print(class { static  /* text */ async *method() {} }.method.toString()); // expect: async *method() {}
