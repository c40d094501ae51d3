// What a host pays apart from the script's own work.

import { besideQuickJs, loadEngine } from "../engines/index.mjs";
import { check, MEGABYTE, packagePath, readText, settledMemory, timeOfProcess, warmTimeOf } from "../support.mjs";

const SANDBOXES = 1000;
const CALLS = 100_000;
const MICROSECONDS = 1000;

function runSmallScript(box, quantity) {
  const script = `
    const items = [{ name: "tea", price: 4, quantity: ${quantity} }, { name: "cup", price: 9, quantity: 2 }];
    function total(list) { return list.reduce((sum, item) => sum + item.price * item.quantity, 0); }
    \`\${items.map((item) => item.name).join("+")}: \${total(items)}\``;
  check(box.run(script), `tea+cup: ${4 * quantity + 18}`);
}

const ONE_PLUS_ONE = {
  cordon: `import { runSync } from "cordon"; console.log(runSync("1 + 1"))`,
  quickjs: `import { getQuickJS } from "quickjs-emscripten"; console.log((await getQuickJS()).evalCode("1 + 1"))`,
  v8: `console.log(eval("1 + 1"))`,
};

/** `use` gets a new sandbox, and a number that is new each time. */
const inNewSandbox = (use) => async (variant) => {
  const createSandbox = await loadEngine(variant);
  let count = 0;
  return warmTimeOf(SANDBOXES / 2, () => {
    const box = createSandbox({ isolated: true });
    use(box, count++);
    box.dispose();
  });
};

const starts = {
  // Its text differs each time, so no cache of compiled sources can help.
  "new-script": inNewSandbox(runSmallScript),
  "same-script": inNewSandbox((box) => runSmallScript(box, 3)),
  "one-plus-one": inNewSandbox((box) => check(box.run("1 + 1"), 2)),
  process: (variant) => timeOfProcess(process.execPath, ["--input-type=module", "-e", ONE_PLUS_ONE[variant]], 2),
};

export const start = {
  name: "start",
  title: "A new sandbox with a small script or 1 + 1, and a process that runs 1 + 1, in milliseconds",
  programs: Object.keys(starts),
  ...besideQuickJs,
  repeats: 3,
  measure: (program, variant) => starts[program](variant),
  targets: [
    {
      label: "A small script",
      of: "vs quickjs",
      programs: ["new-script", "same-script"],
      statistic: "least",
      atLeast: 1.2,
    },
    { label: "1 + 1", of: "vs quickjs", programs: ["one-plus-one"], atLeast: 3 },
    { label: "A process", of: "vs quickjs", programs: ["process"], atLeast: 1 },
  ],
};

const TEMPORAL_USES = {
  unused: [`new Date(Date.UTC(2024, 1, 29)).toISOString().slice(0, 10)`, "2024-02-29"],
  date: [`Temporal.PlainDate.from("2024-01-31").add({ months: 1 }).toString()`, "2024-02-29"],
  zone: [`Temporal.ZonedDateTime.from("2024-03-30T12:00[Europe/Berlin]").add({ days: 1 }).offset`, "+02:00"],
};

export const temporal = {
  name: "temporal",
  title: "A new sandbox that uses Temporal once, or not at all, in a warm process, in milliseconds",
  programs: Object.keys(TEMPORAL_USES),
  variants: ["cordon"],
  ratios: [],
  repeats: 3,
  async measure(program, variant) {
    const createSandbox = await loadEngine(variant);
    const [source, expected] = TEMPORAL_USES[program];
    return warmTimeOf(100, () => {
      const box = createSandbox({ isolated: true });
      check(box.run(source), expected);
      box.dispose();
    });
  },
  targets: [{ label: "The first use", of: "cordon", programs: ["date", "zone"], statistic: "most", atMost: 5 }],
};

const FORKS = 1000;
const LOADS = 20;

