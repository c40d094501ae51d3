// Indexes a catalogue, and searches it for misspelt words.

const SUBJECTS = ["garden", "history", "algebra", "mountain", "cooking", "silence", "harbour"];
const KINDS = ["A guide to", "Notes on", "The art of", "Beyond", "Essays about"];

const makeBook = (_, i) => ({ title: `${KINDS[i % 5]} ${SUBJECTS[i % 7]}, part ${i}`, tags: [SUBJECTS[(i * 3) % 7]] });

function main() {
  const index = new library(Array.from({ length: 150 }, makeBook), { keys: ["title", "tags"], threshold: 0.4 });
  const found = ["mountian", "gide to algbra", "harbor"].map((words) => index.search(words));
  return found.map((books) => `${books.length}:${books[0].refIndex}`).join(" ");
}
// expect: 43:1 9:30 43:2
