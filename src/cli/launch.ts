/**
 * Starts a command. The commands and the engine are compiled as one script, which has a code cache. An optional entry
 * that the commands load imports only types from the engine, or it would get a second one.
 */

import { loadEngine } from "../launch/code-cache.ts";
import type { commands } from "./commands.ts";

type Bundle = { exports: { commands: typeof commands } };
type Makers = [() => unknown, (require: (id: string) => unknown, module: Bundle, url: string) => void];

export function launch(name: keyof typeof commands): void {
  const [makeEngine, makeCommands] = loadEngine(name, "commands.js") as Makers;
  const commandsUrl = new URL("./commands.js", import.meta.url);
  const engine = makeEngine();
  const require = (id: string): unknown =>
    id === "./engine.js"
      ? engine
      : (process.getBuiltinModule(id) ?? process.getBuiltinModule("node:module").createRequire(commandsUrl)(id));
  const bundle = {} as Bundle;
  makeCommands(require, bundle, commandsUrl.href);
  bundle.exports.commands[name](process.argv.slice(2));
}
