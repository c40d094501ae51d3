import { compileCommand } from "./compile-command.ts";
import { main } from "./main.ts";
import { runCommand } from "./run-command.ts";

export const commands = {
  cordon: (args: string[]) =>
    args[0] === "compile"
      ? main("cordon", () => compileCommand("cordon compile", "javascript", args.slice(1)))
      : main("cordon", () => runCommand("cordon", "javascript", args)),
  apfl: (args: string[]) => main("apfl", () => runCommand("apfl", "apfl", args)),
  apflc: (args: string[]) => main("apflc", () => compileCommand("apflc", "apfl", args)),
};
