/**
 * The sandbox's time zone. Its rules come from the host's Intl, which takes microseconds for one answer, so answers are
 * kept by the week. A sandbox in UTC never loads Intl.
 */

import type { Meter } from "../../../heap/meter.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { minutesOfZone, zoneOfMinutes } from "../intl/host/time-zones.ts";
import { DAY, HOUR, LATEST_TIME, MINUTE, SECOND } from "./calendar.ts";

const WEEK = 7 * DAY;
const MAX_ZONES = 16;
const MAX_WEEKS = 8192;
const OFFSET_STEPS = 4;
/** What one answer of the host takes. */
const HOST_STEPS = 200;

/** From `start` on, local time is `offset` milliseconds ahead of UTC. */
interface Period {
  readonly start: number;
  readonly offset: number;
}

class Zone {
  private readonly weeks = new Map<number, Period[]>();
  /** Of a zone that is only an offset. */
  private readonly minutes: number | undefined;
  private offsets: Intl.DateTimeFormat | undefined;
  private names: Intl.DateTimeFormat | undefined;

  constructor(private readonly timeZone: string) {
    this.minutes = minutesOfZone(timeZone);
  }

  offsetAt(meter: Meter, time: number): number {
    if (this.minutes !== undefined) return this.minutes * MINUTE;
    const week = Math.floor(time / WEEK);
    let periods = this.weeks.get(week);
    if (periods === undefined) {
      periods = this.periodsBetween(meter, week * WEEK, (week + 1) * WEEK);
      if (this.weeks.size >= MAX_WEEKS) this.weeks.clear();
      this.weeks.set(week, periods);
    }
    let last = periods.length - 1;
    while (last > 0 && periods[last].start > time) last--;
    return periods[last].offset;
  }

  nameAt(time: number): string {
    if (this.minutes !== undefined) return `GMT${zoneOfMinutes(this.minutes)}`;
    this.names ??= new Intl.DateTimeFormat("en-US", { timeZone: this.timeZone, timeZoneName: "long" });
    return this.names.formatToParts(time).find(({ type }) => type === "timeZoneName")?.value ?? this.timeZone;
  }

  /** Finds each change to the second, by bisection. */
  private periodsBetween(meter: Meter, start: number, end: number): Period[] {
    const finalOffset = this.askHost(meter, end);
    let period: Period = { start, offset: this.askHost(meter, start) };
    const periods = [period];
    while (period.offset !== finalOffset) {
      let before = period.start;
      let after = end;
      while (after - before > SECOND) {
        const middle = before + Math.floor((after - before) / (2 * SECOND)) * SECOND;
        if (this.askHost(meter, middle) === period.offset) before = middle;
        else after = middle;
      }
      period = { start: after, offset: this.askHost(meter, after) };
      periods.push(period);
    }
    return periods;
  }

  private askHost(meter: Meter, time: number): number {
    meter.chargeTimeOnly(HOST_STEPS);
    this.offsets ??= new Intl.DateTimeFormat("en-US", { timeZone: this.timeZone, timeZoneName: "longOffset" });
    const text = this.offsets.format(Math.max(-LATEST_TIME, Math.min(time, LATEST_TIME)));
    const match = /GMT([-+−])(\d+):(\d+)(?::(\d+))?/.exec(text);
    if (match === null) return 0;
    const size = +match[2] * HOUR + +match[3] * MINUTE + +(match[4] ?? 0) * SECOND;
    return match[1] === "+" ? size : 0 - size;
  }
}

const zones = new Map<string, Zone>();

/** Undefined for UTC. */
function zoneOf(realm: Realm): Zone | undefined {
  const { timeZone } = realm.runtime.host;
  if (timeZone === "UTC") return undefined;
  realm.meter.charge(OFFSET_STEPS);
  let zone = zones.get(timeZone);
  if (zone === undefined) {
    if (zones.size >= MAX_ZONES) zones.clear();
    zone = new Zone(timeZone);
    zones.set(timeZone, zone);
  }
  return zone;
}

/** For a finite time. */
export const offsetAt = (realm: Realm, time: number): number => zoneOf(realm)?.offsetAt(realm.meter, time) ?? 0;

/** A local time that a change of the clocks skips or repeats is read with the offset from before the change. */
export function localToUtc(realm: Realm, local: number): number {
  const zone = zoneOf(realm);
  if (zone === undefined || !(Math.abs(local) <= LATEST_TIME + DAY)) return local;
  const { meter } = realm;
  const before = zone.offsetAt(meter, local - DAY);
  if (zone.offsetAt(meter, local - before) === before) return local - before;
  const after = zone.offsetAt(meter, local + DAY);
  return local - (zone.offsetAt(meter, local - after) === after ? after : before);
}

export function zoneNameAt(realm: Realm, time: number): string {
  const zone = zoneOf(realm);
  if (zone === undefined) return "Coordinated Universal Time";
  realm.meter.charge(HOST_STEPS);
  return zone.nameAt(time);
}
