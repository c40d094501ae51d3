// quickjs-emscripten's default build, with its memory limit and a deadline. Values cross by its handle interface, which
// is the fastest way that it has.

import { getQuickJS, shouldInterruptAfterDeadline } from "quickjs-emscripten";
import { limits } from "./limits.mjs";

/** For numbers, strings and records of them. */
function toHandle(context, value) {
  if (typeof value === "number") return context.newNumber(value);
  if (typeof value === "string") return context.newString(value);
  const record = context.newObject();
  for (const key in value) toHandle(context, value[key]).consume((handle) => context.setProp(record, key, handle));
  return record;
}

function fromHandle(context, handle) {
  return context.typeof(handle) === "number" ? context.getNumber(handle) : context.dump(handle);
}

function createSandbox(quickJs, { globals = {} } = {}) {
  const runtime = quickJs.newRuntime();
  runtime.setMemoryLimit(limits.memory);
  runtime.setInterruptHandler(shouldInterruptAfterDeadline(Date.now() + limits.time));
  const context = runtime.newContext();
  const take = (result) => context.unwrapResult(result).consume((handle) => fromHandle(context, handle));
  for (const [name, host] of Object.entries(globals)) {
    const body = (...handles) => toHandle(context, host(...handles.map((handle) => fromHandle(context, handle))));
    context.newFunction(name, body).consume((handle) => context.setProp(context.global, name, handle));
  }
  const functions = new Map();
  return {
    run(source) {
      const handle = context.unwrapResult(context.evalCode(source, "bench.js", { type: "global" }));
      runtime.executePendingJobs();
      const state = context.getPromiseState(handle);
      if (!state.notAPromise) handle.dispose();
      return take(state);
    },
    call(name, argument) {
      if (!functions.has(name)) functions.set(name, context.getProp(context.global, name));
      const callWith = (handle) => context.callFunction(functions.get(name), context.undefined, handle);
      return take(toHandle(context, argument).consume(callWith));
    },
    dispose() {
      for (const handle of functions.values()) handle.dispose();
      context.dispose();
      runtime.dispose();
    },
  };
}

export async function load() {
  const quickJs = await getQuickJS();
  return (options) => createSandbox(quickJs, options);
}
