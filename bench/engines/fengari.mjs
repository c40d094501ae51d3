import fengari from "fengari";

const { lua, lauxlib, lualib, to_luastring: toLua } = fengari;

/** Gives a function that runs Lua source and gives what it printed. */
export function load() {
  const state = lauxlib.luaL_newstate();
  lualib.luaL_openlibs(state);
  return (source) => {
    const lines = [];
    lua.lua_register(state, toLua("print"), () => {
      lines.push(lua.lua_tojsstring(state, 1));
      return 0;
    });
    if (lauxlib.luaL_dostring(state, toLua(source))) throw new Error(lua.lua_tojsstring(state, -1));
    return lines.join("\n");
  };
}
