import { compileCommand } from "./compile-command.ts";
import { main } from "./main.ts";

main("apflc", () => compileCommand("apflc", "apfl", process.argv.slice(2)));
