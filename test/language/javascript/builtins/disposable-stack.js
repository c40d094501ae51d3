const log = [];
const flush = (...values) => print(...values, log.splice(0).join());
const resource = (name) => ({ [Symbol.dispose]: () => log.push(name) });

const stack = new DisposableStack();
stack.use(resource("used"));
stack.use(null);
stack.adopt("adopted", (value) => log.push(value));
stack.defer(() => log.push("deferred"));
{
  using _ = stack.move();
  stack.dispose();
  log.push("body");
}
flush(stack.disposed); // expect: true body,deferred,adopted,used
try {
  stack.defer(() => {});
} catch ({ name }) {
  print(name); // expect: ReferenceError
}

const failing = new DisposableStack();
for (const reason of "abc") failing.defer(() => { throw reason; });
try {
  failing.dispose();
} catch ({ name, error, suppressed }) {
  print(name, error, suppressed.error, suppressed.suppressed); // expect: SuppressedError a b c
}

const slow = new AsyncDisposableStack();
slow.use(resource("sync"));
slow.defer(() => Promise.reject("failed"));
slow.use({ async [Symbol.asyncDispose]() { log.push("start"); await 0; log.push("end"); } });
flush(await slow.disposeAsync().catch((reason) => reason)); // expect: failed start,end,sync

{
  using numbers = (function* () { try { yield 1; } finally { log.push("generator"); } })();
  await using later = (async function* () { try { yield 1; } finally { log.push("async generator"); } })();
  numbers.next();
  await later.next();
}
flush("after"); // expect: after async generator,generator
