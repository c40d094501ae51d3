// This goes on for hours, as waiting is free of the time limit.
// Press Pause, and try `record` at the prompt.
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
  if (length > record.length) record = { start, length };
  const note = record.start === start ? ", a record" : "";
  console.log(`${start} takes ${length} terms to reach 1${note}`);
  await new Promise((wake) => setTimeout(wake, 500));
}
