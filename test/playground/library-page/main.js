// Uses the built package on the page's own thread, and writes what happened into the page. The test's driver could
// evaluate strings in spite of a content security policy, so none of this is left to it.

import { external, run, Sandbox } from "/dist/index.js";

function mayEvaluate() {
  try {
    return new Function("return true")();
  } catch {
    return false;
  }
}

async function withSteps(source, options) {
  const box = new Sandbox({ tier: "compiled" });
  return { value: await box.run(source, options), steps: box.usage.steps };
}

function resumed() {
  const box = new Sandbox({ globals: { ask: external() } });
  box.start("1 + (await ask())");
  const [{ id }] = box.advance().calls;
  const again = Sandbox.restore(box.snapshot());
  again.resolve(id, 41);
  return again.advance().value;
}

/** Only a turn of the page's event loop can abort it. */
function aborted() {
  const controller = new AbortController();
  setTimeout(() => controller.abort("by a timer"));
  return run("for (;;);", { signal: controller.signal, limits: { time: Infinity } }).catch((reason) => reason);
}

const report = {
  mayEvaluate: mayEvaluate(),
  javascript: await withSteps("let sum = 0; for (let i = 0; i < 1e5; i++) sum += i % 7; sum"),
  apfl: await withSteps("sum (map { n -> * n n } (range 1000))", { language: "apfl" }),
  guestEval: await run("eval('20') + new Function('return 22')()"),
  pattern: await run("let count = 0; for (let i = 0; i < 5000; i++) count += /^\\d*7$/.test(i); count"),
  hostPromise: await run("(await lookup(7)).id", { globals: { lookup: async (id) => ({ id }) } }),
  limit: await run("for (;;);", { limits: { steps: 1e5 } }).catch((error) => error.limit),
  resumed: resumed(),
  aborted: await aborted(),
};

document.body.append(Object.assign(document.createElement("pre"), { textContent: JSON.stringify(report) }));
