// Compares two drafts of a text by lines and by words, and applies the patch.

const WORDS = "the quick brown fox jumps over a lazy dog while seven wizards quietly box".split(" ");

const makeLine = (i, shift) => Array.from({ length: 9 }, (_, n) => WORDS[(i * n + i + n * shift) % 14]).join(" ");
const makeDraft = (shiftOf) => Array.from({ length: 300 }, (_, i) => `${i}. ${makeLine(i, shiftOf(i))}\n`).join("");

const before = makeDraft(() => 1);
const after = makeDraft((i) => (i % 7 === 0 ? 3 : 1));

function main() {
  const patch = library.createPatch("draft.txt", before, after);
  const changes = library.diffWords(before.slice(0, 4000), after.slice(0, 4000));
  return `${patch.length} ${library.applyPatch(before, patch) === after} ${changes.length}`;
}
// expect: 17794 true 111
