// Stopped inside a callback of each of these built-ins at once.
let hasStopped = false;
function compare(a, b) {
  if (!hasStopped) stop();
  hasStopped = true;
  return a - b;
}
const sorted = (digits) => [...digits].sort(compare).join("");
const revived = (text) => JSON.parse(`["${text}"]`, (key, value) => (key === "0" ? sorted(value) : value))[0];
const replaced = (text) => text.replace(/\d+/g, revived);
const replacer = (key, value) => (key === "text" ? replaced(value) : value);

queueMicrotask(() => print("job"));
try {
  print([{ before: 1, inner: { text: "x312 y21" } }].map((item) => JSON.stringify(item, replacer)));
  // expect: {"before":1,"inner":{"text":"x123 y12"}}
} finally {
  print("finally"); // expect: finally
}
// expect: job
