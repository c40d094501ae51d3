// Each of these ends at a limit.
// Choose one, and change the limits below.

const hogs = {
  memory() {
    const hoard = [];
    for (;;) hoard.push(new Array(1000).fill(hoard.length));
  },
  time() {
    for (;;);
  },
  backtracking() {
    // Without the back-reference, it would give its answer at once.
    return /(a+)+\1$/.test(`${"a".repeat(50)}!`);
  },
  depth() {
    return 1 + hogs.depth();
  },
};

try {
  hogs.memory();
} catch (error) {
  // Only too much depth gets here.
  // No script can catch the other limits.
  console.log(`Caught ${error}`);
}
