const { shared, Tally } = live;
const { add } = Tally.prototype;

stop();

print(shared.name, add.call(new Tally(), 2, 3)); // expect: shared 5
