/** `Date.parse`: the standard's format, and else the loose forms that scripts written for V8 rely on. */

import { lengthOf, unitOf } from "../../../heap/host-strings.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { clipTime, HOUR, MINUTE, timeOfFields } from "./calendar.ts";
import { MONTHS } from "./format.ts";
import { localToUtc } from "./zone.ts";

const PARSE_STEPS = 16;
const ZERO = 0x30;

/** Hours ahead of UTC. */
const ZONE_NAMES = new Map(
  Object.entries({
    z: 0,
    ut: 0,
    utc: 0,
    gmt: 0,
    edt: -4,
    est: -5,
    cdt: -5,
    cst: -6,
    mdt: -6,
    mst: -7,
    pdt: -7,
    pst: -8,
  }),
);

interface Reading {
  /** Year, month from 1, and day. */
  readonly date: number[];
  /** Hour, minute, second and millisecond. */
  readonly clock: number[];
  /** Undefined for local time. */
  readonly offset: number | undefined;
}

export function parseDate(realm: Realm, text: string): number {
  realm.meter.charge(PARSE_STEPS + text.length);
  const reading = new IsoReader(text).read() ?? new LooseReader(realm, text).read();
  if (reading === undefined) return NaN;
  const { date, clock, offset } = reading;
  const [year, month, day] = date;
  const [hour, minute, second, millisecond] = clock;
  const isOnClock = hour === 24 ? minute + second + millisecond === 0 : hour < 24 && minute < 60 && second < 60;
  if (!(isOnClock && month >= 1 && month <= 12 && isDay(day))) return NaN;
  const time = timeOfFields([year, month - 1, day, hour, minute, second, millisecond]);
  return clipTime(offset === undefined ? localToUtc(realm, time) : time - offset);
}

const isDay = (value: number): boolean => value >= 1 && value <= 31;

const millisecondsOf = (fraction = ""): number => +fraction.slice(0, 3).padEnd(3, "0");

/** https://tc39.es/ecma262/#sec-date-time-string-format. As in V8, letters may be small, and a fraction of any length. */
class IsoReader {
  private position = 0;
  private isBroken = false;

  constructor(private readonly text: string) {}

  read(): Reading | undefined {
    const sign = this.sign();
    const year = this.digits(sign === 0 ? 4 : 6);
    const date = [sign < 0 ? -year || NaN : year, 1, 1];
    for (let i = 1; i < date.length && this.skips("-"); i++) date[i] = this.digits(2);
    const clock = [0, 0, 0, 0];
    let offset: number | undefined = 0;
    if (this.skips("T") || this.skips("t")) {
      clock[0] = this.digits(2);
      clock[1] = this.skips(":") ? this.digits(2) : this.fail();
      if (this.skips(":")) {
        clock[2] = this.digits(2);
        if (this.skips(".")) clock[3] = this.milliseconds();
      }
      offset = this.skipsUtc() ? 0 : this.offset();
    } else this.skipsUtc();
    return this.isBroken || this.position < lengthOf(this.text) ? undefined : { date, clock, offset };
  }

  /** -1 at the end. */
  private get unit(): number {
    return this.position < lengthOf(this.text) ? unitOf(this.text, this.position) : -1;
  }

  private get isAtDigit(): boolean {
    return this.unit >= ZERO && this.unit <= ZERO + 9;
  }

  private skips(character: string): boolean {
    if (this.unit !== unitOf(character, 0)) return false;
    this.position++;
    return true;
  }

  private skipsUtc(): boolean {
    return this.skips("Z") || this.skips("z");
  }

  private fail(): number {
    this.isBroken = true;
    return 0;
  }

  private sign(): number {
    return this.skips("+") ? 1 : this.skips("-") ? -1 : 0;
  }

