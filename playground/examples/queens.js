// This runs in Cordon's sandbox, not in the page.
// Edit it, or try `solutions.at(-1)` at the prompt.

function* place(size, queens = []) {
  if (queens.length === size) yield queens;
  for (let column = 0; column < size; column++) {
    const attacks = (other, row) => other === column || Math.abs(other - column) === queens.length - row;
    if (!queens.some(attacks)) yield* place(size, [...queens, column]);
  }
}

const size = 8;
const solutions = [...place(size)];

for (const queen of solutions[0]) {
  const squares = Array(size).fill("·").with(queen, "Q");
  console.log(squares.join(" "));
}

// The last value is the result.
({ size, solutions: solutions.length, first: solutions[0] });
