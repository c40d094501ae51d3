import { run, runSync, Sandbox } from "cordon";
import { describe, expect, test } from "vitest";
import { failureOf, MiB, TIERS } from "../support/outcomes.mjs";

describe("Temporal", () => {
  test("computes, prints and formats alike on every tier", () => {
    const source = `const start = Temporal.ZonedDateTime.from("2024-03-30T12:00[Europe/Berlin]");
      const later = start.add({ days: 1 }), day = later.toPlainDate();
      console.log(later);
      console.log([start.until(later)], JSON.stringify({ day }), Reflect.ownKeys(day), day.withCalendar("hebrew").monthCode);
      console.log(new Intl.DateTimeFormat("de-DE", { dateStyle: "long" }).format(day));
      console.log(new Date(1).toTemporalInstant().epochNanoseconds);`;
    const outcomes = TIERS.map((tier) => {
      const lines = [];
      const box = new Sandbox({ tier, console: (_, text) => lines.push(text) });
      box.runSync(source);
      return { lines, steps: box.steps };
    });
    const lines = [
      "Temporal.ZonedDateTime <2024-03-31T12:00:00+02:00[Europe/Berlin]>",
      `[ Temporal.Duration <PT23H> ] {"day":"2024-03-31"} [] M06`,
      "31. März 2024",
      "1000000n",
    ];
    expect(outcomes).toEqual(TIERS.map(() => ({ lines, steps: outcomes[0].steps })));
  });

  test("follows the sandbox's clock and zone", () => {
    const now = () => Date.UTC(2024, 0, 1, 12);
    const at = (timeZone) => runSync("Temporal.Now.zonedDateTimeISO().toString()", { now, timeZone });
    expect(at("Asia/Kolkata")).toBe("2024-01-01T17:30:00+05:30[Asia/Kolkata]");
    expect(at("-03:15")).toBe("2024-01-01T08:45:00-03:15[-03:15]");
    expect(at(undefined)).toBe("2024-01-01T12:00:00+00:00[UTC]");
  });

  test("works although the script has replaced Intl and Date", () => {
    const source = `Intl.DateTimeFormat.prototype.formatToParts = globalThis.Intl = globalThis.Date = undefined;
      Temporal.Instant.fromEpochMilliseconds(0).toZonedDateTimeISO("Asia/Tokyo").hour`;
    expect(runSync(source)).toBe(9);
  });

  test("costs a sandbox nothing until it is used", () => {
    const box = new Sandbox();
    box.runSync("new Intl.DateTimeFormat().format(new Date(0))");
    expect(box.snapshot().length).toBeLessThan(5000);
  });

  test("has objects that survive a snapshot", () => {
    const box = new Sandbox();
    box.runSync(`var start = Temporal.ZonedDateTime.from("2024-10-27T00:30[Europe/Paris]")`);
    const source = "start.add({ hours: 3 }).toString()";
    expect(Sandbox.restore(box.snapshot()).runSync(source)).toBe("2024-10-27T02:30:00+01:00[Europe/Paris]");
  });

  test("has objects that leave the sandbox as their ISO text", () => {
    const source = `[Temporal.PlainDate.from("2024-03-09"), { wait: Temporal.Duration.from({ minutes: 5 }) }]`;
    expect(runSync(source)).toEqual(["2024-03-09", { wait: "PT5M" }]);
  });
});

describe("Intl", () => {
  test.each([
    ["en", "+05:45", "short", "5:45 AM GMT+5:45"],
    ["en", "-03", "short", "9:00 PM GMT-3"],
    ["fr", "-0330", "longOffset", "20:30 UTC−03:30"],
  ])("names an offset as the locale does: %s %s", (locale, timeZone, timeZoneName, text) => {
    const options = JSON.stringify({ timeZone, timeZoneName, hour: "numeric", minute: "numeric" });
    expect(runSync(`new Intl.DateTimeFormat("${locale}", ${options}).format(0)`).replace(/\s/g, " ")).toBe(text);
  });

  test("gives dates the sandbox's offset", () => {
    expect(runSync("new Date(0).toString()", { timeZone: "+05:30" })).toBe(
      "Thu Jan 01 1970 05:30:00 GMT+0530 (GMT+05:30)",
    );
  });

  test.each([
    ["en", { style: "digital" }, { hours: -1, seconds: -5, milliseconds: -20 }, "-1:00:05.02"],
    ["fi", { style: "digital" }, { hours: 1, minutes: 2 }, "1.02.00"],
    ["de", { style: "long" }, { days: 2, minutes: 1 }, "2 Tage, 1 Minute"],
  ])("formats a duration in %s", (locale, options, duration, text) => {
    const globals = { locale, options, duration };
    expect(runSync("new Intl.DurationFormat(locale, options).format(duration)", { globals })).toBe(text);
  });
});

describe("a ShadowRealm", () => {
  test.each([
    ["steps", { steps: 1e5 }, `try { new ShadowRealm().evaluate("for (;;) try {} catch {}") } catch {}`],
    ["memory", { memory: 4 * MiB }, `new ShadowRealm().evaluate("for (const all = []; ; ) all.push({})")`],
    ["memory", { memory: 4 * MiB }, "for (const all = []; ; ) all.push(new ShadowRealm())"],
  ])("shares the limit on %s", async (limit, limits, source) => {
    expect((await failureOf(() => runSync(source, { limits }))).limit).toBe(limit);
  });

  test("is freed when nothing holds it", () => {
    expect(runSync("for (let i = 0; i < 200; i++) new ShadowRealm(); 1", { limits: { memory: 4 * MiB } })).toBe(1);
  });

  test("has neither the host's globals nor the modules of another realm", async () => {
    const modules = { counter: "let count = 0; export const next = () => ++count" };
    const source = `const realm = new ShadowRealm();
      const [inner, { next }] = [await realm.importValue("counter", "next"), await import("counter")];
      [next(), next(), inner(), realm.evaluate("typeof secret")]`;
    expect(await run(source, { modules, globals: { secret: 1 } })).toEqual([1, 2, 1, "undefined"]);
  });

  test("compiles no text if the sandbox may not", () => {
    expect(() => runSync(`new ShadowRealm().evaluate("1")`, { eval: false })).toThrow(/has eval: false/);
  });
});
