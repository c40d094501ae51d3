import data from "./support/data.json" with { type: "json" };
import * as namespace from "./support/data.json";

print(data.sizes, Object.keys(data), Object.keys(namespace), namespace.default === data); // expect: 1,2 sizes,__proto__ default true
for (const [file, type] of [["plain.mjs", "json"], ["data.json", "css"]]) {
  await import(`./support/${file}`, { with: { type } }).catch(({ name }) => print(name));
}
// expect: TypeError
// expect: TypeError
