import { main } from "./main.ts";
import { runCommand } from "./run-command.ts";

main("apfl", () => runCommand("apfl", "apfl", process.argv.slice(2)));
