function* inner() { try { yield 1; yield 2 } finally { print("closed") } }
function* outer() { yield* inner() }
const generator = outer();
generator.next();
const { promise, resolve } = Promise.withResolvers();
async function* ticks() { yield await promise; yield "second" }
const stream = ticks();
const both = Promise.all([stream.next(), stream.next()]);
const rejected = Promise.reject(new Error("late"));
const answer = ask("question");
host.watch(promise);
setTimeout(print, 20, "timeout");
const interval = setInterval(() => { print("interval"); clearInterval(interval) }, 10);

stop();

rejected.catch(({ message }) => print(message));
print(generator.next().value); // expect: 2
generator.return(); // expect: closed
// expect: late
resolve("first");
print((await both).map(({ value }) => value)); // expect: first,second
print(await answer); // expect: answer to question
// expect: interval
// expect: timeout