export const forks = {
  name: "forks",
  title:
    "A fresh sandbox with lodash that runs one small rule, in milliseconds. Cordon forks it; the others load lodash",
  programs: ["lodash"],
  ...besideQuickJs,
  repeats: 3,
  async measure(_program, variant) {
    const createSandbox = await loadEngine(variant);
    const lodash = `${readText(packagePath("lodash/lodash.js"))};0`;
    const load = () => {
      const box = createSandbox({ isolated: true });
      box.run(lodash);
      return box;
    };
    const { fork } = load();
    let price = 0;
    return warmTimeOf(fork === undefined ? LOADS : FORKS, () => {
      const box = (fork ?? load)();
      const rule = `const lines = [{ price: ${++price} }, { price: 2 }]; _.sumBy(lines, "price")`;
      check(box.run(rule), price + 2);
      box.dispose();
    });
  },
  targets: [{ label: "A fork", of: "vs quickjs", atLeast: 30 }],
};

/** Each gives a function that makes CALLS calls, whose results add up to the sum of 1 to CALLS. */
const crossings = {
  "guest-to-host"(createSandbox) {
    const box = createSandbox({ globals: { add: (left, right) => left + right } });
    box.run(`function main() { let sum = 0; for (let i = 1; i <= ${CALLS}; i++) sum = add(sum, i); return sum; }`);
    return () => box.run("main()");
  },
  "host-to-guest"(createSandbox) {
    const box = createSandbox();
    box.run(`function score(order) { return order.country === "NL" && order.total > 100 ? order.id : 0; }`);
    return () => {
      let sum = 0;
      for (let id = 1; id <= CALLS; id++) sum += box.call("score", { id, total: 250, country: "NL" });
      return sum;
    };
  },
};

export const border = {
  name: "border",
  title: "Calls with two numbers to the host, and with a small object to the guest, in microseconds",
  programs: Object.keys(crossings),
  ...besideQuickJs,
  async measure(program, variant) {
    const cross = crossings[program](await loadEngine(variant));
    return ((await warmTimeOf(1, () => check(cross(), (CALLS * (CALLS + 1)) / 2))) * MICROSECONDS) / CALLS;
  },
  targets: [{ label: "The slower", of: "vs quickjs", statistic: "least", atLeast: 2 }],
};

class Adder {
  add(left, right) {
    return left + right;
  }
}

/** By how the method is exposed: the globals, and what gives the script its `adder`. */
const adders = {
  "exposed-object": ({ expose }) => [{ given: expose(new Adder(), { methods: ["add"] }) }, "given"],
  "exposed-class": ({ exposeClass }) => [
    { Adder: exposeClass(Adder, { construct: true, methods: ["add"] }) },
    "new Adder()",
  ],
};

export const live = {
  name: "live",
  title: "A method call on a live object, beside a call of a plain host function, in microseconds",
  programs: Object.keys(adders),
  variants: ["live", "plain"],
  ratios: [{ label: "vs plain", of: "live", to: "plain" }],
  repeats: 3,
  async measure(program, variant) {
    const plain = [{ given: { add: (left, right) => left + right } }, "given"];
    const [globals, adder] = variant === "live" ? adders[program](await import("cordon")) : plain;
    const box = (await loadEngine("cordon"))({ globals });
    box.run(`const adder = ${adder};
      function main() { let sum = 0; for (let i = 1; i <= ${CALLS}; i++) sum = adder.add(sum, i); return sum; }`);
    return ((await warmTimeOf(1, () => check(box.run("main()"), (CALLS * (CALLS + 1)) / 2))) * MICROSECONDS) / CALLS;
  },
  targets: [{ label: "The slower", of: "vs plain", statistic: "most", atMost: 2 }],
};

export const memory = {
  name: "memory",
  title: `Growth of the resident set for ${SANDBOXES} live sandboxes that each ran a small script, in megabytes`,
  programs: ["sandboxes"],
  ...besideQuickJs,
  async measure(_program, variant) {
    const createSandbox = await loadEngine(variant);
    const before = settledMemory().rss;
    const boxes = Array.from({ length: SANDBOXES }, () => createSandbox({ isolated: true }));
    boxes.forEach(runSmallScript);
    const grown = settledMemory().rss - before;
    for (const [quantity, box] of boxes.entries()) check(box.run("items[0].quantity"), quantity);
    return grown / MEGABYTE;
  },
  targets: [{ label: "Times less memory", of: "vs quickjs", atLeast: 1 }],
};
