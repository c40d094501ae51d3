import * as barrel from "./support/barrel.mjs";
import Default, { count, increment, "the count" as renamed } from "./support/counter.mjs";

increment();
barrel.increment();
print(count, renamed, barrel.count, barrel.counter.count); // expect: 2 2 2 2
print(Default.name, barrel.Nameless === Default, "default" in barrel); // expect: default true false
print(Object.keys(barrel)); // expect: Nameless,count,counter,increment,meta,the count
print(Object.getPrototypeOf(barrel), barrel[Symbol.toStringTag], Object.isExtensible(barrel), this); // expect: null Module false undefined

for (const change of [() => count++, () => { barrel.count = 0; }, () => delete barrel.count]) {
  try {
    change();
  } catch ({ name }) {
    print(name);
  }
}
// expect: TypeError
// expect: TypeError
// expect: TypeError

// A hot loop sees each change.
let sum = 0;
for (let i = 0; i < 500; i++) sum += (increment(), count + barrel.count);
print(sum); // expect: 252500

print(import.meta === import.meta, import.meta === barrel.meta, Object.getPrototypeOf(import.meta)); // expect: true false null
print(barrel.meta.url); // expect: javascript/modules/support/counter.mjs
