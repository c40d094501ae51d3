// A long literal that a script holds is a cell of its own after a snapshot. That must not show in the steps.
const text = eval(`() => "${"ab".repeat(1000)}"`);
const big = eval(`() => ${"9".repeat(1000)}n`);
const pairs = [];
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
  pairs.push([held, literal()]);
}
// expect: 1050
// expect: 1050

// The script's value is copied to the host.
pairs;
