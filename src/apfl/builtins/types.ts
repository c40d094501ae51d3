import { isString } from "../../heap/strings.ts";
import { makeSymbol, SymbolKind } from "../../heap/symbols.ts";
import { Dict } from "../../objects/apfl/dict.ts";
import { List } from "../../objects/apfl/list.ts";
import { PairCell } from "../../objects/apfl/pair.ts";
import { isTrue, typeOf } from "../../objects/apfl/types.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import { isCallable } from "../../objects/js/kinds/executable.ts";
import { asString } from "./checks.ts";
import type { FixedBuiltins } from "./natives.ts";

export const types = {
  type: (_, value) => typeOf(value),
  "is-nil": (_, value) => value === null,
  "is-bool": (_, value) => typeof value === "boolean",
  "is-number": (_, value) => typeof value === "number",
  "is-string": (_, value) => isString(value),
  "is-list": (_, value) => value instanceof List,
  "is-dict": (_, value) => value instanceof Dict,
  "is-pair": (_, value) => value instanceof PairCell,
  "is-symbol": (_, value) => typeOf(value) === "symbol",
  "is-function": (_, value) => isCallable(value),
  "is-even": (_, value) => Number.isInteger(value) && ((value as number) & 1) === 0,
  "is-odd": (_, value) => Number.isInteger(value) && ((value as number) & 1) === 1,
  symbol: (realm, label) =>
    makeSymbol(realm.meter, label === undefined ? label : asString(realm, "symbol", label), SymbolKind.Unique),
  not: (_, value) => !isTrue(value),
  identity: (_, value) => value,
  raise(_, value) {
    throw new Thrown(value);
  },
} satisfies FixedBuiltins;
