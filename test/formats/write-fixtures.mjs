// Stores the corpus of the current version, which no release has written yet, from the scripts in all version-N folders.
// Each is stored where it first waits, and wherever it holds a kind of cell that no snapshot so far has.

import { deepStrictEqual } from "node:assert";
import { internals } from "../support/internals.mjs";
import { commentsIn } from "../support/script-cases.mjs";
import { filesIn, folderOf, storeScript, writeCorpus } from "./corpus.mjs";

const { FORMAT_VERSION, openStored, readRecords } = internals;
const files = Object.assign({}, ...Array.from({ length: FORMAT_VERSION }, (_, i) => filesIn(folderOf(i + 1))));
const seen = new Set();

function hasNewKind(box) {
  const { reader, codes } = openStored("snapshot", box.snapshot());
  const { size } = seen;
  for (const { kind } of readRecords(reader, codes)) seen.add(kind);
  return seen.size > size;
}

const scripts = Object.keys(files)
  .filter((path) => !path.includes("/"))
  .map((path) => {
    let waits = 0;
    const script = storeScript(internals, files, path, (box, status) => {
      const isNew = hasNewKind(box);
      return (status === "waiting" && waits++ === 0) || isNew;
    });
    deepStrictEqual(script.output, commentsIn(path, files[path], "expect"), `${path} ended with ${script.end}`);
    return script;
  });

writeCorpus(new URL("corpus.br", folderOf(FORMAT_VERSION)), { files, scripts });
