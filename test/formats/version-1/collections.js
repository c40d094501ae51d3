const key = {};
const map = new Map([[key, "object"], ["gone", 0], [NaN, "nan"], ["last", 3]]);
const entries = map.values();
entries.next();
map.delete("gone");
const set = new Set("abc");
const weakMap = new WeakMap([[key, "held"]]);
const weakSet = new WeakSet([key]);
const weakRef = new WeakRef(key);
const registry = new FinalizationRegistry(() => {});
registry.register(key, "note", key);
const doubled = [1, 2, 3].values().map((n) => 2 * n);
doubled.next();
const letters = "a😀b"[Symbol.iterator]();
letters.next();
const matches = "a1 b2".matchAll(/(\w)\d/g);
matches.next();
const sticky = /b/y;
sticky.lastIndex = 1;
const buffer = new ArrayBuffer(4, { maxByteLength: 8 });
const bytes = new Uint8Array(buffer);
const view = new DataView(buffer);
view.setUint16(0, 0x0102);
const doubles = Float64Array.of(0.5, -2);
const large = BigInt64Array.of(-3n);
const disposables = new DisposableStack();
disposables.defer(() => print("disposed"));
const joined = [[1, 2], [{}]].join();
/(la)(st)/.exec("the last match");

stop();

print(RegExp.$2, RegExp.leftContext.trim()); // expect: st the
print([...entries], map.get(key), [...set]); // expect: nan,3 object a,b,c
print(weakMap.get(key), weakSet.has(key), weakRef.deref() === key); // expect: held true true
print(registry.unregister(key)); // expect: true
print([...doubled], [...letters], matches.next().value[1], sticky.test("ab")); // expect: 4,6 😀,b b true
buffer.resize(6);
bytes[5] = 9;
print(bytes, view.getUint8(5), doubles, large); // expect: 1,2,0,0,0,9 9 0.5,-2 -3
disposables.dispose(); // expect: disposed
print(joined); // expect: 1,2,[object Object]
