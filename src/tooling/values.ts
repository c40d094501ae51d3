import type { Value } from "../heap/cell.ts";
import { inspect } from "../javascript/inspect/index.ts";
import { briefly } from "../objects/apfl/repr.ts";
import type { Realm } from "../objects/js/realm/realm.ts";
import type { Language } from "../sandbox/types/options.ts";
import { highlight } from "./highlight.ts";
import { hideAddedExports } from "./module-variables.ts";

const LONGEST_APFL_VALUE = 2000;

/** The text of a result, shortened if it is long, or undefined if it is not worth showing. */
export function showValue(realm: Realm, value: Value, language: Language, colors: boolean): string | undefined {
  if (value === undefined) return undefined;
  const isEmptyModule = hideAddedExports(realm, value);
  if (isEmptyModule) return undefined;
  if (language === "javascript") return inspect(realm, value, { colors });
  if (value === null) return undefined;
  const shown = briefly(realm.meter, value, LONGEST_APFL_VALUE);
  return colors ? highlight(shown, "apfl") : shown;
}
