// How many rounds of the job queue each form takes. The shortcuts inside the engine must not change that.
async function rounds(start) {
  let count = 0;
  let isOver = false;
  const over = () => { isOver = true; };
  start().then(over, over);
  while (!isOver) await count++;
  return count;
}
const all = async (...starts) => {
  const counts = [];
  for (const start of starts) counts.push(await rounds(start));
  print(counts.join(" "));
};
const done = Promise.resolve(1);
const thenable = { then: (resolve) => resolve(1) };
class Sub extends Promise {}

await all(() => done, () => done.then(), () => done.then(() => done), () => done.finally(() => {})); // expect: 1 2 4 4
await all(async () => 1, async () => done, async () => thenable, async () => { throw 1; }); // expect: 1 3 2 1
await all(async () => await 1, async () => await {}, async () => await done, async () => await thenable); // expect: 2 2 2 3
await all(async () => await Sub.resolve(1), () => Sub.resolve(done), () => new Promise((r) => r(done))); // expect: 4 3 3
await all(() => Promise.all([]), () => Promise.all([1, done]), () => Promise.race([done]), () => Promise.any([1])); // expect: 1 2 2 2
await all(() => Promise.allSettled([thenable]), () => Promise.all([Promise.reject(1), done])); // expect: 3 2

async function* generate(value) { yield value; }
async function* delegate(source) { yield* source; }
await all(() => generate(1).next(), () => generate(done).next(), () => generate(1).return(1)); // expect: 2 2 2
await all(() => delegate([1]).next(), () => delegate(generate(1)).next()); // expect: 3 3
await all(async () => { for await (const _ of [1]); }, async () => { for await (const _ of generate(1)); }); // expect: 5 4
