// Plain V8, with no limits and no copying. A context of its own has slow globals, so only `isolated` gets one.

import { createContext, runInContext, runInThisContext } from "node:vm";

export const load =
  () =>
  ({ globals, isolated = false } = {}) => {
    const scope = Object.assign(isolated ? createContext() : globalThis, globals);
    return {
      run: (source) => (isolated ? runInContext(source, scope) : runInThisContext(source)),
      call: (name, argument) => scope[name](argument),
      dispose() {},
    };
  };
