const shared = { n: 1 };
const source = { list: [shared, , shared], map: new Map([[shared, new Set([shared])]]), get read() { return 2; } };
source.self = source;
source[Symbol("left out")] = 1;
const copy = structuredClone(source);
const [first] = copy.list;
print(copy.self === copy, first !== shared, first === copy.list[2], 1 in copy.list, copy.map.get(first).has(first));
// expect: true true true false true
print(Reflect.ownKeys(copy), Object.getOwnPropertyDescriptor(copy, "read").value); // expect: list,map,read,self 2

class Point { x = 1; #hidden = 2; }
print(structuredClone(new Point()) instanceof Point, structuredClone(Object.freeze({ a: 1 })).hasOwnProperty("a"));
// expect: false true
print(Object.keys(structuredClone(JSON.parse('{"__proto__": 1}'))), structuredClone(Object.assign([1], { extra: 2 })).extra);
// expect: __proto__ 2
const pattern = Object.assign(/a/gi, { lastIndex: 3 });
print(structuredClone(pattern), structuredClone(pattern).lastIndex, +structuredClone(new Date(5)), structuredClone(2n ** 70n));
// expect: /a/gi 0 5 1180591620717411303424
print(typeof structuredClone(Object(1)), structuredClone(Object("ab")).length, structuredClone(undefined));
// expect: object 2 undefined
print(structuredClone("ab".match(/(?<last>b)/)).groups.last, structuredClone(new Array(1e9)).length);
// expect: b 1000000000
print(Object.keys(structuredClone((function () { return { ...arguments }; })(1, 2)))); // expect: 0,1

const queue = Array.from({ length: 9000 }, (_, i) => i);
queue.shift();
print(structuredClone(queue).at(-1), structuredClone(queue).length); // expect: 8999 8999

const error = structuredClone(Object.assign(new RangeError("far", { cause: shared }), { code: 1 }));
print(error instanceof RangeError, error.message, error.cause.n, error.code, error.stack.split("\n")[0]);
// expect: true far 1 undefined RangeError: far

const buffer = new ArrayBuffer(8);
const [bytes, words] = structuredClone([new Uint8Array(buffer).fill(1), new Uint16Array(buffer, 2, 2)]);
print(bytes.buffer === words.buffer, bytes.buffer !== buffer, words.byteOffset, words); // expect: true true 2 257,257
print(structuredClone(buffer, { transfer: [buffer] }).byteLength, buffer.byteLength); // expect: 8 0

const refusal = (value) => {
  try {
    structuredClone({ value });
  } catch ({ name }) {
    return name;
  }
};
print(new Set([() => {}, Symbol(), new WeakMap(), Promise.resolve(), new Proxy({}, {}), [].keys(), buffer].map(refusal)).size);
// expect: 1
print(refusal(class {})); // expect: DataCloneError
