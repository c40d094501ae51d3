// The median of these prices is 25, but this finds another.
// Click the number of line 9 and press Run, or press Debug.
// Then step over, look at `sorted`, and step back.

const prices = [9, 120, 25, 40, 3];

function median(numbers) {
  console.log("looking at", numbers);
  const sorted = numbers.toSorted();
  const middle = Math.floor(sorted.length / 2);
  console.log("taking number", middle + 1);
  return sorted[middle];
}

console.log("median:", median(prices));
