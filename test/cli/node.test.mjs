import { expect, test } from "vitest";
import { commandsIn, prints } from "../support/command.mjs";

const project = {
  "app/package.json": JSON.stringify({ dependencies: { shout: "1" } }),
  "app/node_modules/shout/package.json": "{}",
  "app/node_modules/shout/index.js": `module.exports = (text) => require("util").format("%s!", text.toUpperCase())`,
  "app/src/util.js": `exports.name = require("path").basename(__filename)`,
  "app/src/greeting/index.ts": "export const greeting: string = 'hello'",
  "app/src/main.ts": `
    import shout from "shout";
    import { greeting } from "./greeting";
    import { name } from "./util.js";
    console.log(shout(greeting), name, process.argv.slice(2), process.env.MODE, Buffer.from("a").toString("hex"));`,
  "app/src/confined.cjs": `
    console.log(require("shout")("a"), process.env.MODE);
    try { require("./util.js") } catch (error) { console.log(error.code) }`,
};
const env = { MODE: "test" };

test("--node gives Node's modules, the script's own files and its project's packages", async () => {
  const { cordon } = commandsIn(project);
  expect(await cordon(["--node", "app/src/main.ts", "--", "x"], { env })).toEqual(
    prints("HELLO! util.js [ 'x' ] test 61\n"),
  );
});

test("a text on the command line is in the working folder", async () => {
  const { cordon, path } = commandsIn(project);
  const args = [
    "--node",
    "-l",
    "-c",
    `[require("./util").name, typeof require("util").format, require("shout")("a")].join()`,
  ];
  expect(await cordon(args, { cwd: path("app/src") })).toEqual(prints("util.js,function,A!\n"));
});

test("with --sandbox it gets only the packages", async () => {
  const { cordon } = commandsIn(project);
  expect(await cordon(["--node", "--sandbox", "app/src/confined.cjs"], { env })).toEqual(
    prints("A! undefined\nMODULE_NOT_FOUND\n"),
  );
});

test("a script reads standard input, and sets the exit status", async () => {
  const source = `console.log(require("fs").readFileSync(0, "utf8")); process.exitCode = 7`;
  expect(await commandsIn().cordon(["--node", "-c", source], { input: "tea" })).toEqual({
    status: 7,
    stdout: "tea\n",
    stderr: "",
  });
});

test("a broken package.json is a wrong call", async () => {
  const outcome = await commandsIn({ "package.json": "{", "a.js": "" }).cordon(["--node", "a.js"]);
  expect(outcome).toMatchObject({ status: 2, stderr: expect.stringContaining("package.json is not valid JSON") });
});
