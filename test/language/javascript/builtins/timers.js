const log = [];
const sleep = (delay) => new Promise((resolve) => setTimeout(resolve, delay));

setTimeout((...args) => {
  log.push(args.join("+"));
  queueMicrotask(() => log.push("its job"));
}, 0, "a", "b");
setTimeout(() => log.push("negative"), -5);
setTimeout(() => log.push("no number"), "soon");
clearTimeout(setTimeout(() => log.push("cleared")));
clearTimeout(undefined);
queueMicrotask(() => log.push("job"));
await sleep(0);
print(log.join()); // expect: job,a+b,its job,negative,no number

let ticks = 0;
await new Promise((resolve) => {
  const id = setInterval(() => {
    if (++ticks === 3) resolve(clearInterval(id));
  }, 1);
});
await sleep(3);
print(ticks); // expect: 3

try {
  setTimeout("print(1)");
} catch ({ name }) {
  print(name); // expect: TypeError
}
