// This runs in Cordon's sandbox, not in the page.
// Edit it, or try `solutions[1].join()` at the prompt.

function* place(size, queens = []) {
  if (queens.length === size) yield queens;
  for (let x = 0; x < size; x++) {
    const attacks = (other, y) =>
      other === x || Math.abs(other - x) === queens.length - y;
    if (!queens.some(attacks)) yield* place(size, [...queens, x]);
  }
}

const size = 8;
const solutions = [...place(size)];

for (const queen of solutions[0]) {
  const squares = Array(size).fill("·").with(queen, "Q");
  console.log(squares.join(" "));
}

// The last value is the result.
({ size, solutions: solutions.length });
