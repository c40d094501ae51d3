import { compileCommand } from "./compile-command.ts";
import { main } from "./main.ts";
import { runCommand } from "./run-command.ts";

const args = process.argv.slice(2);
if (args[0] === "compile") main("cordon", () => compileCommand("cordon compile", "javascript", args.slice(1)));
else main("cordon", () => runCommand("cordon", "javascript", args));
