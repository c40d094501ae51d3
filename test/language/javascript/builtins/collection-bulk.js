// Spreading and copying take short cuts, which must give way to whatever a script has changed.
const show = (value) => print(JSON.stringify(value));
const set = new Set([1, -0, NaN, , 1, NaN]);
const map = new Map([["a", 1], ["b"], ["a", 3]]);
show([[...set], Array.from(map), [0, ...map.values()], [...new Map(map)], [...new Set(map)].length]);
// expect: [[1,0,null,null],[["a",3],["b",null]],[0,3,null],[["a",3],["b",null]],2]
print(Object.is([...set][1], 0), 1 in Array.from([0, , 2]), new Set(["x".repeat(300), "x".repeat(300)]).size); // expect: true true 1

const begun = set.values();
begun.next();
show([[...begun].length, [...begun].length, begun.next().done]); // expect: [3,0,true]

const stopped = set.values();
stopped.next = () => ({ done: true });
const renamed = Object.assign(new Set([1]), { *[Symbol.iterator]() { yield "own"; } });
show([[...stopped], Array.from(renamed), [...new Set(renamed)]]); // expect: [[],["own"],["own"]]

class Doubling extends Set {
  add(value) { return super.add(2 * value); }
}
show([[...new Doubling([1, 2])], [...new Map([{ 0: "k", 1: "v" }])]]); // expect: [[2,4],[["k","v"]]]

const iterators = Object.getPrototypeOf(begun);
const { next } = iterators;
iterators.next = () => ({ done: true });
show([[...set], Array.from(set.values()), new Set(set).size]); // expect: [[],[],0]
iterators.next = next;

// So must the copying of `arguments`.
function copy(change) {
  return function (first) {
    first = "set";
    change(arguments);
    return [[].slice.call(arguments), Array.of.apply(null, arguments)].join(" ");
  }(1, 2);
}
print(copy(() => {}), copy((list) => delete list[0]), copy((list) => list.length--)); // expect: set,2 set,2 ,2 ,2 set set
print(copy((list) => Object.defineProperty(list, 1, { get: () => "got" }))); // expect: set,got set,got

// A frozen array is read in bulk too, but not one that can still change or that has a getter.
const frozen = Object.freeze([1, NaN, undefined]);
frozen.slice().push(0);
[...frozen].push(0);
show([frozen.includes(NaN), frozen.indexOf(undefined), frozen.slice(), new Set(frozen).size]); // expect: [true,2,[1,null,null],3]
const sealed = Object.defineProperty(Object.seal([1]), "length", { writable: false });
const computed = Object.freeze(Object.defineProperty([0], 0, { get: () => sealed[0] }));
show([sealed.includes(2), ++sealed[0], sealed.includes(2), [...computed]]); // expect: [false,2,true,[2]]

const spreadable = { length: 1, 0: "spread", [Symbol.isConcatSpreadable]: true };
show([].concat({ a: 1 }, Object.create(spreadable), frozen, new Proxy([5], {}))); // expect: [{"a":1},"spread",1,null,null,5]
const lying = Object.defineProperty(new Uint8Array([1, 2]), "length", { value: 3 });
show([Array.of.apply(null, new Uint8Array([7, 8])), Array.of.apply(null, lying)]); // expect: [[7,8],[1,2,null]]
