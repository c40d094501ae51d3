const tag = Symbol("tag");
const mixed = { b: 1, [tag]: 2, 2: 3, a: 4, 1: 5 };
print(Object.keys(mixed).join(), Reflect.ownKeys({ ...mixed }).map(String).join()); // expect: 1,2,b,a 1,2,b,a,Symbol(tag)

// A getter may change what has not been visited yet.
const shifting = () => ({
  get first() {
    delete this.second;
    this.third = "changed";
    this.fourth = "added";
    return 1;
  },
  second: 2,
  third: 3,
});
print(JSON.stringify(Object.entries(shifting()))); // expect: [["first",1],["third","changed"]]
print(JSON.stringify(Object.assign({}, null, shifting(), "x"))); // expect: {"0":"x","first":1,"third":"changed"}

class Counter {
  #count = 0;
  label = "c";
  next() { return ++this.#count; }
}
const frozen = Object.freeze(new Counter());
frozen.label = "ignored";
print(frozen.next(), frozen.next(), frozen.label, Object.isFrozen(frozen), Object.values(frozen).join()); // expect: 1 2 c true c
print(Reflect.setPrototypeOf(Object.prototype, {}), Object.isSealed(Object.seal([1]))); // expect: false true
