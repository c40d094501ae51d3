// This never ends. Press Pause, and try `record` at the prompt.
// Then save a snapshot and open it in another tab:
// the search goes on from there.

function collatzLength(start) {
  let length = 1;
  for (let n = start; n !== 1; length++)
    n = n % 2 === 0 ? n / 2 : 3 * n + 1;
  return length;
}

let record = { start: 1, length: 1 };

for (let start = 2; ; start++) {
  const length = collatzLength(start);
  if (length > record.length) {
    record = { start, length };
    console.log(`${start} takes ${length} terms to reach 1`);
    await new Promise((wake) => setTimeout(wake, 200));
  }
}
