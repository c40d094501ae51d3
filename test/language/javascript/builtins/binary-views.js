const buffer = new ArrayBuffer(8, { maxByteLength: 16 });
const [following, fixed, view] = [new Uint8Array(buffer), new Uint16Array(buffer, 4, 2), new DataView(buffer)];
view.setUint32(4, 0x01020304);
print(following, fixed, view.getInt16(6, true), view.getFloat32(0)); // expect: 0,0,0,0,1,2,3,4 513,1027 1027 0
buffer.resize(6);
print(following.length, fixed.length, fixed[0], view.byteLength); // expect: 6 0 undefined 6
buffer.resize(10);
print(following, fixed); // expect: 0,0,0,0,1,2,0,0,0,0 513,0

// A loop that has grown hot still sees its buffer shrink.
let seen = 0;
for (let i = 0; i < 3000; i++) {
  if (i === 2000) buffer.resize(0);
  if (following[4] !== undefined && following.length > 0) seen++;
}
print(seen); // expect: 2000

const small = Int16Array.of(3, -1, 2);
const middle = small.subarray(1);
middle[0] = 70000;
print(small, middle.byteOffset, new Uint8Array(small.buffer).length, small.toSorted(), small.map((n) => n * 2));
// expect: 3,4464,2 2 6 2,3,4464 6,8928,4
print(Uint8ClampedArray.from([-5, 1.5, 2.5, 300]), Uint8Array.from("123"), new Float32Array([0.1, "2", null]));
// expect: 0,2,2,255 1,2,3 0.10000000149011612,2,0
print(Float64Array.of(NaN, 0, -0, -1).sort().map((n) => 1 / n), BigInt64Array.of(2n ** 63n, 1n).reverse());
// expect: -1,-Infinity,Infinity,NaN 1,-9223372036854775808

const overlapping = Uint8Array.of(1, 2, 3, 4, 0, 0, 0, 0);
new Uint16Array(overlapping.buffer).set(overlapping.subarray(0, 4));
print(overlapping, Object.keys(middle), middle[-1], middle["1.5"], JSON.stringify(middle));
// expect: 1,0,2,0,3,0,4,0 0,1 undefined undefined {"0":4464,"1":2}

const counters = new Int32Array(new SharedArrayBuffer(8));
print(Atomics.add(counters, 0, 5), Atomics.compareExchange(counters, 0, 5, 9), counters, Atomics.notify(counters, 0));
// expect: 0 5 9,0 0
