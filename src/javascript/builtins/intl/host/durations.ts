/** https://tc39.es/ecma402/#durationformat-objects, which older hosts lack, made of formatters of numbers and lists. */

import { construct, type Options, oneOf } from "./amend.ts";

const UNITS = "years months weeks days hours minutes seconds milliseconds microseconds nanoseconds".split(" ");
const [HOURS, MINUTES, SECONDS] = [4, 5, 6];
const WIDTHS = ["long", "short", "narrow"];
const MAX_FRACTIONAL_DIGITS = 9;

/** In the order in which the standard reads them. */
export const durationOptions = (): string =>
  `localeMatcher numberingSystem style ${UNITS.map((unit) => `${unit} ${unit}Display`).join(" ")} fractionalDigits`;

interface UnitOptions {
  /** "fractional" shows it as the fraction of the unit before. */
  readonly style: string;
  readonly display: string;
}

interface Part {
  readonly type: string;
  readonly value: string;
  readonly unit?: string;
}

const isOnClock = (style: string | undefined): boolean => style === "numeric" || style === "2-digit";

const textOfParts = (parts: Part[]): string => parts.map(({ value }) => value).join("");

// https://tc39.es/ecma402/#sec-getdurationunitoptions
function readUnit(options: Options, index: number, base: string, before: string | undefined): UnitOptions {
  const unit = UNITS[index];
  const isTime = index >= HOURS;
  const isSexagesimal = index === MINUTES || index === SECONDS;
  const followsNumber = isOnClock(before) || before === "fractional";
  const given = oneOf(
    options,
    unit,
    WIDTHS.concat(isTime ? "numeric" : [], isTime && index <= SECONDS ? "2-digit" : []),
  );
  let style =
    given ?? (followsNumber || (isTime && base === "digital") ? "numeric" : base === "digital" ? "short" : base);
  if (style === "numeric" && index > SECONDS) style = "fractional";
  const isShown = given !== undefined || (base === "digital" ? isTime : followsNumber && isSexagesimal);
  const display =
    oneOf(options, `${unit}Display`, ["auto", "always"]) ?? (isShown && style !== "fractional" ? "always" : "auto");
  if (style === "fractional" && display === "always") throw new RangeError(`Numeric ${unit} cannot always be shown`);
  if (followsNumber && WIDTHS.includes(style))
    throw new RangeError(`After a numeric unit, ${unit} must be numeric too`);
  return { style: followsNumber && isSexagesimal ? "2-digit" : style, display };
}

export class DurationFormat {
  private readonly locale: string;
  private readonly numberingSystem: string;
  private readonly style: string;
  private readonly units: UnitOptions[] = [];
  private readonly fractionalDigits: number | undefined;
  private readonly list: Intl.ListFormat;
  /** By the unit's index. */
  private readonly numbers: Intl.NumberFormat[] = [];
  private separator: string | undefined;

  constructor(locales: string[], options: Options) {
    const shared = Object.entries(options).filter(([name]) => name === "localeMatcher" || name === "numberingSystem");
    const resolved = construct(Intl.NumberFormat, locales, Object.fromEntries(shared)).resolvedOptions();
    this.locale = resolved.locale;
    this.numberingSystem = resolved.numberingSystem;
    this.style = oneOf(options, "style", [...WIDTHS, "digital"]) ?? "short";
    for (const index of UNITS.keys()) this.units.push(readUnit(options, index, this.style, this.units.at(-1)?.style));
    const digits = options.fractionalDigits === undefined ? undefined : Number(options.fractionalDigits);
    if (digits !== undefined && !(digits >= 0 && digits <= MAX_FRACTIONAL_DIGITS)) {
      throw new RangeError(`The option fractionalDigits must be from 0 to ${MAX_FRACTIONAL_DIGITS}, not ${digits}`);
    }
    this.fractionalDigits = digits && Math.floor(digits);
    const style = this.style === "digital" ? "short" : (this.style as Intl.ListFormatStyle);
    this.list = new Intl.ListFormat(this.locale, { type: "unit", style });
  }

