import { builtinsOf } from "../../apfl/index.ts";
import { parse } from "../../apfl/syntax/parser.ts";
import { UNSET } from "../../bytecode/code.ts";
import { SourceError, unlimited } from "../../bytecode/source.ts";
import type { Slot } from "../../heap/cell.ts";
import { Dict, keysOf, lookUp } from "../../objects/apfl/dict.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { runWith } from "../runs.ts";
import { showValue } from "../values.ts";
import { attempt, completionOf, type Dialect, type Locals, sourceOf } from "./dialect.ts";

const TRAILING_PATH = /[^\s()[\]{}~@;,?#:"'\\]*$/;

function namesAfter(realm: Realm, locals: Locals, [first, ...rest]: string[]): string[] {
  const { top, meter } = realm;
  if (first === undefined)
    return [
      ...locals.keys(),
      ...builtinsOf(realm),
      ...[...top.keys()].filter((name) => top.get(name)?.value !== UNSET),
    ];
  let value: Slot = locals.has(first) ? locals.get(first) : top.get(first)?.value;
  for (const name of rest) value = value instanceof Dict ? lookUp(meter, value, name) : undefined;
  return value instanceof Dict ? keysOf(meter, value).filter((key) => typeof key === "string") : [];
}

export const apfl: Dialect = {
  prompt: "apfl> ",

  isIncomplete(text) {
    const outcome = attempt(() => parse(sourceOf(text, "apfl"), unlimited));
    return outcome instanceof SourceError && outcome.incomplete;
  },

  asEntered: (text) => text,

  evaluate: (sandbox, { text, filename, colors, signal }) =>
    runWith(sandbox, text, { language: "apfl", filename, signal }, (realm, value) =>
      showValue(realm, value, "apfl", colors),
    ),

  complete(realm, line, locals) {
    const path = (TRAILING_PATH.exec(line)?.[0] ?? "").split(".");
    const prefix = path.pop() ?? "";
    return completionOf(prefix, namesAfter(realm, locals, path));
  },
};
