import { defineGlobals, defineObject, link, method, tag } from "../../../objects/js/library/library.ts";
import { localeList, toName } from "./arguments.ts";
import { allTimeZones } from "./host/time-zones.ts";
import { fromHost } from "./host-calls.ts";
import { hostResult } from "./service.ts";

/** The host goes through all its zones or currencies. */
const LISTING_STEPS = 20_000;

// https://tc39.es/ecma402/#intl-object
defineObject("Intl", () => ({
  members: {
    getCanonicalLocales: method(1, (realm, _receiver, locales) => fromHost(realm, localeList(realm, locales))),
    supportedValuesOf: method(1, (realm, _receiver, given) => {
      const key = toName(realm, given) as "unit" | "timeZone";
      return hostResult(
        realm,
        () => (key === "timeZone" ? allTimeZones() : Intl.supportedValuesOf(key)),
        LISTING_STEPS,
      );
    }),
    Collator: link("Intl.Collator"),
    DateTimeFormat: link("Intl.DateTimeFormat"),
    DisplayNames: link("Intl.DisplayNames"),
    DurationFormat: link("Intl.DurationFormat"),
    ListFormat: link("Intl.ListFormat"),
    Locale: link("Intl.Locale"),
    NumberFormat: link("Intl.NumberFormat"),
    PluralRules: link("Intl.PluralRules"),
    RelativeTimeFormat: link("Intl.RelativeTimeFormat"),
    Segmenter: link("Intl.Segmenter"),
    "@@toStringTag": tag("Intl"),
  },
}));

defineGlobals(() => ({ Intl: link("Intl") }));
