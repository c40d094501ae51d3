// Lazy pipelines, a tree walk by delegation, and tasks that take turns.

function* readings(seed) {
  for (let state = seed; ; ) {
    state = (state * 75 + 74) % 65_537;
    yield state % 1000;
  }
}

function* filter(source, test) {
  for (const value of source) if (test(value)) yield value;
}

function* movingSums(source, width) {
  const window = new Array(width).fill(0);
  let [sum, index] = [0, 0];
  for (const value of source) {
    sum += value - window[index % width];
    window[index++ % width] = value;
    if (index >= width) yield sum;
  }
}

function* take(source, count) {
  let left = count;
  for (const value of source) {
    yield value;
    if (--left === 0) return;
  }
}

function insert(tree, value) {
  if (tree === null) return { value, left: null, right: null };
  if (value < tree.value) tree.left = insert(tree.left, value);
  else if (value > tree.value) tree.right = insert(tree.right, value);
  return tree;
}

function* inOrder(tree) {
  if (tree === null) return;
  yield* inOrder(tree.left);
  yield tree.value;
  yield* inOrder(tree.right);
}

function* worker(jobs) {
  let earned = 0;
  for (let job = 0; job < jobs; job++) earned += yield job;
  return earned;
}

function takeTurns(tasks) {
  let total = 0;
  for (let running = tasks, turn = 0; running.length > 0; turn++) {
    running = running.filter((task) => {
      const { done, value } = task.next(turn % 5);
      if (done) total += value;
      return !done;
    });
  }
  return total;
}

function main() {
  let peak = 0;
  for (const sum of take(
    movingSums(
      filter(readings(1), (value) => value % 3 !== 0),
      8,
    ),
    20_000,
  )) {
    peak = Math.max(peak, sum);
  }
  const tree = [...take(readings(7), 1500)].reduce(insert, null);
  const sorted = Array.from(inOrder(tree));
  const earned = takeTurns(Array.from({ length: 100 }, (_, i) => worker(100 + i)));
  return `${peak} ${sorted.length} ${sorted[500]} ${earned}`;
}
// expect: 6733 765 644 29900
