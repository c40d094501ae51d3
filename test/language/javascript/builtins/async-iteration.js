const log = [];
const flush = (...values) => print(...values, log.splice(0).join());
const reasonOf = (promise) => promise.then(() => "fulfilled", (error) => error.name ?? error);

async function* letters() {
  try {
    yield "a";
    yield "b";
  } finally {
    log.push("closed");
  }
}
flush(await Array.fromAsync(letters(), async (letter, i) => letter + i)); // expect: a0,b1 closed
flush(await reasonOf(Array.fromAsync(letters(), () => Promise.reject("mapper")))); // expect: mapper closed
print(await Array.fromAsync({ length: 2, 0: Promise.resolve(1), 1: 2 })); // expect: 1,2

// A rejected element closes a synchronous iterator.
function* rejecting() {
  try {
    yield Promise.reject("element");
  } finally {
    log.push("sync closed");
  }
}
flush(await reasonOf((async () => { for await (const _ of rejecting()); })())); // expect: element sync closed

// Requests are answered in order, also those made from inside.
const inside = (async function* () {
  inside.next().then(({ value }) => log.push(value));
  yield 1;
  yield 2;
})();
await Promise.all([inside.next(), inside.next()].map((step) => step.then(({ value }) => log.push(value ?? "end"))));
flush("order"); // expect: order 1,2,end

const many = letters();
const steps = await Promise.all(Array.from({ length: 300 }, () => many.next()));
flush(steps.filter(({ done }) => done).length); // expect: 298 closed
print(await reasonOf(many.throw("late")), await reasonOf(many.return(Promise.reject("value")))); // expect: late value
print(await reasonOf(many.next.call({}))); // expect: TypeError
