// The corpus runs this one with the option debug, and stops on all errors.
function half(n) {
  if (n % 2 === 1) throw new RangeError(`${n} is odd`);
  debugger;
  return n / 2;
}

console.log(half(8)); // expect: 4
try {
  half(3);
} catch (error) {
  console.log(error.message); // expect: 3 is odd
}
