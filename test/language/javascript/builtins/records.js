// Objects as records and hash tables have short cuts, which must give way to all that the standard lets interfere.
const show = (object) => Reflect.ownKeys(object).map((key) => `${String(key)}=${object[key]}`).join();
const fill = (object, keys) => {
  for (const key of keys) object[key] = key;
  return object;
};

const wide = { a: 1, b: 2, c: 3, d: 4, e: 5, f: 6, g: 7, h: 8, i: 9 };
const copy = { ...wide, e: "e", j: 10 };
copy.f = "f";
print(show(copy), wide.e, wide.f); // expect: a=1,b=2,c=3,d=4,e=e,f=f,g=7,h=8,i=9,j=10 5 6
print(show({ 1: 0, b: 0, ...{ a: 1, b: 2 }, ...Object.freeze({ c: 3 }), c: 4 }), Object.isExtensible({ ...Object.preventExtensions({ a: 1 }) }));
// expect: 1=0,b=2,a=1,c=4 true
print(show({ ...new (class { #secret = 1; open = 2; })() }), { ...Object.assign(Object.create(wide), { z: 1 }) }.a);
// expect: open=2 undefined
const { a, h, ...others } = wide;
print(show(others), show({ get a() { return 1; }, ...wide, set b(_) {} }).slice(0, 19));
// expect: b=2,c=3,d=4,e=5,f=6,g=7,i=9 a=1,b=undefined,c=3

delete copy.b;
delete copy.h;
print(show(fill(copy, "bkl")), show({ ...copy }) === show(copy));
// expect: a=1,c=3,d=4,e=e,f=f,g=7,i=9,j=10,b=b,k=k,l=l true
const seen = [];
for (const key in wide) {
  seen.push(key);
  delete wide.c;
  delete wide.g;
}
print(seen); // expect: a,b,d,e,f,h,i

const table = fill({}, Array.from({ length: 100 }, (_, i) => `k${i}`));
Object.defineProperty(table, "k1", { enumerable: false });
Object.defineProperty(table, "k2", { get: () => delete table.k3 });
print(Object.keys(table).slice(0, 4), Object.values(table).slice(0, 4), Object.keys(fill(table, [7, "3"])).slice(0, 3));
// expect: k0,k2,k3,k4 k0,true,k4,k5 3,7,k0
print(["k0", "k3", "toString", "3", 7, 8].map((key) => [key in table, typeof table[key]]).join(" "));
// expect: true,string false,undefined true,function true,string true,number false,undefined
print(Object.getPrototypeOf(Object.assign({}, { ["__proto__"]: wide })) === wide, show(fill(Object.create(null), ["__proto__"])));
// expect: true __proto__=__proto__
print(show(fill(Object.seal({ a: 1 }), "ab")), show(fill(Object.freeze([1]), [0, 1])), fill(Object.seal([1]), [0, 1]));
// expect: a=a 0=1,length=1 0

fill({}, "xyz");
Object.defineProperty(Object.prototype, "x", { set(value) { this.caught = value; }, configurable: true });
Object.defineProperty(Object.prototype, "y", { value: "fixed", configurable: true });
Object.prototype.z = Object.prototype[5] = "inherited";
print(show(fill({}, "xyz")), show(Object.assign({}, { x: 1 })), table[5], "z" in table);
// expect: caught=x,z=z caught=1 inherited true
for (const key in { own: 1 }) seen.push(key);
print(seen.slice(-3)); // expect: own,5,z
for (const key of "xyz5") delete Object.prototype[key];

const few = new Set([NaN, 0, "0"]);
print(few.has(NaN), few.has(-0), few.delete(0), few.has(undefined), new Set([1, 2]).has(NaN), [...few.add(NaN)]);
// expect: true true true false false NaN,0

const numbered = fill({ 2: undefined }, [0, 5, 1.5, -1, 5000]);
print(show(numbered), [1, 2, 5, -0].map((key) => key in numbered), 0 in Object.create(fill({}, [0])));
// expect: 0=0,2=undefined,5=5,5000=5000,1.5=1.5,-1=-1 false,true,true,true true
const cut = Array.from({ length: 30 }, (_, i) => i);
for (const length of [30, 12, 10, 11]) cut.length = length;
print(cut, 10 in cut, 10 in [...cut], [-1, ...cut.slice(0, 9)], Object.freeze(cut).length, Object.isFrozen(cut));
// expect: 0,1,2,3,4,5,6,7,8,9, false true -1,0,1,2,3,4,5,6,7,8 11 true
for (const key in table) if (key === "k50") delete table.k99; else seen.push(key);
print(seen.at(-1), Object.isSealed(Object.seal(table)), Object.isFrozen(table), fill(Object.freeze(table), ["k4", 9])[9]);
// expect: k98 true false undefined

const bare = Array.from({ length: 12 }, (_, i) => Object.assign(Object.create(null), { n: i }));
Object.defineProperty(bare[9], "n", { get: () => "got" });
Object.freeze(bare[10]);
Object.setPrototypeOf(bare[11], { set added(_) {}, missing: "inherited" });
for (const each of bare) each.added = each.n += 1;
print(bare.slice(8).map((each) => [each.n, each.added, each.missing]).join(" "));
// expect: 9,9, got,got1, 10,, 12,,inherited

const defined = [];
const handler = { set: Reflect.set };
const watched = new Proxy({ old: 1, set self(_) { this.isProxy = this === watched; } }, handler);
fill(watched, ["old", "fresh", "self"]);
handler.defineProperty = (target, key, descriptor) => defined.push(key) && Reflect.defineProperty(target, key, descriptor);
print(show(fill(watched, ["old", "late"])), defined);
// expect: old=old,self=undefined,fresh=fresh,isProxy=true,late=late old,late
