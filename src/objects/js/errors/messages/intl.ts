import { defineMessages } from "./catalogue.ts";

/** The messages of Intl, other than those that are taken over from the host's. */
export const intlMessages = defineMessages({
  tooLargeForIntl: (what: string, most: number) => `Intl takes no more than ${most} ${what}`,
  tooManyMarksToCompare: () => "The text has too many combining marks in a row to be compared by locale",
  notALocale: (what: string) => `A locale must be a string or an Intl.Locale, not ${what}`,
  optionsNotAnObject: (what: string) => `The options must be an object, not ${what}`,
  unknownTimeZone: (name: string) => `Invalid time zone specified: ${name}`,
  notAListItem: (what: string) => `Intl.ListFormat can only join strings, not ${what}`,
  rangeNeedsEnds: (method: string) => `${method} needs both a start and an end`,
  styleDoesNotApply: (option: string, method: string) => `The option ${option} does not apply to ${method}`,
});
