import { execFileSync } from "node:child_process";
import { runSync } from "cordon";
import { expect, test } from "vitest";

/** Runs on the host too, which is the reference. It goes through the hours around each kind of change of the clocks. */
function observe() {
  const seen = [];
  const days = [
    "1880-01-01",
    "1969-12-31",
    "2011-12-29",
    "2024-03-10",
    "2024-03-31",
    "2024-04-07",
    "2024-11-03",
    "2100-07-01",
  ];
  for (const day of days) {
    const [year, month, date] = day.split("-").map(Number);
    for (const hour of [0, 1, 2, 3, 12, 24, 30]) {
      const local = new Date(year, month - 1, date, hour, 45);
      seen.push([+local, local.getDate(), local.getDay(), local.getHours(), local.getMinutes(), local.getSeconds()]);
      seen.push(`${local}`.replace(/ \(.*/, ""), local.setDate(date + 1), local.setHours(2, 15));
    }
    seen.push(Date.parse(day), Date.parse(`${day}T02:30`), Date.parse(`${month}/${date}/${year}`));
  }
  const summer = new Date(Date.UTC(2024, 6, 1));
  seen.push(`${summer}`, summer.getTimezoneOffset(), summer.toLocaleString("de"), summer.toISOString());
  return JSON.stringify([...seen, Intl.DateTimeFormat().resolvedOptions().timeZone]);
}

test.each(["America/New_York", "Europe/Berlin", "Australia/Lord_Howe", "Pacific/Apia", "Asia/Katmandu"])(
  "dates in %s are the host's",
  (timeZone) => {
    const source = `(${observe})()`;
    const env = { ...process.env, TZ: timeZone, LC_ALL: "en_US.UTF-8" };
    const expected = JSON.parse(execFileSync(process.execPath, ["-p", source], { env, encoding: "utf8" }));
    expect(JSON.parse(runSync(source, { timeZone, limits: { time: Infinity } }))).toEqual(expected);
  },
);
