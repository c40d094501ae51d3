// Prints the table of docs/security.md that compares `usage.memory` with the growth of the host's heap.
// Run it with: node --expose-gc test/limits/memory-table.mjs

import { Sandbox } from "cordon";
import { hostBytes } from "./host-bytes.mjs";

const javascript = (count, item) => ({ count, source: `kept = Array.from({ length: count }, (_, i) => ${item}); 0` });
const apfl = (count, item) => ({ count, language: "apfl", source: `kept = map { i -> ${item} } (range count); 0` });

const kinds = {
  "Small integers": javascript(4e5, "i"),
  Fractions: javascript(4e5, "i + 0.5"),
  "Objects of 3 properties": javascript(4e4, "({ x: i, y: i, z: i })"),
  "Objects of 10 properties": javascript(2e4, "({ a: i, b: i, c: i, d: i, e: i, f: i, g: i, h: i, j: i, k: i })"),
  "Objects of 200 keys": javascript(400, "Object.fromEntries(Array.from({ length: 200 }, (_, k) => ['k' + k, i]))"),
  "Arrays of 4 elements": javascript(3e4, "[i, i, i, i]"),
  "Strings of 8 characters": javascript(1e5, "String(1e7 + i)"),
  "Strings of 100 characters": javascript(3e4, "String(i).padEnd(100)"),
  "Strings of 10,000 characters": javascript(400, "String(i).padEnd(1e4)"),
  "Rows from `JSON.parse`": javascript(1e4, `JSON.parse('{"id":' + i + ',"name":"user ' + i + '","tags":[1,2]}')`),
  Closures: javascript(3e4, "() => i"),
  "Maps of 100 entries": javascript(800, "new Map(Array.from({ length: 100 }, (_, k) => [k, i]))"),
  "Sets of 3 entries": javascript(1e4, "new Set([i, -1, -2])"),
  "Typed arrays of 1,000 bytes": javascript(3000, "new Uint8Array(1000)"),
  BigInts: javascript(1e5, "BigInt(i) << 70n"),
  Dates: javascript(3e4, "new Date(i)"),
  Errors: javascript(1e4, "new Error('failed')"),
  "Pending promises with a reaction": javascript(1e4, "{ const p = new Promise(() => {}); p.then(Object); return p }"),
  "Suspended generators": javascript(1e4, "{ const g = counter(i); g.next(); return g }"),
  "apfl lists of 4 elements": apfl(3e4, "[i i i i]"),
  "apfl dicts of 3 keys": apfl(3e4, "['x -> i, 'y -> i, 'z -> i]"),
  "apfl dicts of 100 keys": apfl(600, "from-entries (map { k -> k :: i } (range 100))"),
  "apfl pairs": apfl(6e4, "i :: i"),
  "apfl closures": apfl(3e4, "{ i }"),
};

/** V8's optimiser may hold on to a sandbox for a while. If that ended in the next measurement, it would spoil it. */
const measured = [];

/** Bytes for each item. A first, small run makes the built-ins and the code that the items need. */
function measure({ count, source, language }) {
  const box = new Sandbox({ globals: { count: 10 }, limits: { time: Infinity } });
  measured.push(box);
  box.runSync("var kept; function* counter(n) { for (;;) yield n++ }");
  box.runSync(source, { language });
  box.set("count", count);
  const before = [box.usage.memory, hostBytes()];
  box.runSync(source, { language });
  const after = [box.usage.memory, hostBytes()];
  return before.map((bytes, i) => (after[i] - bytes) / count);
}

console.log("| Data | Counted bytes each | Host's bytes each | Ratio |\n|---|--:|--:|--:|");
for (const [name, kind] of Object.entries(kinds)) {
  const [counted, real] = measure(kind);
  const whole = (bytes) => Math.round(bytes).toLocaleString("en");
  console.log(`| ${name} | ${whole(counted)} | ${whole(real)} | ${(counted / real).toFixed(2)} |`);
}
