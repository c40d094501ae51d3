const people = Array.from({ length: 40 }, (_, id) => ({ id, age: (id * 7) % 5 }));
people.sort((a, b) => a.age - b.age);
print(people.slice(0, 10).map(({ id }) => id).join()); // expect: 0,5,10,15,20,25,30,35,3,8

const holey = [10, undefined, , 9, 1];
holey.sort();
print(holey.join(), 3 in holey, 4 in holey); // expect: 1,10,9,, true false

// A comparator that empties the array or throws loses nothing.
const victim = [3, 1, 2];
victim.sort((a, b) => ((victim.length = 0), a - b));
print(victim.join()); // expect: 1,2,3
try {
  victim.sort(() => { throw new Error("stop"); });
} catch ({ message }) {
  print(message, victim.join()); // expect: stop 1,2,3
}
print([2n, 10n, 1n].toSorted().join(), [1, 2, 3].toSorted(() => -1).join()); // expect: 1,10,2 3,2,1
