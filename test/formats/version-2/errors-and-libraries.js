Error.prepareStackTrace = (_, sites) => sites;
const [site] = new Error().stack;
const target = new EventTarget();
target.addEventListener("go", ({ type }) => print(type));
whenIdle(() => print("idle"));
let rope = "";
for (let i = 0; i < 40; i++) rope += "0123456789";
const slice = "ab".repeat(400).slice(1);

stop();

print(site.getLineNumber(), rope.length, slice.slice(0, 3)); // expect: 2 400 bab
target.dispatchEvent(new Event("go")); // expect: go
// expect: idle