  resolvedOptions(): object {
    const { locale, numberingSystem, style, fractionalDigits } = this;
    const units = this.units.flatMap((unit, index) => [
      [UNITS[index], unit.style === "fractional" ? "numeric" : unit.style],
      [`${UNITS[index]}Display`, unit.display],
    ]);
    const digits = fractionalDigits === undefined ? {} : { fractionalDigits };
    return { locale, numberingSystem, style, ...Object.fromEntries(units), ...digits };
  }

  /** The duration's ten fields are integers of one sign, from years down. */
  format(duration: number[]): string {
    return textOfParts(this.formatToParts(duration));
  }

  // https://tc39.es/ecma402/#sec-partitiondurationformatpattern
  formatToParts(duration: number[]): Part[] {
    const { units } = this;
    const last = units.findLastIndex(({ style }) => style !== "fractional");
    const isWanted = (index: number): boolean =>
      units[index].display === "always" || duration.slice(index, index === last ? undefined : index + 1).some(Boolean);
    const items: Part[][] = [];
    let clock: Part[] | undefined;
    for (let index = 0; index <= last; index++) {
      // Hours and seconds need the minutes between them.
      if (!isWanted(index) && !(index === MINUTES && clock !== undefined && isWanted(SECONDS))) continue;
      const sign = items.length === 0 && duration.some((field) => field < 0) ? "-" : "";
      const number = `${sign}${magnitudeOf(duration.slice(index, index === last ? undefined : index + 1))}`;
      const unit = UNITS[index].slice(0, -1);
      const parts = this.numberFormat(index, index === last && last < UNITS.length - 1)
        .formatToParts(number as never)
        .map((part) => ({ ...part, unit }));
      if (clock !== undefined) clock.push({ type: "literal", value: this.timeSeparator() }, ...parts);
      else items.push(parts);
      if (isOnClock(units[index].style)) clock ??= parts;
    }
    const joined = this.list.formatToParts(items.map(textOfParts));
    return joined.flatMap((part) => (part.type === "element" ? (items.shift() as Part[]) : [part]));
  }

  private numberFormat(index: number, hasFraction: boolean): Intl.NumberFormat {
    const { style } = this.units[index];
    const { fractionalDigits, numberingSystem } = this;
    const form = isOnClock(style)
      ? { useGrouping: false, minimumIntegerDigits: style === "2-digit" ? 2 : 1 }
      : { style: "unit", unit: UNITS[index].slice(0, -1), unitDisplay: style };
    const fraction = hasFraction && {
      minimumFractionDigits: fractionalDigits ?? 0,
      maximumFractionDigits: fractionalDigits ?? MAX_FRACTIONAL_DIGITS,
      roundingMode: "trunc",
    };
    this.numbers[index] ??= new Intl.NumberFormat(this.locale, { numberingSystem, ...form, ...fraction } as object);
    return this.numbers[index];
  }

  /** A colon in most locales, and a full stop in some. */
  private timeSeparator(): string {
    if (this.separator === undefined) {
      const options = { numberingSystem: this.numberingSystem, minute: "2-digit", second: "2-digit" } as const;
      const literal = new Intl.DateTimeFormat(this.locale, options).formatToParts(0)[1]?.value;
      this.separator = /^\p{P}$/u.test(literal) ? literal : ":";
    }
    return this.separator;
  }
}

/** As exact decimal text, in the first field's unit. Each further field is in thousandths of the one before. */
function magnitudeOf(fields: number[]): string {
  const digits = 3 * (fields.length - 1);
  const total = fields.reduce((sum, field) => 1000n * sum + BigInt(Math.abs(field)), 0n);
  const text = `${total}`.padStart(digits + 1, "0");
  return digits === 0 ? text : `${text.slice(0, -digits)}.${text.slice(-digits)}`;
}
