const long = (end) => "k".repeat(1000) + end;
const map = new Map([[long("a"), 1], [2n ** 300n, 2], [2n ** 100n, 3], [NaN, 4], [-0, 5]]);
print(map.get(long("a")), map.get(long("b")), map.get(4n ** 150n), map.get(4n ** 50n), map.get(NaN), map.get(0)); // expect: 1 undefined 2 3 4 5
print(Object.is([...map.keys()].pop(), 0), map.delete(long("a")), map.has(long("a")), map.size); // expect: true true false 4
print(new Set([long(1), long(1), 1, 1n, "1"]).size); // expect: 4
print(map.getOrInsert("n", 6), map.getOrInsert("n", 7), map.getOrInsertComputed("m", (key) => key + key)); // expect: 6 6 mm

const odd = new Set([1, 3, 5]);
const low = new Set([1, 2, 3, 4]);
print([...odd.union(low)].join(""), [...low.intersection(odd)].join(""), [...low.difference(odd)].join("")); // expect: 13524 13 24
print([...odd.symmetricDifference(low)].join(""), odd.isSubsetOf(low), odd.isDisjointFrom(new Map([[2, 0]]))); // expect: 524 false true
print(JSON.stringify([...Map.groupBy([1, 2, 3], (n) => n % 2)])); // expect: [[1,[1,3]],[0,[2]]]
