// A long literal that a script holds is a cell of its own after a snapshot. No comparison may then take other steps.
const text = eval(`() => "${"ab".repeat(1000)}"`);
const big = eval(`() => ${"9".repeat(1000)}n`);
for (const literal of [text, big]) {
  const held = literal();
  const list = [held];
  const table = new Map([[held, true]]);
  let same = 0;
  for (let round = 0; round < 150; round++) {
    same += (held === literal()) + (held == literal()) + (held <= literal()) + Object.is(held, literal());
    same += list.includes(literal()) + (list.indexOf(literal()) === 0) + table.get(literal());
  }
  print(same);
}
// expect: 1050
// expect: 1050
