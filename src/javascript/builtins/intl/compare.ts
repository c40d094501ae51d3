import type { Value } from "../../../heap/cell.ts";
import { intlMessages } from "../../../objects/js/errors/messages/intl.ts";
import { toText } from "../../../objects/js/operations/conversions.ts";
import type { Realm } from "../../../objects/js/realm/realm.ts";
import { LONGEST_INTL_TEXT, requireAtMost } from "./host-calls.ts";
import { defineBoundMethod, defineService, hostService, readRecipe, recipeOf, type Service } from "./service.ts";

const COMPARE_STEPS = 4;
/** No run of combining marks in a text of this length takes long. */
const SHORT_TEXT = 256;
/** The host orders a run of combining marks in quadratic time. This bounds the sum of the runs' squares. */
const MAX_MARK_WORK = 2 ** 24;

const collator: Service<"Collator"> = {
  name: "Collator",
  options: "usage localeMatcher collation numeric? caseFirst sensitivity ignorePunctuation?",
  isCallable: true,
};

const usualRecipe = recipeOf("Collator", [], {});

function chargeComparing(realm: Realm, text: string): void {
  realm.meter.charge(COMPARE_STEPS + text.length / 4);
  if (text.length <= SHORT_TEXT) return;
  requireAtMost(realm, text.length, LONGEST_INTL_TEXT, "characters in a text");
  let work = 0;
  for (const [run] of text.matchAll(/\p{M}{8,8192}/gu)) work += run.length ** 2;
  if (work > MAX_MARK_WORK) throw realm.rangeError(intlMessages.tooManyMarksToCompare());
  realm.meter.charge(work / 64);
}

function compareWith(realm: Realm, host: Intl.Collator, left: string, right: string): number {
  chargeComparing(realm, left);
  chargeComparing(realm, right);
  return host.compare(left, right);
}

/** https://tc39.es/ecma402/#sup-String.prototype.localeCompare */
export function compareInLocale(realm: Realm, left: string, right: string, locales: Value, options: Value): number {
  const isUsual = locales === undefined && options === undefined;
  const recipe = isUsual ? usualRecipe : readRecipe(realm, collator, locales, options);
  return compareWith(realm, hostService(realm, "Collator", recipe), left, right);
}

const compare = defineBoundMethod(collator, "compare", 2, (realm, host, left, right) =>
  compareWith(realm, host, toText(realm, left), toText(realm, right)),
);

// https://tc39.es/ecma402/#collator-objects
defineService(collator, () => ({ compare }));
