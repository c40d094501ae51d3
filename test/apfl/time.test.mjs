// The time module on the sandbox's clock and zone. Temporal, which shares no code with it, is the oracle.

import { Sandbox } from "cordon";
import fc from "fast-check";
import { expect, test } from "vitest";
import { apfl } from "./support.mjs";

const valueIn = (options, source) => new Sandbox(options).runSync(`time := import 'time; ${source}`, apfl);

test("follows the options `now` and `timeZone`", () => {
  const options = { now: () => Date.UTC(2024, 6, 1, 22), timeZone: "Asia/Kolkata" };
  const source = "t := (time.now); [(time.zone) (time.offset t) (time.format t) (time.parts t).day]";
  expect(valueIn(options, source)).toEqual(["Asia/Kolkata", 330, "2024-07-02T03:30:00+05:30", 2]);
});

test.for([
  ['time.parse "2024-03-31"', "2024-03-31T00:00:00+01:00"],
  ['time.parse "2024-03-31 02:30"', "2024-03-31T03:30:00+02:00"],
  ['time.parse "2024-10-27 02:30"', "2024-10-27T02:30:00+02:00"],
  [`time.add (time.parse "2024-03-30 12:00") 1 'day`, "2024-03-31T12:00:00+02:00"],
  [`time.add (time.parse "2024-03-30 12:00") 24 'hours`, "2024-03-31T13:00:00+02:00"],
  [`time.start-of (time.parse "2024-10-27T02:30+01:00") 'hour`, "2024-10-27T02:00:00+01:00"],
  ['time.parse "1800-01-01"', "1800-01-01T00:00:00+00:09:21"],
])("in Paris, %s is %s", ([source, text]) => {
  expect(valueIn({ timeZone: "Europe/Paris" }, `time.format (${source})`)).toBe(text);
});

test.for(["America/Sao_Paulo", "Australia/Lord_Howe"])("agrees with Temporal in %s", (timeZone) => {
  const box = new Sandbox({ timeZone, limits: { time: Infinity } });
  box.runSync(
    `time := import 'time
    ours := { t other n unit ->
        later := time.add t n unit
        count := time.between t other unit
        isWithin := { k -> <= (min t other) (time.add t k unit) (max t other) }
        assert (and (isWithin count) (not (isWithin (+ count (if (< other t) { -1 } { 1 })))))
        [(values (time.parts t)) later (time.start-of t 'day) (time.parse (time.format t))]
    }`,
    apfl,
  );
  box.runSync(`function theirs(t, n, unit) {
    const z = Temporal.Instant.fromEpochMilliseconds(t).toZonedDateTimeISO("${timeZone}");
    const parts = [z.year, z.month, z.day, z.hour, z.minute, z.second, z.millisecond, z.dayOfWeek, z.dayOfYear];
    return [parts, z.add({ [unit]: n }).epochMilliseconds, z.startOfDay().epochMilliseconds, t];
  }`);
  const time = fc.integer({ min: -1e12, max: 2e12 });
  const unit = fc.constantFrom("years", "months", "weeks", "days", "hours");
  const property = fc.property(time, time, fc.integer({ min: -50, max: 50 }), unit, (t, other, n, name) => {
    expect(box.callSync("ours", t, other, n, name)).toEqual(box.callSync("theirs", t, n, name));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
