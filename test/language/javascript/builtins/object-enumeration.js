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

// Inherited keys follow the own ones, unless something nearer hides them or they go before their turn.
function Old() { this.own = 1; }
Object.assign(Old.prototype, { own: 0, hidden: 0, doomed: 0, kept: 0 });
Object.prototype.everywhere = 0;
const inheriting = Object.defineProperty(new Old(), "hidden", { value: 1 });
const walked = [];
for (const key in inheriting) {
  walked.push(key);
  delete Old.prototype.doomed;
}
for (const key in [7]) walked.push(key);
for (const key in Object.create(Error)) walked.push(key);
delete Object.prototype.everywhere;
print(walked.join()); // expect: own,kept,everywhere,0,everywhere,stackTraceLimit,everywhere

// A descriptor's fields may be inherited, and a copy by assignment goes through inherited setters.
Object.prototype.enumerable = true;
print(Object.keys(Object.defineProperty({}, "shown", { value: 1 })).join()); // expect: shown
delete Object.prototype.enumerable;
print(Object.assign({}, JSON.parse('{"__proto__":[]}')) instanceof Array); // expect: true
Object.defineProperty(Object.prototype, "trapped", { set(value) { print("set", value); }, configurable: true });
print(Object.keys(Object.assign({}, { trapped: 1, other: 2 })).join());
// expect: set 1
// expect: other
delete Object.prototype.trapped;
