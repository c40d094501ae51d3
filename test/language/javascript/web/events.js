const [target, control] = [new EventTarget(), new AbortController()];
const either = AbortSignal.any([control.signal, AbortSignal.timeout(60_000)]);
target.addEventListener("tick", ({ detail }) => console.log("until aborted", detail), { signal: either });
target.addEventListener("tick", { handleEvent: (event) => event.preventDefault() }, { once: true });
const tick = (detail) => target.dispatchEvent(new CustomEvent("tick", { detail, cancelable: true }));
console.log(tick(1), tick(2));
control.abort();
console.log(tick(3), control, String(either.reason), either.reason.code, either.reason instanceof Error);

try {
  atob("*");
} catch (error) {
  const copy = structuredClone(error);
  console.log(copy instanceof DOMException, copy.name, copy.code, copy.stack.startsWith("InvalidCharacterError: "));
}

const [outer, inner] = [new MessageChannel(), new MessageChannel()];
const { buffer } = Uint8Array.of(7);
inner.port1.postMessage(buffer, [buffer]);
outer.port1.postMessage({ port: inner.port2 }, [inner.port2]);
const next = (port) => new Promise((resolve) => (port.onmessage = ({ data }) => resolve(data)));
const { port } = await next(outer.port2);
console.log(buffer.byteLength, new Uint8Array(await next(port)));
port.close();
outer.port1.close();

performance.mark("start", { startTime: 2 });
console.log(performance.measure("work", { start: "start", end: 5 }).duration, performance.getEntries().length);

const order = [];
const interval = setInterval(() => order.push("interval") && clearInterval(interval), 0);
await new Promise((resolve) => setTimeout(resolve, 0));
console.log(order, self === globalThis);

// expect: until aborted 1
// expect: until aborted 2
// expect: false true
// expect: true AbortController { signal: AbortSignal { aborted: true } } AbortError: This operation was aborted 20 true
// expect: true InvalidCharacterError 5 true
// expect: 0 Uint8Array(1) [ 7 ]
// expect: 3 2
// expect: [ 'interval' ] true
