console.log(new Set([1, null, 3]).values().join("-")); // expect: 1--3

const buffer = new Uint8Array([1, 2, 3]).buffer.transferToImmutable();
const bytes = new Uint8Array(buffer);
for (let i = 0; i < 200; i++) bytes[i % 3] = 9;
const writers = [
  () => bytes.fill(0),
  () => new DataView(buffer).setUint8(0, 0),
  () => new TextEncoder().encodeInto("a", bytes),
  () => structuredClone(buffer, { transfer: [buffer] }),
  () => crypto.getRandomValues(bytes),
];
const refusals = writers.filter((write) => {
  try {
    write();
    return false;
  } catch {
    return true;
  }
});
console.log(buffer.immutable, bytes.join(), refusals.length); // expect: true 1,2,3 5

Promise.allKeyed({ a: Promise.resolve(1), b: 2 }).then((results) => console.log({ ...results }));
// expect: { a: 1, b: 2 }
