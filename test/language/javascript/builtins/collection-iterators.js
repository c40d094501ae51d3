// Iterators keep their place while entries are deleted and the gaps are closed.
const set = new Set(Array.from({ length: 100 }, (_, n) => n));
const early = set.values();
const late = set.values();
early.next();
for (let n = 0; n < 50; n++) late.next();
for (let n = 0; n < 100; n++) if (n % 20 !== 0) set.delete(n);
set.add("new");
print([...early].join(), "|", [...late].join()); // expect: 20,40,60,80,new | 60,80,new

const cleared = set.values();
cleared.next();
set.clear();
set.add("after");
print([...cleared].join(), early.next().done); // expect: after true

const seen = [];
new Map([["a", 1], ["b", 2]]).forEach((value, key, map) => {
  seen.push(key + value);
  if (value === 1 && map.delete(key)) map.set(key, 3);
});
print(seen.join()); // expect: a1,b2,a3
