const show = (...results) => results.map(({ value, done }) => `${value}${done ? "." : ""}`).join(" ");

function* inner() {
  try {
    return `got ${yield "a"}`;
  } catch (error) {
    yield `caught ${error}`;
  } finally {
    yield "cleaning";
  }
}
function* outer() {
  return yield* inner();
}
let run = outer();
print(show(run.next(), run.next("b"), run.next(), run.next())); // expect: a cleaning got b. undefined.
run = outer();
print(show(run.next(), run.throw("x"), run.return("early"), run.next())); // expect: a caught x cleaning early.
print(show(outer().return("unstarted"))); // expect: unstarted.

const result = { value: 1, done: false };
const passing = (function* () { yield* { [Symbol.iterator]: () => ({ next: () => result }) }; })();
print(passing.next() === result); // expect: true

async function* numbers() {
  try {
    yield Promise.resolve(1);
    yield* [2, Promise.resolve(3)];
  } finally {
    await 0;
    order.push("closed");
  }
}
const order = [];
async function main() {
  for await (const number of numbers()) if (order.push(number) === 3) break;
  print(order.join()); // expect: 1,2,3,closed

  const queued = numbers();
  print(show(...(await Promise.all([queued.next(), queued.return("stop"), queued.next()])))); // expect: 1 stop. undefined.

  const failing = async (value = null.x) => value;
  print(await failing().catch((error) => error.name)); // expect: TypeError

  let total = 1;
  total += await Promise.resolve(((total = 100), 2));
  print(total); // expect: 3
}
main();
