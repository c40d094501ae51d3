// Only what has been the same in the host's locale data for years. Its kinds of space have not.
const show = (...texts) => print(texts.join(" | ").replace(/\s/g, " "));
const failure = (attempt) => {
  try {
    attempt();
  } catch (error) {
    return error.name;
  }
};

show((1234567.891).toLocaleString(), (1234567.891).toLocaleString("de-DE"), (1234567).toLocaleString("en-IN"));
// expect: 1,234,567.891 | 1.234.567,891 | 12,34,567
show((10n ** 20n).toLocaleString(), [1234.5, null, 6789n].toLocaleString("de"), Uint16Array.of(1000, 2).toLocaleString());
// expect: 100,000,000,000,000,000,000 | 1.234,5,,6.789 | 1,000,2
const amount = (value, options, locale = "en-US") => new Intl.NumberFormat(locale, options).format(value);
show(amount(-9.5, { style: "currency", currency: "USD" }), amount(9.5, { style: "currency", currency: "EUR" }, "de"));
// expect: -$9.50 | 9,50 €
show(amount(0.256, { style: "percent" }), amount(1234567, { notation: "compact" }), amount(5, { style: "unit", unit: "liter" }));
// expect: 26% | 1.2M | 5 L
show(amount(1234.5, { useGrouping: false, minimumFractionDigits: 2 }), amount(7, { signDisplay: "always" }), amount(-0));
// expect: 1234.50 | +7 | -0
show([1000, 2000].map(Intl.NumberFormat().format), amount("12345678901234567890.5"));
// expect: 1,000,2,000 | 12,345,678,901,234,567,890.5
show(...new Intl.NumberFormat().formatToParts(-1234.5).map(({ type, value }) => `${type} ${value}`));
// expect: minusSign - | integer 1 | group , | integer 234 | decimal . | fraction 5

const date = new Date(Date.UTC(2024, 2, 9, 14, 5, 6));
show(date.toLocaleString(), date.toLocaleDateString(), date.toLocaleTimeString(), new Date(NaN).toLocaleString());
// expect: 3/9/2024, 2:05:06 PM | 3/9/2024 | 2:05:06 PM | Invalid Date
show(date.toLocaleDateString("de-DE"), date.toLocaleDateString("en-GB"), date.toLocaleString("sv-SE"));
// expect: 9.3.2024 | 09/03/2024 | 2024-03-09 14:05:06
show(date.toLocaleDateString("en-US", { dateStyle: "full" }), date.toLocaleString("en-US", { month: "long" }));
// expect: Saturday, March 9, 2024 | March
show(date.toLocaleDateString("en-US", { hour: "numeric" }), date.toLocaleTimeString("en-US", { hour12: false }));
// expect: 3/9/2024, 2 PM | 14:05:06
show(date.toLocaleString("en-US", { timeZone: "Asia/Tokyo" }), date.toLocaleTimeString("en-US", { timeZoneName: "short" }));
// expect: 3/9/2024, 11:05:06 PM | 2:05:06 PM UTC
const days = new Intl.DateTimeFormat("en-US", { month: "short", day: "numeric" });
show(days.format(date), days.formatRange(date, +date + 864e5), days.formatToParts(date).map(({ type }) => type));
// expect: Mar 9 | Mar 9 – 10 | month,literal,day
show(days.resolvedOptions().timeZone, days.resolvedOptions().locale, days.format === days.format);
// expect: UTC | en-US | true

const words = ["z", "ä", "a", "Z", "a10", "a2"];
show(words.toSorted((a, b) => a.localeCompare(b)), words.toSorted(new Intl.Collator("sv", { numeric: true }).compare));
// expect: a,ä,a10,a2,z,Z | a,a2,a10,z,Z,ä
show("a".localeCompare("Á", "en", { sensitivity: "base" }), "I".toLocaleLowerCase("tr"), "i".toLocaleUpperCase());
// expect: 0 | ı | I

const ordinals = new Intl.PluralRules("en", { type: "ordinal" });
show([1, 2, 3, 11].map((n) => ordinals.select(n)), new Intl.RelativeTimeFormat("en", { numeric: "auto" }).format(-1, "day"));
// expect: one,two,few,other | yesterday
show(new Intl.ListFormat("en").format(new Set("abc")), new Intl.DisplayNames("en", { type: "region" }).of("NL"));
// expect: a, b, and c | Netherlands
show(...Array.from(new Intl.Segmenter("en", { granularity: "word" }).segment("Hi, you"), (part) => part.index + part.segment));
// expect: 0Hi | 2, | 3  | 4you
show([...new Intl.Segmenter().segment("e\u0301🇳🇱")].length, Intl.getCanonicalLocales(["EN-us", "en-US"]));
// expect: 2 | en-US
const locale = new Intl.Locale("zh", { region: "TW", hourCycle: "h12" });
show(locale, locale.maximize().script, locale.baseName, Intl.NumberFormat.supportedLocalesOf(["de", "tlh"]));
// expect: zh-TW-u-hc-h12 | Hant | zh-TW | de

show(failure(() => (1).toLocaleString("not a tag")), failure(() => amount(1, { style: "currency" })));
// expect: RangeError | TypeError
show(failure(() => date.toLocaleString("en", { timeZone: "Mars/Base" })), failure(() => days.format(NaN)));
// expect: RangeError | RangeError
show(failure(() => date.toLocaleDateString("en", { timeStyle: "short" })), failure(() => Intl.PluralRules()));
// expect: TypeError | TypeError
