function trail(value) {
  let passed = "";
  switch (value) {
    case 1: passed += "1";
    default: passed += "d";
    case 2: passed += "2"; break;
    case 3: passed += "3";
    case 4: passed += "4";
  }
  return passed;
}
print([1, 2, 3, "1", 2.5, NaN].map(trail).join()); // expect: 1d2,2,34,d2,d2,d2

const visited = [];
rows: for (let row = 0; row < 4; row++) {
  let column = 0;
  do {
    if (column > row) continue rows;
    if (row === 2) break rows;
    cell: {
      if (column === row) break cell;
      visited.push("skip");
    }
    visited.push(`${row}${column}`);
  } while (++column < 4);
}
print(visited.join()); // expect: 00,skip,10,11

// for…in goes by index, then by age, then up the prototypes, and leaves out what was deleted meanwhile.
const record = { __proto__: { inherited: 1, b: 1 }, b: 1, gone: 1, 2: 1, a: 1, 1: 1 };
const keys = [];
for (const key in record) {
  keys.push(key);
  delete record.gone;
}
print(keys.join()); // expect: 1,2,b,a,inherited

// The value of a script is that of its last statement that has one.
const sources = ["1; var x", "1; if (0) 2", "do { 3; break; } while (1)", "try { 4 } finally { 5 }", "6; {}", "7; for (;0;);"];
print(sources.map((source) => String(eval(source))).join()); // expect: 1,undefined,3,4,6,undefined
