/**
 * The host's formatters follow the edition of ECMA-402 that its engine had. The files of this folder bring them up to the
 * current one wherever that needs no further locale data. They see only primitives, and throw the host's errors.
 */

import { keywordOf, withKeyword } from "./tags.ts";

export type Options = Record<string, string | boolean>;
export type Resolved = Record<string, unknown>;

export interface Formatter {
  resolvedOptions(): object;
}

type HostClass<T> = new (locales: string[], options: Options) => T;

/** Gives a formatter methods of its own. */
export function amend<T extends Formatter>(formatter: T, methods: object): T {
  return Object.defineProperties(formatter, Object.getOwnPropertyDescriptors(methods));
}

export function amendResolved<T extends Formatter>(formatter: T, change: (resolved: Resolved) => Resolved): T {
  const resolvedOptions = formatter.resolvedOptions.bind(formatter);
  return amend(formatter, { resolvedOptions: () => change(resolvedOptions() as Resolved) });
}

/** The record with the listed keys first, in that order. */
export const inOrder = (resolved: Resolved, keys: string): Resolved => ({
  ...Object.fromEntries(keys.split(" ").flatMap((key) => (key in resolved ? [[key, resolved[key]]] : []))),
  ...resolved,
});

export function oneOf(options: Options, name: string, allowed: readonly string[]): string | undefined {
  const value = options[name] as string | undefined;
  if (value === undefined || allowed.includes(value)) return value;
  throw new RangeError(`The option ${name} must be one of ${allowed.join(", ")}, not ${JSON.stringify(value)}`);
}

const KEYWORDS = { calendar: "ca", collation: "co", caseFirst: "kf", numeric: "kn", numberingSystem: "nu" };

/** https://tc39.es/ecma402/#sec-resolvelocale: an option displaces the locale's keyword if, and only if, it is supported. */
export function construct<T extends Formatter>(type: HostClass<T>, locales: string[], options: Options): T {
  let formatter = new type(locales, options);
  const given = Object.entries(KEYWORDS).filter(([name]) => name in options);
  if (given.length === 0 || !locales.some((tag) => /-u-/i.test(tag))) return formatter;
  const first = formatter.resolvedOptions() as Resolved;
  const supported = { ...options };
  for (const [name] of given) {
    if (first[name] !== Reflect.get(new Intl.Locale("und", { [name]: options[name] }), name)) delete supported[name];
  }
  formatter = new type(locales, supported);
  return amendResolved(formatter, (resolved) => {
    let locale = resolved.locale as string;
    for (const [name, key] of given) {
      const isRequested = (tag: string): boolean => keywordOf(tag, key) === keywordOf(locale, key);
      const agrees = (keywordOf(locale, key) || "true") === String(resolved[name]);
      if (!agrees || !Intl.getCanonicalLocales(locales).some(isRequested)) locale = withKeyword(locale, key, undefined);
    }
    return { ...resolved, locale };
  });
}
