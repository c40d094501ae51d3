import { LuaFactory } from "wasmoon";

/** Gives a function that runs Lua source and gives what it printed. */
export async function load() {
  const lua = await new LuaFactory().createEngine();
  return (source) => {
    const lines = [];
    lua.global.set("print", (line) => void lines.push(line));
    lua.doStringSync(source);
    return lines.join("\n");
  };
}
