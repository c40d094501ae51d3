import { expect, test } from "vitest";
import { commandsIn, prints } from "../support/command.mjs";

const utf16 = (text) => Buffer.from(text, "utf16le");

const savings = {
  plain: (text) => text,
  "with a mark": (text) => `\ufeff${text}`,
  crlf: (text) => text.replaceAll("\n", "\r\n"),
  cr: (text) => text.replaceAll("\n", "\r"),
  "little end": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "big end": (text) => utf16(`\ufeff${text}`).swap16(),
  "nö final line end": (text) => text.trimEnd(),
};

const scripts = {
  JS: [
    "#!/usr/bin/env cordon\n// größe\ntry { nowhere } catch (e) { print(`🙂\n`.length, /:\\d+:\\d+/.exec(e.stack)) }\n",
    "3 :3:7\n",
  ],
  Apfl: ['#!/usr/bin/env apfl\n# größe\nprint \\\n\t(len "🙂\n")\n', "2\n"],
};

test.for(Object.entries(scripts))(
  "a .%s file runs the same however it was saved",
  async ([extension, [text, output]]) => {
    const files = Object.fromEntries(
      Object.entries(savings).map(([name, save]) => [`${name}.${extension}`, save(text)]),
    );
    const { cordon } = commandsIn({ ...files, [`empty.${extension}`]: "" });
    const names = Object.keys(files);
    expect(await cordon([`empty.${extension}`, ...names])).toEqual(prints(output.repeat(names.length)));
  },
);

test("imported files and standard input are decoded too, and the caret stays in place", async () => {
  const { cordon } = commandsIn({ "a.mjs": savings["big end"]("export default 1; nowhere\n") });
  const { stderr } = await cordon([], { input: savings["little end"]("// first\nimport './a.mjs'\n") });
  expect(stderr).toMatch(/^a\.mjs:1:19: ReferenceError: .*\n {4}export default 1; nowhere\n {22}\^\n/);
});

test.for([
  [Buffer.from("1\n'größe'", "latin1"), "line 2 is not UTF-8"],
  [utf16("print(1)"), "it is binary, or UTF-16 without a byte order mark"],
  [utf16("\ufeff12").subarray(0, 5), "it starts as UTF-16, but ends in the middle of a character"],
  [utf16("\ufeff\x001\x00"), "it is UTF-32"],
])("bytes in another encoding get one line: %#", async ([bytes, reason]) => {
  expect(await commandsIn({ "a.js": bytes }).cordon(["a.js"])).toEqual({
    status: 2,
    stdout: "",
    stderr: `cordon: cannot read a.js: ${reason}. Save it as UTF-8\n`,
  });
});
