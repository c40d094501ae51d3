import { expect, test } from "vitest";
import { runNode } from "../support/command.mjs";
import { TIERS } from "../support/outcomes.mjs";

const sources = {
  javascript: `
    const rows = Array.from({ length: 500 }, (_, id) => ({ id, name: Math.random().toString(36), at: new Date() }));
    rows.sort((a, b) => (a.name < b.name ? -1 : 1));
    const weak = new WeakRef({});
    console.log(rows[0], new Date(2020, 5).toString(), (1234.5).toLocaleString(), rows[1].at.toLocaleString());
    setTimeout(() => console.log(performance.now(), JSON.stringify(rows).replace(/\\d+/g, (n) => n % 7).length), 2);
    await null;
    "I".toLocaleLowerCase() + ["z", "ä"].sort(new Intl.Collator().compare)`,
  apfl: `
    math := import 'math
    counts := [->]
    for 3000 { i -> key := math.floor (* 9 (math.random)); counts@key = + 1 (get counts key 0) }
    print counts
    (gc)`,
};

const host = `
  import { Sandbox } from "cordon";
  const [tier, seed, sources] = process.argv.slice(1);
  for (const round of ["cold", "warm"]) {
    for (const [language, source] of Object.entries(JSON.parse(sources))) {
      const box = new Sandbox({ tier, seed: Number(seed), now: () => 1e12, limits: { time: Infinity }, console: (_level, text) => console.log(text) });
      console.log(await box.run(source, { language }), box.usage.steps, box.usage.memory);
    }
    console.log("end of round");
  }`;

const transcript = (tier, seed, env) =>
  runNode(["--input-type=module", "-e", host, tier, seed, JSON.stringify(sources)], { env });

test("with seed and now, output, steps and memory do not depend on the tier, the host's zone and locale, or warm caches", async () => {
  const machines = [
    { TZ: "UTC", LC_ALL: "C" },
    { TZ: "Asia/Kolkata", LC_ALL: "tr_TR.UTF-8" },
    { TZ: "America/Lima", LC_ALL: "sv_SE.UTF-8" },
  ];
  const [first, ...others] = await Promise.all(TIERS.map((tier, i) => transcript(tier, "1", machines[i])));
  expect([first.status, first.stderr]).toEqual([0, ""]);
  expect(others).toEqual([first, first]);
  const [cold, warm] = first.stdout.split("end of round\n");
  expect(warm).toBe(cold);
  expect((await transcript("auto", "2")).stdout).not.toBe(first.stdout);
});
