/** https://tc39.es/ecma402/#sec-use-of-iana-time-zone-database */

/** Hosts also know zones from outside the IANA database. All have three letters but those of System V. */
const THREE_LETTER_ZONES = /^(CET|EET|EST|GMT|HST|MET|MST|PRC|ROC|ROK|UCT|UTC|WET)$/i;

/** The words in the database's aliases that are not simply capitalised. */
const IRREGULAR_WORDS =
  `ACT BajaNorte BajaSur CDT CET CHAT ComodRivadavia CST DeNoronha EasterIsland EDT EET EST GB GMT HST
  IN LHI MDT MET MST NSW NZ PDT PRC PST ROC ROK SU UCT US UTC WET au DumontDUrville es McMurdo of`.split(/\s+/);

/** Minutes ahead of UTC, if the name is an offset such as "+05:30". */
export function minutesOfZone(name: string): number | undefined {
  const match = /^([-+])([01]\d|2[0-3])(?::?([0-5]\d))?$/.exec(name);
  if (match === null) return undefined;
  const minutes = 60 * +match[2] + +(match[3] ?? 0);
  return match[1] === "+" ? minutes : 0 - minutes;
}

export function zoneOfMinutes(minutes: number): string {
  const [hours, rest] = [Math.abs(minutes) / 60, Math.abs(minutes) % 60].map((part) => `${part | 0}`.padStart(2, "0"));
  return `${minutes < 0 ? "-" : "+"}${hours}:${rest}`;
}

export const isOutsideDatabase = (name: string): boolean =>
  /^SystemV\//i.test(name) || (/^[a-z]{3}$/i.test(name) && !THREE_LETTER_ZONES.test(name));

/** The database's spelling of a name. The host gives only that of the zone for which it is an alias. */
export function spellingOf(name: string, primary: string): string {
  const lower = name.toLowerCase();
  if (lower === primary.toLowerCase()) return primary;
  return lower.replace(
    /[a-z]+/g,
    (word) => IRREGULAR_WORDS.find((known) => known.toLowerCase() === word) ?? word[0].toUpperCase() + word.slice(1),
  );
}

/** Older hosts list only the zones of places. */
export function allTimeZones(): string[] {
  const fixed = Array.from({ length: 27 }, (_, i) => (i === 14 ? "UTC" : `Etc/GMT${i > 14 ? "+" : ""}${i - 14}`));
  return [...new Set([...Intl.supportedValuesOf("timeZone"), ...fixed])].sort();
}
