// The commands, flags and files that the manual names in its sentences and tables exist.

import { expect, test } from "vitest";
import { checkCommand, filesAt, flagsIn, helpOf, isPath } from "./commands.mjs";
import { pages, proseOf } from "./pages.mjs";

test.each([...pages.keys()])("the commands and files that %s names exist", async (page) => {
  for (const [, code] of proseOf(page).matchAll(/`([^`]+)`/g)) {
    if (isPath(code)) filesAt(code);
    else if (/^(npm|npx|node|cordon|apfl|apflc) /.test(code)) {
      for (const command of code.split(" && ")) await checkCommand(command);
    }
  }
});

test("the table of flags has just those of the command", async () => {
  const listed = (text, rows) => new Set(flagsIn(text.match(rows).join(" ")));
  const inHelp = listed(await helpOf("cordon"), /^ +-.*?(?= {2})/gm);
  expect(listed(pages.get("docs/command-line.md"), /^\| `-.*?(?= \|)/gm)).toEqual(inHelp);
});

test.for([
  ["npm run benchmark", "benchmark"],
  ["npm run bench -- octane/spray", "octane/spray"],
  ["npm run bench -- --repeats 3", "--repeats"],
  ["npm run wpt -- streams/pip", "streams/pip"],
  ["npm start -- --max-step 1", "--max-step"],
  ["npm install bull", "bull"],
  ["cordon compile --stats a.js", "--stats"],
  ["node test/limits/memory.mjs", "test/limits/memory.mjs"],
  ["MUTATIONS=1 npm run test:slow -- test/formats/mutation", "MUTATIONS"],
])("the slip in %j is noticed", async ([line, slip]) => {
  await expect(checkCommand(line)).rejects.toThrow(slip);
});
