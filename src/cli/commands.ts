import { compileCommand } from "./compile-command.ts";
import { main } from "./main.ts";
import { mcpCommand } from "./mcp-command.ts";
import { runCommand } from "./run-command.ts";

export const commands = {
  cordon: (args: string[]) =>
    main("cordon", () => {
      if (args[0] === "compile") return compileCommand("cordon compile", "javascript", args.slice(1));
      return args[0] === "mcp" ? mcpCommand(args.slice(1)) : runCommand("cordon", "javascript", args);
    }),
  apfl: (args: string[]) => main("apfl", () => runCommand("apfl", "apfl", args)),
  apflc: (args: string[]) => main("apflc", () => compileCommand("apflc", "apfl", args)),
};