  private digits(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++, this.position++) {
      const digit = this.unit - ZERO;
      if (digit < 0 || digit > 9) return this.fail();
      value = 10 * value + digit;
    }
    return value;
  }

  private milliseconds(): number {
    let value = this.digits(1);
    for (let i = 1; i < 3; i++) value = 10 * value + (this.isAtDigit ? this.digits(1) : 0);
    while (this.isAtDigit) this.position++;
    return value;
  }

  private offset(): number | undefined {
    const sign = this.sign();
    if (sign === 0) return undefined;
    const hours = this.digits(2);
    this.skips(":");
    const minutes = this.digits(2);
    return hours < 24 && minutes < 60 ? sign * (hours * HOUR + minutes * MINUTE) : NaN;
  }
}

const CLOCK = /(\d+):(\d+)(?::(\d+)(?:\.(\d+)|:(\d{1,3}))?)?(?=$|[-+\sz])/iy;
const OFFSET = /([-+])(?:(\d\d?):(\d\d?)|(\d\d?)(\d\d)?)(?!\d)/y;
const NUMBER = /(\d+)-?/y;
const WORD = /[a-z\u0080-\uffff]+(?<!\s)/iy;

/** Takes the parts of a date in almost any order. Unknown words may come before the first number. */
class LooseReader {
  private position = 0;
  private readonly numbers: number[] = [];
  private month: number | undefined;
  private clock: number[] | undefined;
  private offset: number | undefined;

  constructor(
    private readonly realm: Realm,
    private readonly text: string,
  ) {}

  read(): Reading | undefined {
    while (this.position < this.text.length) {
      this.realm.meter.charge(1);
      if (!this.readPart()) return undefined;
    }
    if (this.numbers.length === 0) return undefined;
    return { date: this.date(), clock: this.clock ?? [0, 0, 0, 0], offset: this.offset };
  }

  private get hasNumber(): boolean {
    return this.numbers.length > 0 || this.clock !== undefined;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match !== null) this.position = pattern.lastIndex;
    return match;
  }

  /** False if the text is no date. */
  private readPart(): boolean {
    const clock = this.clock === undefined && this.take(CLOCK);
    if (clock) {
      this.clock = [+clock[1], +clock[2], +(clock[3] ?? 0), +(clock[5] ?? millisecondsOf(clock[4]))];
      return true;
    }
    const number = this.take(NUMBER);
    if (number) return this.numbers.push(+number[1]) <= 3 && this.text[this.position] !== ":";
    const offset = (this.offset === 0 || this.clock !== undefined) && this.take(OFFSET);
    if (offset) {
      const size = +(offset[2] ?? offset[4]) * HOUR + +(offset[3] ?? offset[5] ?? 0) * MINUTE;
      this.offset = offset[1] === "-" ? -size : size;
      return true;
    }
    const word = this.text[this.position].trim() !== "" && this.take(WORD);
    if (word) return this.readWord(word[0].toLowerCase());
    const character = this.text[this.position++];
    if (character === "(") this.skipComment();
    return !(this.hasNumber && "+-)".includes(character));
  }

  private readWord(word: string): boolean {
    const { clock } = this;
    const month = MONTHS.findIndex((name) => word.startsWith(name.toLowerCase()));
    const zone = ZONE_NAMES.get(word);
    if (clock !== undefined && (word === "am" || word === "pm")) {
      if (clock[0] > 12) return false;
      clock[0] = (clock[0] % 12) + (word === "pm" ? 12 : 0);
    } else if (month >= 0) {
      this.month = month + 1;
      if (this.text[this.position] === "-") this.position++;
    } else if (zone !== undefined && this.hasNumber) this.offset = zone * HOUR;
    else return !this.hasNumber && this.take(NUMBER) === null;
    return true;
  }

  private skipComment(): void {
    for (let depth = 1; depth > 0 && this.position < this.text.length; this.position++) {
      if (this.text[this.position] === "(") depth++;
      else if (this.text[this.position] === ")") depth--;
    }
  }

  /** The year comes first if it cannot be a day; otherwise the order is the American one. */
  private date(): number[] {
    const [first, second = 1, third = 1] = this.numbers;
    const { month } = this;
    let date: number[];
    if (month === undefined) date = isDay(first) ? [third, first, second] : [first, second, third];
    else date = isDay(first) ? [second, month, first] : [first, month, second];
    if (date[0] < 100) date[0] += date[0] < 50 ? 2000 : 1900;
    return date;
  }
}
